package dev.poleshift.internal.hinf;

import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.columnScales;
import static dev.poleshift.internal.dense.Dense.gram;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.reciprocals;
import static dev.poleshift.internal.dense.Dense.rescaled;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.toMatrix;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.PreparedPlant;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * A generalized plant, with disturbances w and controls u as inputs, and errors z and measurements
 * y as outputs. Its normal form has D₁₂ = [0; I] and D₂₁ = [0 I].
 */
public final class GeneralizedPlant {
  /**
   * A singular value of D₁₂ or D₂₁ᵀ below this counts as zero, after the columns are scaled to a
   * size near 1.
   */
  private static final double RANK_TOLERANCE = 1e-12;

  /** The number of measurements, which is 0 for state feedback. */
  final int measurements;

  final int controls;
  public final SystemMatrices normal;

  /** The frequency scale of the closed loop. A chain of integrators has none of its own. */
  final double frequency;

  private final SystemMatrices given;
  private final PreparedPlant prepared;

  /**
   * The scalings u = controlScaling · (normalized u) and (normalized y) = measurementScaling · y.
   */
  private final Slice controlScaling;

  private final Slice measurementScaling;

  public GeneralizedPlant(StateSpace plant, int measurements, int controls) {
    Plant read = Plant.read(plant);
    Slice c = Inputs.read("C", plant.c());
    given = new SystemMatrices(read.standardA(), read.standardB(), c, Inputs.read("D", plant.d()));
    this.measurements = measurements;
    this.controls = controls;
    int errors = errors();
    int disturbanceCount = disturbances();
    Slice[] right =
        normalizers(
            given.d().part(0, disturbanceCount, errors, controls),
            "D12, the block of D from the controls u to the errors z, lacks full column rank, so"
                + " some control has no cost; add an error output that is a small multiple of that"
                + " control");
    Slice[] left =
        normalizers(
            transposed(given.d().part(errors, 0, measurements, disturbanceCount)),
            "D21, the block of D from the disturbances w to the measurements y, lacks full row"
                + " rank, so some measurement is free of noise; add a disturbance input that acts"
                + " directly on that measurement");
    controlScaling = right[1];
    measurementScaling = transposed(left[1]);
    Slice inputs = blockDiagonal(left[0], controlScaling);
    Slice outputs = transposed(blockDiagonal(right[0], left[1]));
    Slice controlled = times(colsOf(given.b(), disturbanceCount, controls), controlScaling);
    Slice measured = times(measurementScaling, rowsOf(c, errors, measurements));
    frequency =
        Math.max(
            loopFrequency(given.a(), controlled, transposed(rowsOf(c, 0, errors))),
            measurements == 0
                ? 0
                : loopFrequency(
                    transposed(given.a()),
                    transposed(measured),
                    colsOf(given.b(), 0, disturbanceCount)));
    prepared = new PreparedPlant(read, c, given.d(), frequency);
    SystemMatrices p = prepared.scaled;
    normal =
        new SystemMatrices(
            p.a(), times(p.b(), inputs), times(outputs, p.c()), times(outputs, p.d(), inputs));
  }

  /** Returns the frequency scale of the LQ regulator with Q = FFᵀ and R = I. */
  private static double loopFrequency(Slice a, Slice b, Slice f) {
    return new RiccatiProblem(
            new Plant(a, b, null, Domain.CONTINUOUS),
            gram(f),
            identity(b.cols()),
            Slice.zeros(b.rows(), b.cols()))
        .frequencyScale();
  }

  public int errors() {
    return given.c().rows() - measurements;
  }

  public int disturbances() {
    return given.b().cols() - controls;
  }

