package dev.poleshift.internal.shift.joint;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.symmetrize;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Solves {@link PoleEquations} by Gauss-Newton steps on Q = CᵀΣC. A step changes Σ by the least
 * symmetric matrix. To keep Q definite it is cut to half the way to the boundary, and then folded
 * into C.
 */
final class JointNewton {
  /** Residuals up to this count as a solution, which the caller then checks. */
  static final double SOLVED = 1e-8;

  private static final double CONVERGED = 1e-15;
  private static final int MAX_STEPS = 200;

  /** A run ends after this many steps that gain less than {@link #PROGRESS}. */
  private static final int PATIENCE = 25;

  private static final int PATIENCE_WHEN_SOLVED = 3;
  private static final double PROGRESS = 0.9;
  private static final double LARGEST_FALL = 0.5;
  private static final double LARGEST_RISE = 2;

  /** Directions weaker than this, beside the strongest, belong to poles that nothing moves. */
  private static final double WEAKEST_DIRECTION = 1e-14;

  private static final int BISECTIONS = 24;
  private static final double WIDEST_EXPONENT = 200;

  private static final double WHITENING_FLOOR = 1e-13;

  /** A start is the identity, or whitened in one of two ways. */
  static final int SHAPES = 3;

  /** How a run takes its steps. */
  enum Style {
    /** The least step. */
    PLAIN,
    /** Also towards the largest determinant, which keeps clear of the boundary. */
    CENTERED,
    /** Damped, so that it ends near the least residual where there is no solution. */
    LEAST_SQUARES,
    /** Without regard to definiteness. */
    INDEFINITE
  }

  /** The weight CᵀΣC, and its largest residual. */
  record Iterate(Slice c, Slice middle, double miss) {}

  private final PoleEquations equations;
  private final int n;

  JointNewton(PoleEquations equations) {
    this.equations = equations;
    n = equations.order();
  }

  /**
   * Returns the best iterate from the start of that number. No one start suits every plant, so they
   * take turns in shape and in size, and later ones are random.
   */
  Iterate run(Style style, int start) {
    return run(style, sized(start(start), start / SHAPES % 2 == 0));
  }

  Iterate run(Style style, Slice first) {
    Slice c = first;
    Slice middle = identity(n);
    Iterate best = new Iterate(c, middle, Double.POSITIVE_INFINITY);
    double mark = Double.POSITIVE_INFINITY;
    double shortest = 0;
    for (int step = 0, idle = 0;
        step < MAX_STEPS && idle < (best.miss <= SOLVED ? PATIENCE_WHEN_SOLVED : PATIENCE);
        step++, idle++) {
      Failures.stopIfInterrupted();
      PoleEquations.Linearized linear = equations.at(c, middle);
      double miss = linear.residuals().maxAbs();
      if (!Double.isFinite(miss + linear.gradients().maxAbs())) {
        break;
      }
      best = miss < best.miss ? new Iterate(c, middle, miss) : best;
      if (miss <= CONVERGED) {
        break;
      }
      Slice change = direction(linear, style, miss);
      double[] values = Symmetric.eigenvalues(change);
      double length =
          1 / Math.max(1, Math.max(-values[0] / LARGEST_FALL, values[n - 1] / LARGEST_RISE));
      // Far from a solution, steps that grow longer are progress too.
      if (miss < PROGRESS * mark || PROGRESS * length > shortest) {
        mark = Math.min(mark, miss);
        shortest = Math.max(shortest, length);
        idle = 0;
      }
      middle = plus(middle, scaled(length, change));
      if (style != Style.INDEFINITE) {
        Symmetric.cholesky(middle, new Workspace());
        c = tTimes(middle, c);
        middle = identity(n);
      }
    }
    return best;
  }

  private Slice direction(PoleEquations.Linearized linear, Style style, double miss) {
    Slice gradients = linear.gradients();
    Slice wanted = scaled(-1, linear.residuals());
    if (style != Style.LEAST_SQUARES) {
      double[] scales =
          IntStream.range(0, n)
              .mapToDouble(j -> 1 / powerOfTwo(norm(colsOf(gradients, j, 1))))
              .toArray();
      scaleCols(gradients, scales);
      scaleRows(wanted, scales);
    }
    Slice change = scaled(style == Style.CENTERED ? Math.min(LARGEST_FALL, miss) : 0, identity(n));
    Slice flat = Slice.of(change.data(), 0, n * n, 1, n * n);
    Blas.dgemm(Op.T, Op.N, -1, gradients, flat, 1, wanted);
    Svd svd = Svd.thin(gradients);
    Slice along = tTimes(svd.v, wanted);
    double damping = WEAKEST_DIRECTION * svd.values[0];
    while (style == Style.LEAST_SQUARES
        && damping > 0
        && norm(damped(along, svd.values, damping)) > LARGEST_FALL) {
      damping *= 2;
    } // Ends at infinity at the latest.
    Blas.dgemm(Op.N, Op.N, 1, svd.u, damped(along, svd.values, damping), 1, flat);
    symmetrize(change);
    return change;
  }

  private static Slice damped(Slice along, double[] values, double damping) {
    Slice result = along.copy();
    scaleRows(
        result,
        Arrays.stream(values).map(s -> s == 0 ? 0 : 1 / (s + damping * (damping / s))).toArray());
    return result;
  }

  private Slice start(int number) {
    Slice shape = identity(n);
    if (number % SHAPES > 0) {
      Svd svd = Svd.thin(equations.responses(number % SHAPES == 2));
      shape = transposed(svd.u);
      scaleRows(
          shape,
          Arrays.stream(svd.values).map(s -> 1 / (s + WHITENING_FLOOR * svd.values[0])).toArray());
    }
    if (number < 2 * SHAPES) {
      return shape;
    }
    Slice noise = Slice.zeros(n, n);
    SplittableRandom random = new SplittableRandom(number);
    Arrays.setAll(noise.data(), i -> random.nextGaussian());
    return times(noise, shape);
  }

  /**
   * Scales a start so that the return difference is just right at one frequency, and at the others
   * too large if {@code generous}, or else too small.
   */
  private Slice sized(Slice c, boolean generous) {

    double low = -WIDEST_EXPONENT;
    double high = WIDEST_EXPONENT;
    for (int i = 0; i < BISECTIONS; i++) {
      double middle = (low + high) / 2;
      DoubleStream excess = equations.excess(scaled(Math.exp(middle), c));
      if (generous ? excess.anyMatch(x -> x < 0) : excess.allMatch(x -> x < 0)) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return scaled(Math.exp(low), c);
  }
}
