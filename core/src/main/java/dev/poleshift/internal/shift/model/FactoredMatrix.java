package dev.poleshift.internal.shift.model;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.mirrorLower;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.rescaled;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A symmetric matrix stored as base + F diag(signs) Fᵀ and formed only on demand. It is mutable
 * until it becomes part of a result.
 */
public final class FactoredMatrix {
  public double[] signs;
  public @Nullable Slice base;
  public Slice factor;

  private final Buffer inner = new Buffer();

  FactoredMatrix(int n) {
    signs = new double[n];
    factor = Slice.zeros(n, 0);
  }

  public void setSemidefinite(Slice columns) {
    factor = columns;
    signs = new double[columns.cols()];
    Arrays.fill(signs, 1);
  }

  /** Sets this matrix to W · middle · Wᵀ. */
  public void setIndefinite(Slice w, Slice middle) {
    Slice vectors = middle.copy();
    double[] values = Symmetric.diagonalize(vectors);
    scaleCols(vectors, Arrays.stream(values).map(x -> Math.sqrt(Math.abs(x))).toArray());
    factor = times(w, vectors);
    signs = Arrays.stream(values).map(x -> x < 0 ? -1 : 1).toArray();
  }

  public void setSum(List<FactoredMatrix> parts) {
    factor =
        beside(
            Stream.concat(Stream.of(factor), parts.stream().map(part -> part.factor))
                .toArray(Slice[]::new));
    signs =
        parts.stream()
            .flatMapToDouble(part -> Arrays.stream(part.signs, 0, part.factor.cols()))
            .toArray();
  }

  public boolean isSemidefinite() {
    if (!hasNegativePart()) {
      return true;
    }
    // Each state is scaled to the size of its own terms, so that large units cannot hide a negative
    // part.
    double[] scales =
        IntStream.range(0, factor.rows())
            .mapToDouble(
                i ->
                    1
                        / powerOfTwo(
                            norm(rowsOf(factor, i, 1))
                                + (base == null ? 0 : Math.sqrt(Math.abs(base.get(i, i))))))
            .toArray();
    return Symmetric.isSemidefinite(rescaled(scales, formed(), scales, 1));
  }

  /** Computes out ← this · P. */
  public void apply(Slice p, Slice out) {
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
  public void form(Slice out) {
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

  public Slice formed() {
    Slice out = Slice.zeros(factor.rows(), factor.rows());
    form(out);
    return out;
  }

  /** Returns G with GGᵀ = this and no zero column. The matrix must be positive semidefinite. */
  public Slice semidefiniteFactor() {
    if (!isSemidefinite()) {
      throw new IllegalStateException(
          "the matrix is indefinite, so it has no factor G with G G' equal to it; use the full"
              + " matrix instead");
    }
    return base != null || hasNegativePart() ? Symmetric.factor(formed()) : factor;
  }
}
