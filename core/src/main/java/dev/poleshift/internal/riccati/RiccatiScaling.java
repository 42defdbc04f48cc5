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
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.timesT;
import static dev.poleshift.internal.dense.Dense.transposeInto;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.MatrixPool;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Balancing;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Scales the states, the inputs, the equations and time so that the Hamiltonian matrix of a Riccati
 * equation is balanced. {@link Balancing} gives factors h for the states and the costates. The
 * state factors √(hᵢ/hᵢ₊ₙ) keep the Hamiltonian structure (Benner 2001). The cycles through B and Q
 * bring in the frequency scale of the closed loop. All factors are powers of two, so scaling is
 * exact.
 */
final class RiccatiScaling {
  final RiccatiProblem scaled;

  /** Storage for the stages that work on the scaled problem. */
  final MatrixPool pool = new MatrixPool();

  private final double[] states;
  private final double[] equations;
  private final double[] inputs;

  /** The scaled poles are the caller's divided by this. */
  final double frequencyScale;

  RiccatiScaling(RiccatiProblem problem) {
    Plant plant = problem.plant();
    inputs = inputScales(problem);
    Slice b = plant.standardB().copy();
    Slice cross = problem.cross().copy();
    scaleCols(b, inputs);
    scaleCols(cross, inputs);
    boolean crossed = cross.maxAbs() > 0;
    Slice a =
        magnitudes(
            shifted(plant.standardA(), -plant.domain.origin()), crossed ? timesT(b, cross) : null);
    double common =
        commonScale(
            b.maxAbs(),
            Math.max(Math.sqrt(problem.q().maxAbs()), cross.maxAbs()),
            Math.sqrt(problem.isDiscrete() ? 1 : a.maxAbs()));
    b.scale(1 / common);
    cross.scale(common);
    Slice g = Failures.requireInRange(gram(b));
    Slice q = Dense.scaled(common, problem.q());
    q.scale(common);
    magnitudes(q, crossed ? gram(cross) : null);
    states = stateScales(a, g, q);
    double[] inverse = reciprocals(states);
    double largest =
        Math.max(
            rescaleInto(a, inverse, a, states, 1).maxAbs(),
            Math.max(
                rescaleInto(g, inverse, g, inverse, 1).maxAbs(),
                rescaleInto(q, states, q, states, 1).maxAbs()));
    frequencyScale = problem.isDiscrete() ? 1 : Math.pow(powerOfTwo(Math.sqrt(largest)), 2);
    pool.recycle(g);
    // Scaling time divides G = BR⁻¹Bᵀ twice and leaves Q alone. This factor evens that out.
    Arrays.setAll(states, i -> states[i] * common / Math.sqrt(frequencyScale));
    equations = reciprocals(states);
    Slice e = plant.e == null ? null : rescaled(equations, plant.e, states, 1);
    for (int i = 0; e != null && i < plant.n(); i++) {
      double size = powerOfTwo(rowsOf(e, i, 1).maxAbs());
      rowsOf(e, i, 1).scale(1 / size);
      equations[i] /= size;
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

  /** Returns the factors that give R, or R + BᵀQB in discrete time, a diagonal near 1. */
  private static double[] inputScales(RiccatiProblem problem) {
    Slice b = problem.plant().standardB();
    Slice weighted = problem.isDiscrete() ? times(problem.q(), b) : null;
    double[] scales = new double[b.cols()];
    for (int j = 0; j < scales.length; j++) {
      double weight =
          Math.abs(problem.r().get(j, j))
              + (weighted == null ? 0 : Math.abs(dot(colsOf(b, j, 1), colsOf(weighted, j, 1))));
      scales[j] =
          1 / powerOfTwo(Math.sqrt(weight > 0 ? weight : colsOf(problem.r(), j, 1).maxAbs()));
    }
    return scales;
  }

  /**
   * Returns the factor for all states that gives G and Q the same size, or the size of A if one of
   * them is zero. The arguments are the square roots of the three sizes.
   */
  private static double commonScale(double g, double q, double a) {
    return powerOfTwo(
        g > 0 && q > 0 ? Math.sqrt(g) / Math.sqrt(q) : a == 0 ? 1 : q > 0 ? a / q : g / a);
  }

  /** Balances [A G; Q Aᵀ], which has the magnitudes of the Hamiltonian matrix. */
  private static double[] stateScales(Slice a, Slice g, Slice q) {
    int n = a.rows();
    Slice hamiltonian = Slice.zeros(2 * n, 2 * n);
    hamiltonian.part(0, 0, n, n).copyFrom(a);
    hamiltonian.part(0, n, n, n).copyFrom(g);
    hamiltonian.part(n, 0, n, n).copyFrom(q);
    transposeInto(hamiltonian.part(n, n, n, n), a);
    // With G and Q of exactly one size, a well-scaled plant needs no iteration.
    double ratio =
        g.maxAbs() > 0 && q.maxAbs() > 0 ? Math.sqrt(g.maxAbs()) / Math.sqrt(q.maxAbs()) : 1;
    hamiltonian.part(0, n, n, n).scale(1 / ratio);
    hamiltonian.part(n, 0, n, n).scale(ratio);
    double[] h = Balancing.of(hamiltonian, Slice.zeros(2 * n, 0), Domain.CONTINUOUS, 0).scale;
    // The factor 2 makes the power of two the nearest one.
    return IntStream.range(0, n)
        .mapToDouble(i -> powerOfTwo(Math.sqrt(2 * ratio * h[i] / h[i + n])))
        .toArray();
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
