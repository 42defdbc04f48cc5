package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.addToDiagonal;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.transposeInto;

import dev.poleshift.internal.dense.Lu;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * The matrix G of the doubling algorithm in the factored form UVᵀ. The rank starts at the number of
 * inputs and doubles at each step, so the first steps need no linear system of order n.
 */
final class LowRankFactors {
  /** If the rank exceeds this fraction of the order, the factors cost more than G itself. */
  private static final double MAX_RANK_RATIO = 0.45;

  private final Slice left;
  private final Slice right;
  private final int n;
  private int rank;

  /** The LU factors of I + VᵀHU from the last solve. */
  private Lu capacitance = new Lu(0);

  /** Copies U and V, whose dimensions must satisfy {@link #areEfficient}. */
  LowRankFactors(Slice u, Slice v) {
    n = u.rows();
    rank = u.cols();
    int lastRank = rank;
    while (areEfficient(n, lastRank)) {
      lastRank *= 2;
    }
    left = Slice.zeros(n, lastRank);
    right = Slice.zeros(n, lastRank);
    u().copyFrom(u);
    v().copyFrom(v);
  }

  static boolean areEfficient(int order, int rank) {
    return rank > 0 && rank <= MAX_RANK_RATIO * order;
  }

  boolean isLowRank() {
    return areEfficient(n, rank);
  }

  Slice u() {
    return colsOf(left, 0, rank);
  }

  Slice v() {
    return colsOf(right, 0, rank);
  }

  /**
   * Overwrites X with (I + GH)⁻¹X by the Woodbury identity. Returns false if I + GH is singular.
   */
  boolean solveInPlace(Slice h, Slice x, Slice scratch) {
    Slice weighted = scratchBlock(scratch, 0);
    Slice image = scratchBlock(scratch, 1);
    Slice small = colsOf(image, 0, rank);
    Blas.dgemm(Op.T, Op.N, 1, v(), h, 0, weighted);
    Blas.dgemm(Op.N, Op.N, 1, weighted, u(), 0, small);
    addToDiagonal(small, 1);
    capacitance = new Lu(rank);
    if (!capacitance.factor(small)) {
      return false;
    }
    Blas.dgemm(Op.N, Op.N, 1, weighted, x, 0, image);
    capacitance.solveInPlace(Op.N, image);
    Blas.dgemm(Op.N, Op.N, -1, u(), image, 1, x);
    return true;
  }

  /** G ← G + A(I + GH)⁻¹GAᵀ, with the H of the last solve. */
  void grow(Slice a, Slice scratch) {
    Slice image = scratchBlock(scratch, 0);
    Blas.dgemm(Op.T, Op.T, 1, u(), a, 0, image);
    capacitance.solveInPlace(Op.T, image);
    transposeInto(colsOf(left, rank, rank), image);
    Blas.dgemm(Op.N, Op.N, 1, a, v(), 0, colsOf(right, rank, rank));
    rank *= 2;
  }

  /** Returns the first or second block of the shape of Vᵀ in a contiguous n by n scratch matrix. */
  private Slice scratchBlock(Slice scratch, int which) {
    return Slice.of(scratch.data(), which * rank * n, rank, n, rank);
  }
}
