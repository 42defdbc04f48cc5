package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Estimates, in O(n²), the next increment of a series whose number of terms doubles at each step.
 * If the closed-loop matrix is far from normal, a product of norms overestimates the increment so
 * much that it would cause an unnecessary step.
 */
final class NextTermEstimate {
  private static final int PROBES = 8;

  private NextTermEstimate() {}

  /** Estimates the Frobenius norm of op(P) · term · op(P)ᵀ from its product with random vectors. */
  static double norm(Op op, Slice power, Slice term) {
    SplittableRandom random = new SplittableRandom(term.rows());
    Slice probes = Slice.zeros(term.rows(), PROBES);
    Arrays.setAll(probes.data(), i -> random.nextGaussian() / Math.sqrt(PROBES));
    return Dense.norm(
        op == Op.N
            ? times(power, times(term, tTimes(power, probes)))
            : tTimes(power, times(term, times(power, probes))));
  }
}
