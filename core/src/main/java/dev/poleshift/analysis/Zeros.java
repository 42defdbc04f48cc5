package dev.poleshift.analysis;

import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.structure.SystemZeros;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/**
 * The zeros of a plant with any numbers of inputs and outputs, by falling real part. They cost
 * O(n³) time, or O(n⁴) for a small plant whose zeros need refinement.
 *
 * <p>The zeros are verified against the determinant of the system matrix. Rounding scatters the
 * copies of a multiple zero, but their mean is accurate. A Markov parameter counts as zero if
 * changing each entry by a few units in the last place makes it so. A tiny entry is a coupling like
 * any other, and may give a very large zero.
 */
public final class Zeros {
  private Zeros() {}

  /**
   * Returns the invariant zeros: the points s at which [A − sE, B; C, D] loses rank. They may
   * include uncontrollable and unobservable modes.
   *
   * @throws NoSolutionException if double precision cannot determine them
   */
  public static List<Complex> invariant(StateSpace plant) {
    return SystemZeros.of(plant).invariant();
  }

  /**
   * Returns the transmission zeros, which are the invariant zeros of a minimal realization.
   *
   * @throws NoSolutionException if double precision cannot determine them, or the minimal order
   */
  public static List<Complex> transmission(StateSpace plant) {
    return SystemZeros.of(plant).transmission();
  }
}
