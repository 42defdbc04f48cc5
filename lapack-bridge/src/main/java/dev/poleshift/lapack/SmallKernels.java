package dev.poleshift.lapack;

/**
 * Kernels in plain Java, for operands so small that a native call would cost more than the
 * computation. The callers must check the arguments.
 */
final class SmallKernels {
  /** A matrix product with at most this many multiplications is computed in Java. */
  static final long PRODUCT_LIMIT = 256;

  /**
   * The limit for factorizations and triangular solves. It is higher because OpenBLAS acquires a
   * lock and a buffer for each of them.
   */
  static final long SOLVE_LIMIT = 1000;

  private SmallKernels() {}

  static void multiply(Op opA, Op opB, double alpha, Slice a, Slice b, double beta, Slice c) {
    double[] x = a.data();
    double[] y = b.data();
    double[] z = c.data();
    int aRowStride = opA == Op.N ? 1 : a.ld();
    int aColumnStride = opA == Op.N ? a.ld() : 1;
    int bRowStride = opB == Op.N ? 1 : b.ld();
    int bColumnStride = opB == Op.N ? b.ld() : 1;
    int inner = opA.cols(a);
    for (int j = 0; j < c.cols(); j++) {
      // Computing two rows together reuses the entries of B and halves the loop overhead.
      for (int i = 0; i < c.rows(); i += 2) {
        int next = i + 1 < c.rows() ? 1 : 0;
        double first = 0;
        double second = 0;
        for (int k = 0, p = a.offset() + i * aRowStride, q = b.offset() + j * bColumnStride;
            k < inner;
            k++, p += aColumnStride, q += bRowStride) {
          first += x[p] * y[q];
          second += x[p + next * aRowStride] * y[q];
        }
        int at = c.offset() + i + j * c.ld();
        double other = beta == 0 ? alpha * second : alpha * second + beta * z[at + next];
        z[at] = beta == 0 ? alpha * first : alpha * first + beta * z[at];
        z[at + next] = other;
      }
    }
  }

  /**
   * Solves op(T)x = b for a triangular T. The right-hand sides are the columns of B, or its rows if
   * {@code byRows} is true.
   */
  static void solve(Op op, Slice t, boolean lower, boolean unit, Slice b, boolean byRows) {
    double[] m = t.data();
    double[] x = b.data();
    int n = t.rows();
    int rowStride = op == Op.N ? 1 : t.ld();
    int columnStride = op == Op.N ? t.ld() : 1;
    int entryStride = byRows ? b.ld() : 1;
    int vectorStride = byRows ? 1 : b.ld();
    int count = byRows ? b.rows() : b.cols();
    boolean forward = lower == (op == Op.N);
    for (int step = 0; step < n; step++) {
      int i = forward ? step : n - 1 - step;
      int firstSolved = forward ? 0 : i + 1;
      double pivot = unit ? 1 : m[t.offset() + i + i * t.ld()];
      for (int v = 0, start = b.offset(); v < count; v++, start += vectorStride) {
        double sum = x[start + i * entryStride];
        for (int k = 0,
                p = t.offset() + i * rowStride + firstSolved * columnStride,
                q = start + firstSolved * entryStride;
            k < step;
            k++, p += columnStride, q += entryStride) {
          sum -= m[p] * x[q];
        }
        x[start + i * entryStride] = sum / pivot;
      }
    }
  }

  /**
   * Factors PA = LU, with pivots counted from 1. Returns the position of the first zero pivot, also
   * counted from 1, or 0 if there is none.
   */
  static int factorLu(Slice a, int[] pivots) {
    double[] m = a.data();
    int n = a.rows();
    for (int k = 0; k < n; k++) {
      int column = a.offset() + k * a.ld();
      int pivotRow = k;
      for (int i = k + 1; i < n; i++) {
        pivotRow = Math.abs(m[column + i]) > Math.abs(m[column + pivotRow]) ? i : pivotRow;
      }
      pivots[k] = pivotRow + 1;
      swapRows(a, k, pivotRow);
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
      swapRows(b, k, pivots[k] - 1);
    }
    solve(op, lu, /* lower= */ op == Op.N, /* unit= */ op == Op.N, b, false);
    solve(op, lu, /* lower= */ op != Op.N, /* unit= */ op != Op.N, b, false);
    for (int k = lu.rows() - 1; op != Op.N && k >= 0; k--) {
      swapRows(b, k, pivots[k] - 1);
    }
  }

  /**
   * Factors A = LLᵀ in its lower triangle. Returns the order of the first leading principal minor
   * that is not positive, or 0 if there is none.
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

  private static void swapRows(Slice a, int one, int other) {
    double[] m = a.data();
    for (int j = 0, column = a.offset(); one != other && j < a.cols(); j++, column += a.ld()) {
      double saved = m[column + one];
      m[column + one] = m[column + other];
      m[column + other] = saved;
    }
  }
}
