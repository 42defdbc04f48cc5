package dev.poleshift.analysis;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.modulus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.internal.frequency.Resolvent;
import dev.poleshift.internal.frequency.TransferFunction;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.structure.PbhTest;
import dev.poleshift.internal.structure.Staircase;
import dev.poleshift.lapack.Slice;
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
    // Structurally uncontrollable and unobservable states are removed first, so that their
    // large entries cannot dominate the rank decisions.
    SystemMatrices given =
        SystemMatrices.read(plant)
            .structurallyControllablePart()
            .dual()
            .structurallyControllablePart()
            .dual();
    TransferFunction full = new TransferFunction(given.equilibrated(), Domain.of(plant));
    // The original scaling is tried first, because it best separates rounding errors from
    // data. If it loses a mode that matters, the responses differ, and the balanced plant is
    // tried.
    SystemMatrices minimal = reduced(given);
    if (!responsesAgree(full, minimal, pointsAtAllFrequencies(full))) {
      minimal = reduced(full.balanced);
      if (!responsesAgree(full, minimal, fastPoints(full))) {
        throw Failures.illConditioned(
            "the minimal order is not clear in double precision: removing the modes that seem"
                + " uncontrollable or unobservable would change the response; rescale the states,"
                + " or keep the full model");
      }
    }
    return minimal.toPlant().withSampleTime(plant.sampleTime());
  }

  private static SystemMatrices reduced(SystemMatrices plant) {
    // An orthogonal transformation destroys exact zeros and mixes states of different scales.
    // Each stage therefore runs only if it removes a mode of the original plant.
    boolean observable =
        Staircase.of(transposed(plant.a()), transposed(plant.c())).order() == plant.a().rows();
    SystemMatrices controllable = controllablePart(plant);
    return observable ? controllable : controllablePart(controllable.dual()).dual();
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

  private static SystemMatrices controllablePart(SystemMatrices plant) {
    Staircase staircase = Staircase.of(plant.a(), plant.b());
    if (staircase.order() == plant.a().rows()) {
      return plant;
    }
    Slice c = times(plant.c(), staircase.basis());
    for (int i = 0; i < c.rows(); i++) {
      // An output that depends only on removed states holds just rounding errors here. It is set
      // to zero, so that it does not make a mode look observable.
      Slice kept = c.part(i, 0, 1, staircase.order());
      kept.scale(kept.maxAbs() <= PbhTest.UNCONTROLLABLE * rowsOf(c, i, 1).maxAbs() ? 0 : 1);
    }
    return new SystemMatrices(
        staircase.controllableA(),
        staircase.controllableB(),
        colsOf(c, 0, staircase.order()).copy(),
        plant.d());
  }
}
