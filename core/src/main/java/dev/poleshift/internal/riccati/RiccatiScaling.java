package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.dot;
import static dev.poleshift.internal.dense.Dense.gram;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.reciprocals;
import static dev.poleshift.internal.dense.Dense.rescaleInto;
import static dev.poleshift.internal.dense.Dense.rescaled;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.timesT;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.MatrixPool;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Units for states, inputs, equations and time that balance a Riccati equation's Hamiltonian matrix
 * and keep its structure (Benner 2001). All are powers of two, so nothing is rounded.
 */
final class RiccatiScaling {
  private static final int MAX_SWEEPS = 40;

  /** A state is rescaled only if that shrinks its rows and columns to this fraction. */
  private static final double WORTHWHILE = 0.9;

  private static final double MAX_STEP = 0x1p200;

  final RiccatiProblem scaled;

  /** Storage for the stages that work on the scaled problem. */
  final MatrixPool pool = new MatrixPool();

  final double[] states;
  final double[] equations;
  private final double[] inputs;

  /** The scaled poles are the caller's divided by this. */
  final double frequencyScale;

  /** With {@code eachState} false, all states get one unit. */
  RiccatiScaling(RiccatiProblem problem, boolean eachState) {
    Plant plant = problem.plant();
    inputs = inputUnits(problem);
    Slice b = plant.standardB().copy();
    Slice cross = problem.cross().copy();
    scaleCols(b, inputs);
    scaleCols(cross, inputs);
    boolean crossed = cross.maxAbs() > 0;
    Slice a = magnitudes(plant.standardA().copy(), crossed ? timesT(b, cross) : null);
    double common =
        commonUnit(
            b.maxAbs(),
            Math.max(Math.sqrt(problem.q().maxAbs()), cross.maxAbs()),
            Math.sqrt(problem.isDiscrete() ? 1 : a.maxAbs()));
    b.scale(1 / common);
    cross.scale(common);
    Slice g = magnitudes(gram(b), null);
    Slice q = Dense.scaled(common, problem.q());
    q.scale(common);
    magnitudes(q, crossed ? gram(cross) : null);
    states = new double[plant.n()];
    Arrays.fill(states, 1);
    Slice aTransposed = transposed(a);
    for (int sweep = 0;
        eachState && sweep < MAX_SWEEPS && balance(a, aTransposed, g, q, states);
        sweep++) {
      Failures.stopIfInterrupted();
    }
    double[] inverse = reciprocals(states);
    double largest =
        Math.max(
            rescaleInto(a, inverse, a, states, 1).maxAbs(),
            Math.max(
                rescaleInto(g, inverse, g, inverse, 1).maxAbs(),
                rescaleInto(q, states, q, states, 1).maxAbs()));
    frequencyScale = problem.isDiscrete() ? 1 : Math.pow(powerOfTwo(Math.sqrt(largest)), 2);
    pool.recycle(aTransposed, g);
    // With time in units of the rate, these keep G and Q of one size.
    Arrays.setAll(states, i -> states[i] * common / Math.sqrt(frequencyScale));
    equations = reciprocals(states);
    Slice e = plant.e == null ? null : rescaled(equations, plant.e, states, 1);
    for (int i = 0; e != null && i < plant.n(); i++) {
      double unit = powerOfTwo(rowsOf(e, i, 1).maxAbs());
      rowsOf(e, i, 1).scale(1 / unit);
      equations[i] /= unit;
    }
    scaled =
        new RiccatiProblem(
            new Plant(
                rescaleInto(a, equations, plant.a, states, 1 / frequencyScale),
                rescaled(equations, plant.b, inputs, 1 / frequencyScale),
                e,
                plant.domain),
            rescaleInto(q, states, problem.q(), states, 1),
            rescaled(inputs, problem.r(), inputs, 1),
            rescaled(states, problem.cross(), inputs, 1));
  }

  Slice unscaleS(Slice s) {
    return rescaleInto(pool.take(s.rows(), s.cols()), equations, s, equations, 1 / frequencyScale);
  }

