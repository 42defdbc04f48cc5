package dev.poleshift.analysis;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.modulus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.rowsOf;

import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.internal.frequency.TransferFunction;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Balancing;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.PreparedPlant;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.schur.Resolvent;
import dev.poleshift.internal.structure.Staircase;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/** Finds another state-space realization of the same transfer function. */
public final class Realization {
  /** The full and the reduced response may differ by this fraction of ‖C‖‖(zI − A)⁻¹B‖. */
  private static final double RESPONSE_LIMIT = 1e-7;

  /**
   * The moduli of the points at which the responses are compared, relative to the plant's frequency
   * scale.
   */
  private static final double[] FAST_POINTS = {0.37, 1.1, 2.3};

  /** The comparison follows slow poles down to this fraction of the frequency scale. */
  private static final double SLOWEST = 1e-12;

  /**
   * The comparison always goes down to this fraction of the frequency scale, because integrators
   * have no frequency of their own.
   */
  private static final double INTEGRATOR_FREQUENCY = 2e-3;

  private Realization() {}

  /**
   * Returns a minimal realization: the plant without its uncontrollable and unobservable modes, and
   * without E. It costs O(n³) time.
   *
   * @throws NoSolutionException if dropping those modes would change the response
   */
  public static StateSpace minimal(StateSpace plant) {
    PreparedPlant prepared = PreparedPlant.of(plant, Balancing.FASTEST);
    Staircase observable = Staircase.of(prepared).ofDual();
    SystemMatrices minimal =
        observable.order() == plant.states()
            ? SystemMatrices.read(plant)
            : observable.controllablePart().dual();
    TransferFunction full = TransferFunction.read(plant);
    if (!observable.isDecided() || !responsesAgree(full, minimal, pointsAtAllFrequencies(full))) {
      throw Failures.illConditioned(
          "the minimal order is not clear in double precision: some modes are so weakly"
              + " controllable or observable that rounding may be all of their coupling; keep the"
              + " full model");
    }
    return minimal.toPlant().withSampleTime(plant.sampleTime());
  }

  private static Stream<Complex> fastPoints(TransferFunction full) {
    return Arrays.stream(FAST_POINTS)
        .mapToObj(distance -> Complex.ofPolar(distance * full.frequencyScale(), distance));
  }

  /** Returns the fast points, and one more point for each decade down to the slowest pole. */
  private static Stream<Complex> pointsAtAllFrequencies(TransferFunction full) {
    double origin = full.domain == Domain.DISCRETE ? 1 : 0;
    double slowest =
        full.poles.toList().stream()
            .mapToDouble(pole -> pole.subtract(origin).abs())
            .filter(frequency -> frequency > SLOWEST * full.frequencyScale())
            .reduce(INTEGRATOR_FREQUENCY * full.frequencyScale(), Math::min);
    return Stream.concat(
        fastPoints(full),
        DoubleStream.iterate(
                full.frequencyScale(),
                frequency -> frequency > slowest,
                frequency -> frequency / 10)
            .mapToObj(frequency -> Complex.ofPolar(frequency / 10, 1).add(origin)));
  }

  /**
   * Compares each input-output channel separately, because the signals may have very different
   * scales.
   */
  private static boolean responsesAgree(
      TransferFunction full, SystemMatrices reduced, Stream<Complex> points) {
    TransferFunction part = new TransferFunction(reduced, full.domain);
    return points.allMatch(
        z -> {
          ComplexSlice error = full.at(z).minus(part.at(z));
          ComplexSlice states = Resolvent.solve(full.t, z, full.b);
          for (int j = 0; j < full.b.cols(); j++) {
            double size = modulus(norm(colsOf(states.re(), j, 1)), norm(colsOf(states.im(), j, 1)));
            for (int i = 0; i < full.c.rows(); i++) {
              double allowed =
                  RESPONSE_LIMIT * norm(rowsOf(full.c, i, 1)) * size
                      + 4 * EPS * Math.abs(full.d.get(i, j));
              if (!(modulus(error.re().get(i, j), error.im().get(i, j)) <= allowed)) {
                return false;
              }
            }
          }
          return true;
        });
  }
}
