package dev.poleshift.internal.shift.step;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Mat2;

/** A symmetric 2x2 matrix stored as F diag(±1) Fᵀ. Reusable. */
public final class SignedFactor {
  public final Mat2 columns = new Mat2();
  public double firstSign;
  public double secondSign;

  public void set(double value) {
    set(1, 0, 0, 1, value, 0);
  }

  /** Pivots on the larger diagonal entry, so that a graded matrix keeps its relative accuracy. */
  void set(Mat2 m, double det) {
    if (2 * Math.max(Math.abs(m.a), Math.abs(m.d))
        <= Math.abs(m.b)) { // There is no safe pivot: the matrix is indefinite or zero.
      double radius = Dense.modulus((m.a - m.d) / 2, m.b);
      columns.setEigenvectors(m.a, m.b, m.d);
      set(
          columns.a,
          columns.b,
          columns.c,
          columns.d,
          m.trace() / 2 + radius,
          m.trace() / 2 - radius);
    } else if (Math.abs(m.a) >= Math.abs(m.d)) {
      set(1, 0, m.b / m.a, 1, m.a, det / m.a);
    } else {
      set(m.b / m.d, 1, 1, 0, m.d, det / m.d);
    }
  }

  /** Removes the negative terms. Use it only where they can only be rounding errors. */
  void dropNegative() {
    columns.scaleCols(firstSign < 0 ? 0 : 1, secondSign < 0 ? 0 : 1);
    firstSign = 1;
    secondSign = 1;
  }

  void product(Mat2 out) {
    out.set(columns).scaleCols(firstSign, secondSign).timesT(columns).symmetrize();
  }

  private void set(double a, double b, double c, double d, double first, double second) {
    columns.set(a, b, c, d).scaleCols(Math.sqrt(Math.abs(first)), Math.sqrt(Math.abs(second)));
    firstSign = first < 0 ? -1 : 1;
    secondSign = second < 0 ? -1 : 1;
  }
}
