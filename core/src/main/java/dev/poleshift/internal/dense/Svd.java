package dev.poleshift.internal.dense;

import dev.poleshift.internal.message.Failures;
import dev.poleshift.lapack.LapackException;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Spectral;
import dev.poleshift.lapack.Workspace;
import java.util.Arrays;

/** A singular value decomposition A = UΣVᵀ, with the singular values in decreasing order. */
public final class Svd {
  public final Slice u;
  public final double[] values;
  public final Slice v;

  private Svd(Slice a, int leftCount, int rightCount) {
    u = Slice.zeros(a.rows(), leftCount);
    values = new double[Math.min(a.rows(), a.cols())];
    Slice vt = Slice.zeros(rightCount, a.cols());
    try {
      Spectral.dgesvd(Failures.requireInRange(a).copy(), values, u, vt, new Workspace());
    } catch (LapackException e) {
      throw Failures.from(e);
    }
    v = Dense.transposed(vt);
  }

  public static Svd full(Slice a) {
    return new Svd(a, a.rows(), a.cols());
  }

  public static Svd thin(Slice a) {
    int k = Math.min(a.rows(), a.cols());
    return new Svd(a, k, k);
  }

  public static double[] valuesOf(Slice a) {
    double[] values = new double[Math.min(a.rows(), a.cols())];
    try {
      Spectral.dgesvd(Failures.requireInRange(a).copy(), values, new Workspace());
    } catch (LapackException e) {
      throw Failures.from(e);
    }
    return values;
  }

  /** Returns the 2-norm. */
  public static double largest(Slice a) {
    return Arrays.stream(valuesOf(a)).max().orElse(0);
  }

  public static double smallest(Slice a) {
    return Arrays.stream(valuesOf(a)).min().orElse(0);
  }

  /** Counts the singular values above an absolute threshold. */
  public int rankAbove(double threshold) {
    return (int) Arrays.stream(values).filter(x -> x > threshold).count();
  }

  /** Returns the numerical rank: the number of singular values above rounding level. */
  public int rank() {
    return values.length == 0 ? 0 : rankAbove(Math.max(u.rows(), v.rows()) * Dense.EPS * values[0]);
  }

  /**
   * Returns the minimum-norm least-squares solution of AX = B, using only the {@code rank} largest
   * singular values.
   */
  public Slice solve(Slice b, int rank) {
    Slice y = Dense.tTimes(Dense.colsOf(u, 0, rank), b);
    Dense.scaleRows(y, Arrays.stream(values).map(x -> 1 / x).toArray());
    return Dense.times(Dense.colsOf(v, 0, rank), y);
  }
}
