package dev.poleshift.internal.dense;

import dev.poleshift.internal.message.Failures;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.LapackException;
import dev.poleshift.lapack.LinearSystems;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Qr;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Spectral;
import dev.poleshift.lapack.Workspace;
import java.util.Arrays;

/** Factorizations of symmetric matrices, and matrix products whose result is symmetric. */
public final class Symmetric {
  /**
   * After scaling to a unit diagonal, a negative eigenvalue up to this fraction of the largest one
   * counts as rounding error.
   */
  private static final double DEFINITENESS_TOLERANCE = 1e-12;

  private static final int MIN_BLOCKED_ORDER = 256;
  private static final int PANELS = 4;

  private Symmetric() {}

  /**
   * Overwrites A with its lower triangular Cholesky factor L, where A = LLᵀ. Returns false if A is
   * not positive definite; A is then partly overwritten.
   */
  public static boolean cholesky(Slice a, Workspace space) {
    try {
      LinearSystems.dpotrf(a, space);
    } catch (LapackException notDefinite) {
      return false;
    }
    for (int j = 1; j < a.cols(); j++) {
      Arrays.fill(a.data(), a.offset() + j * a.ld(), a.offset() + j * a.ld() + j, 0);
    }
    return true;
  }

  public static boolean isDefinite(Slice a) {
    return cholesky(Failures.requireInRange(a).copy(), new Workspace());
  }

  /** Tells whether A ⪰ 0 up to rounding. */
  public static boolean isSemidefinite(Slice a) {
    return isSemidefinite(a, DEFINITENESS_TOLERANCE);
  }

  public static boolean isSemidefinite(Slice a, double tolerance) {
    return a.maxAbs() == 0
        || cholesky(
            Failures.requireInRange(Dense.shifted(a, tolerance * Dense.norm(a))), new Workspace());
  }

  /** Returns the eigenvalues, smallest first. */
  public static double[] eigenvalues(Slice a) {
    return decompose(a.copy(), false);
  }

  /** Returns the eigenvalues, smallest first, and overwrites A with the eigenvectors. */
  public static double[] diagonalize(Slice a) {
    return decompose(a, true);
  }

  /** Returns F with FFᵀ = A, for A ⪰ 0. The number of columns is the numerical rank of A. */
  public static Slice factor(Slice a) {
    int n = a.rows();
    // Scaling to a unit diagonal preserves the relative accuracy of small rows and columns.
    double[] roots = new double[n];
    double[] inverse = new double[n];
    double floor = Dense.EPS * Dense.EPS * a.maxAbs();
    for (int i = 0; i < n; i++) {
      roots[i] = Dense.powerOfTwo(Math.sqrt(Math.max(a.get(i, i), floor)));
      inverse[i] = 1 / roots[i];
    }
    Slice vectors = a.copy();
    Dense.scaleRows(vectors, inverse);
    Dense.scaleCols(vectors, inverse);
    double[] values = diagonalize(vectors);
    if (n > 0 && values[0] < -DEFINITENESS_TOLERANCE * values[n - 1]) {
      // The small diagonal entries were rounding errors, which the scaling has amplified.
      Arrays.fill(roots, 1);
      vectors.copyFrom(a);
      values = diagonalize(vectors);
    }
    double negligible = n == 0 ? 0 : Dense.EPS * values[n - 1];
    double[] kept = Arrays.stream(values).filter(x -> x > negligible).map(Math::sqrt).toArray();
    Slice factor = Dense.colsOf(vectors, n - kept.length, kept.length).copy();
    Dense.scaleCols(factor, kept);
    Dense.scaleRows(factor, roots);
    return factor;
  }

  private static double[] decompose(Slice a, boolean vectors) {
    double[] values = new double[a.rows()];
    try {
      Spectral.dsyevd(Failures.requireInRange(a), vectors, values, new Workspace());
    } catch (LapackException e) {
      throw Failures.from(e);
    }
    return values;
  }

  /**
   * Returns the lower triangular L with LLᵀ = FFᵀ and no negative diagonal entry, for an F that is
   * square or wide.
   */
  public static Slice triangularFactor(Slice factor) {
    int n = factor.rows();
    Slice qr = Dense.transposed(Failures.requireInRange(factor));
    Qr.dgeqrf(qr, new double[n], new Workspace());
    qr.clearBelow(0);
    Slice lower = Dense.transposed(Dense.rowsOf(qr, 0, n));
    for (int j = 0; j < n; j++) {
      lower.part(j, j, n - j, 1).scale(Math.copySign(1, lower.get(j, j)));
    }
    return lower;
  }

  /**
   * Stores op(X) op(Y), which must be symmetric, in {@code out}. For a large order, only the lower
   * block triangle is computed.
   */
  public static void product(Op opX, Slice x, Op opY, Slice y, Slice out) {
    int n = out.rows();
    if (n < MIN_BLOCKED_ORDER) {
      Blas.dgemm(opX, opY, 1, x, y, 0, out);
      Dense.symmetrize(out);
      return;
    }
    for (int k = 0; k < PANELS; k++) {
      int first = k * n / PANELS;
      int width = (k + 1) * n / PANELS - first;
      Blas.dgemm(
          opX,
          opY,
          1,
          opX == Op.N ? Dense.rowsOf(x, first, n - first) : Dense.colsOf(x, first, n - first),
          opY == Op.N ? Dense.colsOf(y, first, width) : Dense.rowsOf(y, first, width),
          0,
          out.part(first, first, n - first, width));
    }
    Dense.mirrorLower(out);
  }
}
