package dev.poleshift.analysis;

import dev.poleshift.StateSpace;
import dev.poleshift.internal.frequency.TransferFunction;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.structure.Staircase;
import dev.poleshift.internal.structure.SystemZeros;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/**
 * The zeros of a plant with any numbers of inputs and outputs, by falling real part. They cost
 * O(n³) time.
 */
public final class Zeros {
  /**
   * Values this close, relative to their size and the plant's rate, may be rounded copies of one
   * multiple zero.
   */
  private static final double SAME = 1e-2;

  private Zeros() {}

  /**
   * Returns the points where [A − sE, B; C, D] loses rank. They may include modes that the transfer
   * function hides.
   */
  public static List<Complex> invariant(StateSpace plant) {
    return SystemZeros.of(SystemMatrices.read(plant), Domain.of(plant)).checked();
  }

  /** Returns the zeros of the transfer function: the invariant zeros of a minimal realization. */
  public static List<Complex> transmission(StateSpace plant) {
    SystemMatrices given = SystemMatrices.read(plant);
    List<Complex> all = SystemZeros.of(given, Domain.of(plant)).checked();
    double rate = new TransferFunction(given, Domain.of(plant)).frequencyScale();
    // The plant as given has the more accurate zeros, and only a hidden mode can be one too many.
    if (Stream.of(given, given.dual())
        .flatMap(side -> Staircase.of(side.a(), side.b()).uncontrollableModes().toList().stream())
        .noneMatch(mode -> isAmong(mode, all, rate))) {
      return all;
    }
    List<Complex> zeros = invariant(Realization.minimal(plant));
    if (zeros.size() > all.size() || !zeros.stream().allMatch(zero -> isAmong(zero, all, rate))) {
      throw Failures.illConditioned(
          "dropping the hidden modes changes the other zeros in double precision; use the invariant"
              + " zeros");
    }
    return zeros;
  }

  private static boolean isAmong(Complex value, List<Complex> zeros, double rate) {
    return zeros.stream()
        .anyMatch(zero -> zero.subtract(value).abs() <= SAME * (value.abs() + rate));
  }
}