  /** Returns an orthogonal U and an S with UᵀDS = [0; I]. */
  private static Slice[] normalizers(Slice d, String rankMessage) {
    if (d.cols() == 0) {
      return new Slice[] {identity(d.rows()), identity(0)};
    }
    double[] scales = columnScales(d);
    Slice equilibrated = d.copy();
    scaleCols(equilibrated, scales);
    Svd svd = Svd.full(equilibrated);
    if (svd.rankAbove(RANK_TOLERANCE) < d.cols()) {
      throw Failures.of(Reason.SINGULAR, rankMessage);
    }
    return new Slice[] {
      beside(colsOf(svd.u, d.cols(), d.rows() - d.cols()), colsOf(svd.u, 0, d.cols())),
      rescaled(scales, svd.v, reciprocals(svd.values), 1)
    };
  }

  private static Slice blockDiagonal(Slice first, Slice second) {
    return stacked(
        beside(first, Slice.zeros(first.rows(), second.cols())),
        beside(Slice.zeros(second.rows(), first.cols()), second));
  }

  /** Turns a controller for the normal form without D₂₂ into one for the original plant. */
  public SystemMatrices restored(SystemMatrices k) {
    if (measurements == 0) {
      return new SystemMatrices(
          k.a(), k.b(), k.c(), prepared.unscaleGain(times(controlScaling, k.d())));
    }
    return withD22Feedback(
        new SystemMatrices(
            k.a(),
            times(k.b(), measurementScaling),
            times(controlScaling, k.c()),
            times(controlScaling, k.d(), measurementScaling)),
        -1);
  }

  /** Returns the controller whose input is y plus sign · D₂₂u. */
  private SystemMatrices withD22Feedback(SystemMatrices k, double sign) {
    Slice d22 = scaled(sign, given.d().part(errors(), disturbances(), measurements, controls));
    Lu algebraic = Lu.of(shifted(scaled(-1, times(k.d(), d22)), 1));
    Slice c = algebraic.solved(Op.N, k.c());
    Slice d = algebraic.solved(Op.N, k.d());
    Slice path = times(k.b(), d22);
    return new SystemMatrices(plus(k.a(), times(path, c)), plus(k.b(), times(path, d)), c, d);
  }

  /** Forms the closed loop from w to z, with E eliminated. */
  StateSpace closedBy(SystemMatrices controller) {
    return closedLoop(given.a(), given.b(), controller).toPlant();
  }

  /** Forms the closed loop from the caller's own A, B and E, for verification. */
  StateSpace descriptorClosedBy(SystemMatrices controller) {
    Plant own = prepared.given;
    StateSpace loop = closedLoop(own.a, own.b, controller).toPlant();
    return own.e == null
        ? loop
        : loop.withE(toMatrix(blockDiagonal(own.e, identity(controller.a().rows()))));
  }

  private SystemMatrices closedLoop(Slice a, Slice b, SystemMatrices controller) {
    SystemMatrices k = measurements == 0 ? controller : withD22Feedback(controller, 1);
    int n = given.a().rows();
    Slice measurementMap =
        measurements == 0
            ? beside(identity(n), Slice.zeros(n, disturbances()))
            : beside(
                rowsOf(given.c(), errors(), measurements),
                given.d().part(errors(), 0, measurements, disturbances()));
    Slice controlMap =
        stacked(
            colsOf(b, disturbances(), controls),
            given.d().part(0, disturbances(), errors(), controls));
    Slice open =
        stacked(
            beside(a, colsOf(b, 0, disturbances())),
            beside(rowsOf(given.c(), 0, errors()), given.d().part(0, 0, errors(), disturbances())));
    Slice direct = Failures.requireInRange(plus(open, times(controlMap, k.d(), measurementMap)));
    Slice from = Failures.requireInRange(times(controlMap, k.c()));
    Slice to = Failures.requireInRange(times(k.b(), measurementMap));
    return new SystemMatrices(
        stacked(
            beside(direct.part(0, 0, n, n), rowsOf(from, 0, n)),
            beside(colsOf(to, 0, n), Failures.requireInRange(k.a()))),
        stacked(direct.part(0, n, n, disturbances()), colsOf(to, n, disturbances())),
        beside(direct.part(n, 0, errors(), n), rowsOf(from, n, errors())),
        direct.part(n, n, errors(), disturbances()).copy());
  }
}
