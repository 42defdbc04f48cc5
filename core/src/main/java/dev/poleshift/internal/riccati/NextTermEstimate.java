package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Estimates the next term of a sum that doubles its length at each step, in O(n²). Bounds by norms
 * are so loose for a loop far from normal that they would ask for a whole step more.
 */
final class NextTermEstimate {
  private static final int PROBES = 8;

  private NextTermEstimate() {}

  /** Returns about the norm of op(P) · term · op(P)ᵀ, from its product with random vectors. */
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
