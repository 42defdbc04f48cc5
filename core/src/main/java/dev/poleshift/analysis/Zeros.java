package dev.poleshift.analysis;

import dev.poleshift.StateSpace;
import dev.poleshift.internal.frequency.TransferFunction;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Balancing;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.structure.ControllablePart;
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
   * Two values this close, relative to their size plus the plant's frequency scale, may be rounded
   * copies of one multiple zero.
   */
  private static final double CLUSTER_TOLERANCE = 1e-2;

  private Zeros() {}

  /**
   * Returns the invariant zeros: the points s at which [A − sE, B; C, D] loses rank. They may
   * include uncontrollable and unobservable modes.
   */
  public static List<Complex> invariant(StateSpace plant) {
    return SystemZeros.of(SystemMatrices.read(plant), Domain.of(plant)).checked();
  }

  /** Returns the transmission zeros, which are the invariant zeros of a minimal realization. */
  public static List<Complex> transmission(StateSpace plant) {
    SystemMatrices given = SystemMatrices.read(plant);
    List<Complex> all = SystemZeros.of(given, Domain.of(plant)).checked();
    double frequencyScale = new TransferFunction(given, Domain.of(plant)).frequencyScale();
    // The original plant gives more accurate zeros than a minimal realization does. Only an
    // uncontrollable or unobservable mode can add a zero that must be removed.
    if (Stream.of(plant, plant.dual())
        .flatMap(
            side ->
                ControllablePart.of(Plant.read(side), Balancing.FASTEST)
                    .uncontrollableModes()
                    .stream())
        .noneMatch(mode -> isAmong(mode, all, frequencyScale))) {
      return all;
    }
    List<Complex> zeros = invariant(Realization.minimal(plant));
    if (zeros.size() > all.size()
        || !zeros.stream().allMatch(zero -> isAmong(zero, all, frequencyScale))) {
      throw Failures.illConditioned(
          "removing the uncontrollable and unobservable modes changes the other zeros in double"
              + " precision; use the invariant zeros instead (in Java: Zeros.invariant(plant))");
    }
    return zeros;
  }

  private static boolean isAmong(Complex value, List<Complex> zeros, double frequencyScale) {
    return zeros.stream()
        .anyMatch(
            zero ->
                zero.subtract(value).abs() <= CLUSTER_TOLERANCE * (value.abs() + frequencyScale));
  }
}