  double unscaledNorm(Slice s) {
    Slice restored = unscaleS(s);
    double size = norm(restored);
    pool.recycle(restored);
    return size;
  }

  Slice scaleS(Slice s) {
    return rescaled(reciprocals(equations), s, reciprocals(equations), frequencyScale);
  }

  Slice unscaleK(Slice k) {
    return rescaled(inputs, k, reciprocals(states), 1);
  }

  Spectrum unscalePoles(Spectrum poles) {
    Spectrum values = new Spectrum(poles.size());
    for (int i = 0; i < poles.size(); i++) {
      values.set(i, frequencyScale * poles.re[i], frequencyScale * poles.im[i]);
    }
    return values;
  }

  private static double[] inputUnits(RiccatiProblem problem) {
    Slice b = problem.plant().standardB();
    Slice weighted = problem.isDiscrete() ? times(problem.q(), b) : null;
    double[] units = new double[b.cols()];
    for (int j = 0; j < units.length; j++) {
      double weight =
          Math.abs(problem.r().get(j, j))
              + (weighted == null ? 0 : Math.abs(dot(colsOf(b, j, 1), colsOf(weighted, j, 1))));
      units[j] =
          1 / powerOfTwo(Math.sqrt(weight > 0 ? weight : colsOf(problem.r(), j, 1).maxAbs()));
    }
    return units;
  }

  /**
   * Takes the square roots of the sizes of G, Q and A. Where G or Q is zero, the other gets the
   * size of A.
   */
  private static double commonUnit(double g, double q, double a) {
    return powerOfTwo(
        g > 0 && q > 0 ? Math.sqrt(g) / Math.sqrt(q) : a == 0 ? 1 : q > 0 ? a / q : g / a);
  }

  /**
   * Updates the factors d of the states. Rows are never written, as that is slow: the matrices stay
   * as they are, and the sums are weighted.
   */
  private static boolean balance(Slice a, Slice aTransposed, Slice g, Slice q, double[] d) {
    boolean changed = false;
    double[] inverse = reciprocals(d);
    for (int i = 0; i < d.length; i++) {
      double qOwn = q.get(i, i) * d[i] * d[i];
      double gOwn = g.get(i, i) * inverse[i] * inverse[i];
      // A's diagonal counts on both sides, so that a one-way coupling is not scaled away.
      double column = 2 * ((weightedSum(a, i, inverse) + weightedSum(q, i, d)) * d[i] - qOwn);
      double row =
          2 * ((weightedSum(aTransposed, i, d) + weightedSum(g, i, inverse)) * inverse[i] - gOwn);
      DoubleUnaryOperator size = f -> (column + qOwn * f) * f + (row + gOwn / f) / f;
      double step = size.applyAsDouble(2) < size.applyAsDouble(1) ? 2 : 0.5;
      double factor = 1;
      while (factor < MAX_STEP
          && factor * MAX_STEP > 1
          && size.applyAsDouble(factor * step) < WORTHWHILE * size.applyAsDouble(factor)) {
        factor *= step;
      }
      if (factor != 1 && column + qOwn > 0 && row + gOwn > 0) {
        changed = true;
        d[i] *= factor;
        inverse[i] /= factor;
      }
    }
    return changed;
  }

  private static double weightedSum(Slice a, int column, double[] weights) {
    double[] data = a.data();
    int start = a.offset() + column * a.ld();
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      sum += data[start + i] * weights[i];
    }
    return sum;
  }

  /** Overwrites a whole matrix with its magnitudes, plus those of another. */
  private static Slice magnitudes(Slice sum, @Nullable Slice other) {
    double[] data = sum.data();
    for (int i = 0; i < data.length; i++) {
      data[i] = Math.abs(data[i]);
    }
    if (other != null) {
      addTo(sum, 1, magnitudes(other, null));
    }
    return Failures.requireInRange(sum);
  }
}
