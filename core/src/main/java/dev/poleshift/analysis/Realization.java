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

/** Other state spaces with the same transfer function. */
public final class Realization {
  /** The two responses may differ by this fraction of the size that their factors have. */
  private static final double RESPONSE_LIMIT = 1e-7;

  /** Where the responses are compared, in units of the plant's rate. */
  private static final double[] FAST_POINTS = {0.37, 1.1, 2.3};

  /** The comparison follows slow poles down to this fraction of the plant's rate. */
  private static final double SLOWEST = 1e-12;

  /** It goes down to this fraction in any case, since integrators have no rate of their own. */
  private static final double INTEGRATOR_RATE = 2e-3;

  private Realization() {}

  /**
   * Returns the plant without its uncontrollable and unobservable modes, and without E. It costs
   * O(n³) time.
   *
   * @throws NoSolutionException if dropping those modes would change the response
   */
  public static StateSpace minimal(StateSpace plant) {
    // States that the pattern of zeros hides go first, so that their units cannot dwarf the rest.
    SystemMatrices given =
        SystemMatrices.read(plant)
            .structurallyControllablePart()
            .dual()
            .structurallyControllablePart()
            .dual();
    TransferFunction whole = new TransferFunction(given.equilibrated(), Domain.of(plant));
    // The caller's units tell rounding from signal, so they come first. Where they hide a mode that
    // matters, the response shows it.
    SystemMatrices minimal = reduced(given);
    if (!agree(whole, minimal, pointsAtAllRates(whole))) {
      minimal = reduced(whole.balanced);
      if (!agree(whole, minimal, fastPoints(whole))) {
        throw Failures.illConditioned(
            "the minimal order is not clear in double precision: dropping the modes that seem"
                + " hidden would change the response");
      }
    }
    return minimal.toPlant().withSampleTime(plant.sampleTime());
  }

  private static SystemMatrices reduced(SystemMatrices plant) {
    // A rotation blurs exact zeros and mixes units, so each stage runs only if it drops a mode of
    // the plant as given.
    boolean observable =
        Staircase.of(transposed(plant.a()), transposed(plant.c())).order() == plant.a().rows();
    SystemMatrices reached = controllablePart(plant);
    return observable ? reached : controllablePart(reached.dual()).dual();
  }

  private static Stream<Complex> fastPoints(TransferFunction whole) {
    return Arrays.stream(FAST_POINTS)
        .mapToObj(distance -> Complex.ofPolar(distance * whole.frequencyScale(), distance));
  }

  /** Adds a point for each decade down to the slowest pole. */
  private static Stream<Complex> pointsAtAllRates(TransferFunction whole) {
    double origin = whole.domain == Domain.DISCRETE ? 1 : 0;
    double slowest =
        whole.poles.toList().stream()
            .mapToDouble(pole -> pole.subtract(origin).abs())
            .filter(rate -> rate > SLOWEST * whole.frequencyScale())
            .reduce(INTEGRATOR_RATE * whole.frequencyScale(), Math::min);
    return Stream.concat(
        fastPoints(whole),
        DoubleStream.iterate(whole.frequencyScale(), rate -> rate > slowest, rate -> rate / 10)
            .mapToObj(rate -> Complex.ofPolar(rate / 10, 1).add(origin)));
  }

  /** Compares each channel by itself, as the signals have units of their own. */
  private static boolean agree(
      TransferFunction whole, SystemMatrices reduced, Stream<Complex> points) {
    TransferFunction part = new TransferFunction(reduced, whole.domain);
    return points.allMatch(
        z -> {
          ComplexSlice error = whole.at(z).minus(part.at(z));
          ComplexSlice states = Resolvent.solve(whole.t, z, whole.b);
          for (int j = 0; j < whole.b.cols(); j++) {
            double size = modulus(norm(colsOf(states.re(), j, 1)), norm(colsOf(states.im(), j, 1)));
            for (int i = 0; i < whole.c.rows(); i++) {
              double allowed =
                  RESPONSE_LIMIT * norm(rowsOf(whole.c, i, 1)) * size
                      + 4 * EPS * Math.abs(whole.d.get(i, j));
              if (!(modulus(error.re().get(i, j), error.im().get(i, j)) <= allowed)) {
                return false;
              }
            }
          }
          return true;
        });
  }

  private static SystemMatrices controllablePart(SystemMatrices plant) {
    Staircase form = Staircase.of(plant.a(), plant.b());
    if (form.order() == plant.a().rows()) {
      return plant;
    }
    Slice c = times(plant.c(), form.basis());
    for (int i = 0; i < c.rows(); i++) {
      // An output that sees only what was dropped is rounding noise here, which must not count as a
      // signal.
      Slice kept = c.part(i, 0, 1, form.order());
      kept.scale(kept.maxAbs() <= PbhTest.UNCONTROLLABLE * rowsOf(c, i, 1).maxAbs() ? 0 : 1);
    }
    return new SystemMatrices(
        form.controllableA(), form.controllableB(), colsOf(c, 0, form.order()).copy(), plant.d());
  }
}
