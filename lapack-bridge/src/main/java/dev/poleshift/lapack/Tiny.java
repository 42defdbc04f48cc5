package dev.poleshift.lapack;

/**
 * Kernels in plain Java, for operands so small that a native call would cost more than the work.
 * Callers check the arguments.
 */
final class Tiny {
  /** Up to this many multiplications a product stays in Java. */
  static final long PRODUCT = 256;

  /**
   * OpenBLAS takes a lock and a buffer for each factorization or solve, so for those the limit is
   * higher.
   */
  static final long SOLVE = 1000;

  private Tiny() {}

  static void multiply(Op opA, Op opB, double alpha, Slice a, Slice b, double beta, Slice c) {
    double[] x = a.data();
    double[] y = b.data();
    double[] z = c.data();
    int aDown = opA == Op.N ? 1 : a.ld();
    int aAcross = opA == Op.N ? a.ld() : 1;
    int bDown = opB == Op.N ? 1 : b.ld();
    int bAcross = opB == Op.N ? b.ld() : 1;
    int inner = opA.cols(a);
    for (int j = 0; j < c.cols(); j++) {
      // Two rows at a time share the loads of B, and halve the cost of setting up so short a loop.
      for (int i = 0; i < c.rows(); i += 2) {
        int next = i + 1 < c.rows() ? 1 : 0;
        double first = 0;
        double second = 0;
        for (int k = 0, p = a.offset() + i * aDown, q = b.offset() + j * bAcross;
            k < inner;
            k++, p += aAcross, q += bDown) {
          first += x[p] * y[q];
          second += x[p + next * aDown] * y[q];
        }
        int at = c.offset() + i + j * c.ld();
        double other = beta == 0 ? alpha * second : alpha * second + beta * z[at + next];
        z[at] = beta == 0 ? alpha * first : alpha * first + beta * z[at];
        z[at + next] = other;
      }
    }
  }

  /**
   * Solves with one triangle of op(T): for the columns of B, or with {@code byRows} for its rows.
   */
  static void solve(Op op, Slice t, boolean lower, boolean unit, Slice b, boolean byRows) {
    double[] m = t.data();
    double[] x = b.data();
    int n = t.rows();
    int down = op == Op.N ? 1 : t.ld();
    int across = op == Op.N ? t.ld() : 1;
    int along = byRows ? b.ld() : 1;
    int between = byRows ? 1 : b.ld();
    int count = byRows ? b.rows() : b.cols();
    boolean forward = lower == (op == Op.N);
    for (int step = 0; step < n; step++) {
      int i = forward ? step : n - 1 - step;
      int known = forward ? 0 : i + 1;
      double pivot = unit ? 1 : m[t.offset() + i + i * t.ld()];
      for (int v = 0, start = b.offset(); v < count; v++, start += between) {
        double sum = x[start + i * along];
        for (int k = 0, p = t.offset() + i * down + known * across, q = start + known * along;
            k < step;
            k++, p += across, q += along) {
          sum -= m[p] * x[q];
        }
        x[start + i * along] = sum / pivot;
      }
    }
  }

  /**
   * Factors PA = LU, with pivots counted from 1. Returns the place of the first zero pivot,
   * likewise, or 0.
   */
  static int factorLu(Slice a, int[] pivots) {
    double[] m = a.data();
    int n = a.rows();
    for (int k = 0; k < n; k++) {
      int column = a.offset() + k * a.ld();
      int best = k;
      for (int i = k + 1; i < n; i++) {
        best = Math.abs(m[column + i]) > Math.abs(m[column + best]) ? i : best;
      }
      pivots[k] = best + 1;
      exchangeRows(a, k, best);
      if (m[column + k] == 0) {
        return k + 1;
      }
      for (int i = k + 1; i < n; i++) {
        m[column + i] /= m[column + k];
      }
      for (int other = column + a.ld(), j = k + 1; j < n; j++, other += a.ld()) {
        for (int i = k + 1; i < n; i++) {
          m[other + i] -= m[column + i] * m[other + k];
        }
      }
    }
    return 0;
  }

  static void solveLu(Op op, Slice lu, int[] pivots, Slice b) {
    for (int k = 0; op == Op.N && k < lu.rows(); k++) {
      exchangeRows(b, k, pivots[k] - 1);
    }
    solve(op, lu, /* lower= */ op == Op.N, /* unit= */ op == Op.N, b, false);
    solve(op, lu, /* lower= */ op != Op.N, /* unit= */ op != Op.N, b, false);
    for (int k = lu.rows() - 1; op != Op.N && k >= 0; k--) {
      exchangeRows(b, k, pivots[k] - 1);
    }
  }

  /**
   * Factors A = LLᵀ in its lower triangle. Returns the order of the first minor that is not
   * positive, or 0.
   */
  static int factorCholesky(Slice a) {
    for (int j = 0; j < a.rows(); j++) {
      for (int i = j; i < a.rows(); i++) {
        double sum = a.get(i, j);
        for (int k = 0; k < j; k++) {
          sum -= a.get(i, k) * a.get(j, k);
        }
        if (i == j && !(sum > 0)) {
          return j + 1;
        }
        a.set(i, j, i == j ? Math.sqrt(sum) : sum / a.get(j, j));
      }
    }
    return 0;
  }

  private static void exchangeRows(Slice a, int one, int other) {
    double[] m = a.data();
    for (int j = 0, column = a.offset(); one != other && j < a.cols(); j++, column += a.ld()) {
      double kept = m[column + one];
      m[column + one] = m[column + other];
      m[column + other] = kept;
    }
  }
}
