package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.addToDiagonal;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.transposeInto;

import dev.poleshift.internal.dense.Lu;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * The doubling's G as UVᵀ. Its rank starts at the number of inputs and doubles at each step, so the
 * first steps need no solve of order n.
 */
final class LowRankFactors {
  /** Beyond this share of the order, the factors cost more than G itself. */
  private static final double WIDEST = 0.45;

  private final Slice left;
  private final Slice right;
  private final int n;
  private int rank;

  /** I + VᵀHU, from the last solve. */
  private Lu core = new Lu(0);

  /** Copies factors that {@link #suit}. */
  LowRankFactors(Slice u, Slice v) {
    n = u.rows();
    rank = u.cols();
    int lastRank = rank;
    while (suit(n, lastRank)) {
      lastRank *= 2;
    }
    left = Slice.zeros(n, lastRank);
    right = Slice.zeros(n, lastRank);
    u().copyFrom(u);
    v().copyFrom(v);
  }

  static boolean suit(int order, int rank) {
    return rank > 0 && rank <= WIDEST * order;
  }

  boolean areThin() {
    return suit(n, rank);
  }

  Slice u() {
    return colsOf(left, 0, rank);
  }

  Slice v() {
    return colsOf(right, 0, rank);
  }

  /** X ← (I + GH)⁻¹X by Woodbury's identity; false if that matrix is singular. */
  boolean solveInPlace(Slice h, Slice x, Slice scratch) {
    Slice weighted = wide(scratch, 0);
    Slice image = wide(scratch, 1);
    Slice small = colsOf(image, 0, rank);
    Blas.dgemm(Op.T, Op.N, 1, v(), h, 0, weighted);
    Blas.dgemm(Op.N, Op.N, 1, weighted, u(), 0, small);
    addToDiagonal(small, 1);
    core = new Lu(rank);
    if (!core.factor(small)) {
      return false;
    }
    Blas.dgemm(Op.N, Op.N, 1, weighted, x, 0, image);
    core.solveInPlace(Op.N, image);
    Blas.dgemm(Op.N, Op.N, -1, u(), image, 1, x);
    return true;
  }

  /** G ← G + A(I + GH)⁻¹GAᵀ, with the H of the last solve. */
  void grow(Slice a, Slice scratch) {
    Slice image = wide(scratch, 0);
    Blas.dgemm(Op.T, Op.T, 1, u(), a, 0, image);
    core.solveInPlace(Op.T, image);
    transposeInto(colsOf(left, rank, rank), image);
    Blas.dgemm(Op.N, Op.N, 1, a, v(), 0, colsOf(right, rank, rank));
    rank *= 2;
  }

  /** Returns one of the two matrices of Vᵀ's shape that a whole square one has room for. */
  private Slice wide(Slice scratch, int which) {
    return Slice.of(scratch.data(), which * rank * n, rank, n, rank);
  }
}
