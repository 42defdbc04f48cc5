package dev.poleshift.internal.lyapunov;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.symmetrize;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.timesT;
import static dev.poleshift.internal.dense.Dense.transposeInto;

import dev.poleshift.internal.dense.SmallSystem;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * Solves AX + XBᵀ = C, or AXBᵀ − X = C in discrete time, for A and B in real Schur form. The
 * problem is halved recursively down to single diagonal blocks (Jonsson and Kågström 2002), so
 * nearly all of the work is done by dgemm.
 */
final class TriangularSylvester {
  private final boolean discrete;
  private final SmallSystem system = new SmallSystem();

  TriangularSylvester(Domain domain) {
    discrete = domain == Domain.DISCRETE;
  }

  /**
   * Returns a row near the middle at which T can be partitioned without splitting a 2x2 block, or 0
   * if T is a single block.
   */
  static int cut(Slice t) {
    int half = t.rows() / 2;
    return half == 0 || t.get(half, half - 1) == 0 ? half : (half + 1) % t.rows();
  }

  /** Overwrites C with X. */
  void solve(Slice a, Slice b, Slice c) {
    int row = cut(a);
    int col = cut(b);
    int m = a.rows();
    int n = b.rows();
    if (row > 0 && (m >= n || col == 0)) {
      Slice bottom = rowsOf(c, row, m - row);
      solve(a.part(row, row, m - row, m - row), b, bottom);
      Blas.dgemm(
          Op.N,
          Op.N,
          -1,
          a.part(0, row, row, m - row),
          discrete ? timesT(bottom, b) : bottom,
          1,
          rowsOf(c, 0, row));
      solve(a.part(0, 0, row, row), b, rowsOf(c, 0, row));
    } else if (col > 0) {
      Slice right = colsOf(c, col, n - col);
      solve(a, b.part(col, col, n - col, n - col), right);
      Blas.dgemm(
          Op.N,
          Op.T,
          -1,
          discrete ? times(a, right) : right,
          b.part(0, col, col, n - col),
          1,
          colsOf(c, 0, col));
      solve(a, b.part(0, 0, col, col), colsOf(c, 0, col));
    } else {
      solveBlocks(a, b, c);
    }
  }

  /** As {@link #solve} with B = A and a symmetric C, in half the work. */
  void solveSymmetric(Slice a, Slice c) {
    int k = cut(a);
    int rest = a.rows() - k;
    if (k == 0) {
      solveBlocks(a, a, c);
      symmetrize(c);
      return;
    }
    Slice a11 = a.part(0, 0, k, k);
    Slice a12 = a.part(0, k, k, rest);
    Slice a22 = a.part(k, k, rest, rest);
    Slice c11 = c.part(0, 0, k, k);
    Slice c12 = c.part(0, k, k, rest);
    Slice c22 = c.part(k, k, rest, rest);
    solveSymmetric(a22, c22);
    Slice coupling = times(a12, c22);
    addTo(c12, -1, discrete ? timesT(coupling, a22) : coupling);
    solve(a11, a22, c12);
    transposeInto(c.part(k, 0, rest, k), c12);
    if (discrete) {
      Blas.dgemm(Op.N, Op.N, 1, a11, c12, 0.5, coupling);
    }
    Blas.dgemm(Op.N, Op.T, -2, discrete ? coupling : c12, a12, 1, c11);
    symmetrize(c11);
    solveSymmetric(a11, c11);
  }

  private void solveBlocks(Slice a, Slice b, Slice c) {
    int m = a.rows();
    int size = m * b.rows();
    system.clear();
    for (int row = 0; row < size; row++) {
      int i = row % m;
      int j = row / m;
      for (int col = 0; col < size; col++) {
        double left = a.get(i, col % m);
        double right = b.get(j, col / m);
        system.add(
            row,
            col,
            discrete
                ? left * right - (row == col ? 1 : 0)
                : (col / m == j ? left : 0) + (col % m == i ? right : 0));
      }
      system.setRight(row, c.get(i, j));
    }
    double[] x = system.solve(size, Double.MIN_NORMAL);
    for (int row = 0; row < size; row++) {
      c.set(row % m, row / m, x[row]);
    }
  }
}
