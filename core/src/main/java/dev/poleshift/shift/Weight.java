package dev.poleshift.shift;

import static dev.poleshift.internal.Dense.addTo;
import static dev.poleshift.internal.Dense.mirrorLower;
import static dev.poleshift.internal.Dense.scaleCols;
import static dev.poleshift.internal.Dense.scaleRows;

import dev.poleshift.internal.Buffer;
import dev.poleshift.internal.Symmetric;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import org.jspecify.annotations.Nullable;

/**
 * A symmetric matrix as base + F diag(signs) Fᵀ, formed only on demand. Mutable until a result
 * takes it.
 */
final class Weight {
  final double[] signs;
  @Nullable Slice base;
  Slice factor;

  private final Buffer inner = new Buffer();

  Weight(int n) {
    signs = new double[n];
    factor = Slice.zeros(n, 0);
  }

  /** out ← this · P. */
  void apply(Slice p, Slice out) {
    Slice middle = inner.shaped(factor.cols(), p.cols());
    Blas.dgemm(Op.T, Op.N, 1, factor, p, 0, middle);
    scaleRows(middle, signs);
    Blas.dgemm(Op.N, Op.N, 1, factor, middle, 0, out);
    if (base != null) {
      Blas.dgemm(Op.N, Op.N, 1, base, p, 1, out);
    }
  }

  boolean hasNegativePart() {
    for (int j = 0; j < factor.cols(); j++) {
      if (signs[j] < 0) {
        return true;
      }
    }
    return false;
  }

  /** Forms the matrix, exactly symmetric. */
  void form(Slice out) {
    if (hasNegativePart()) {
      Slice signed = factor.copy();
      scaleCols(signed, signs);
      Blas.dgemm(Op.N, Op.T, 1, signed, factor, 0, out);
    } else {
      Blas.dsyrk(Op.N, 1, factor, 0, out);
    }
    if (base != null) {
      addTo(out, 1, base);
    }
    mirrorLower(out);
  }

  Slice formed() {
    Slice out = Slice.zeros(factor.rows(), factor.rows());
    form(out);
    return out;
  }

  /** Returns G with GGᵀ = this and no zero column, for a semidefinite matrix. */
  Slice semidefiniteFactor() {
    return base != null || hasNegativePart() ? Symmetric.factor(formed()) : factor;
  }
}
