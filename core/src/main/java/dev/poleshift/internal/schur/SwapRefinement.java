package dev.poleshift.internal.schur;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.internal.dense.Svd;
import dev.poleshift.lapack.Slice;

/** Refines a block swap that left a nonzero block E below the diagonal of M = [A C; E B]. */
final class SwapRefinement {
  /**
   * Singular values of the Sylvester operator below this fraction of the largest come from poles
   * that A and B share, and are treated as zero.
   */
  private static final double RANK_TOLERANCE = 1e-10;

  private SwapRefinement() {}

  /**
   * Returns an orthogonal Z for which ZᵀMZ has a smaller E, or the identity if one Newton step does
   * not reduce E.
   */
  static Slice rotation(Slice m, int upper) {
    int span = m.rows();
    int lower = span - upper;
    Slice error = m.part(upper, 0, lower, upper).copy();
    if (!Double.isFinite(m.maxAbs())) {
      return identity(span);
    }
    // The columns of [I; Y] span an invariant subspace, to first order, if YA − BY = E.
    Slice operator = Slice.zeros(lower * upper, lower * upper);
    for (int k = 0; k < operator.cols(); k++) {
      Slice unit = Slice.zeros(lower, upper);
      unit.data()[k] = 1;
      Slice image =
          minus(
              times(unit, m.part(0, 0, upper, upper)),
              times(m.part(upper, upper, lower, lower), unit));
      colsOf(operator, k, 1).copyFrom(asColumn(image));
    }
    Svd svd = Svd.thin(operator);
    Slice y = svd.solve(asColumn(error), svd.rankAbove(RANK_TOLERANCE * svd.values[0]));
    Slice z = Svd.full(stacked(identity(upper), Slice.of(y.data(), 0, lower, upper, lower))).u;
    return norm(tTimes(z, times(m, z)).part(upper, 0, lower, upper)) < norm(error)
        ? z
        : identity(span);
  }

  private static Slice asColumn(Slice whole) {
    return Slice.of(whole.data(), 0, whole.data().length, 1, whole.data().length);
  }
}
