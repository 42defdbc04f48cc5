package dev.poleshift.analysis;

import dev.poleshift.StateSpace;
import dev.poleshift.internal.linear.Realized;
import dev.poleshift.internal.linear.SystemZeros;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/**
 * The zeros of a plant with any numbers of inputs and outputs, by falling real part. They cost
 * O(n³) time.
 */
public final class Zeros {
  private Zeros() {}

  /**
   * Returns the points where [A − sE, B; C, D] loses rank. They may include modes that the transfer
   * function hides.
   */
  public static List<Complex> invariant(StateSpace plant) {
    return new SystemZeros(Realized.read(plant)).checked();
  }

  /** Returns the zeros of the transfer function: the invariant zeros of a minimal realization. */
  public static List<Complex> transmission(StateSpace plant) {
    return invariant(Realization.minimal(plant));
  }
}
