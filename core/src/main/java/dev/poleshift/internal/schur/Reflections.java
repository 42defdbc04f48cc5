package dev.poleshift.internal.schur;

/**
 * Householder reflections of order 2 or 3, applied to {@code count} short vectors in an array.
 * Vector k starts at {@code start + k * across}, and its entries are {@code along} apart, so the
 * same kernel works on rows and on columns.
 */
final class Reflections {
  /** The reflection I − τvvᵀ with v = (1, v1, v2). */
  static final class Three {
    double tau;
    double v1;
    double v2;

    /** Sets this to the reflection that maps the nonzero vector (x0, x1, x2) to the first axis. */
    void mapToFirstAxis(double x0, double x1, double x2) {
      double length = Math.copySign(Math.sqrt(x0 * x0 + x1 * x1 + x2 * x2), x0);
      double inverse = 1 / (x0 + length);
      tau = (x0 + length) / length;
      v1 = x1 * inverse;
      v2 = x2 * inverse;
    }
  }

  private Reflections() {}

  /** Applies [c s; s −c]. */
  static void apply2(double[] a, int start, int along, int across, int count, double c, double s) {
    for (int k = 0, i = start; k < count; k++, i += across) {
      double x = a[i];
      double y = a[i + along];
      a[i] = c * x + s * y;
      a[i + along] = s * x - c * y;
    }
  }

  static void apply3(double[] a, int start, int along, int across, int count, Three h) {
    double v1 = h.v1;
    double v2 = h.v2;
    double tau = h.tau;
    for (int k = 0, i = start; k < count; k++, i += across) {
      double x0 = a[i];
      double x1 = a[i + along];
      double x2 = a[i + 2 * along];
      double sum = tau * (x0 + v1 * x1 + v2 * x2);
      a[i] = x0 - sum;
      a[i + along] = x1 - sum * v1;
      a[i + 2 * along] = x2 - sum * v2;
    }
  }

  /**
   * Applies {@code first} to entries 0 to 2, then {@code second} to entries 1 to 3, in one pass.
   */
  static void apply4(
      double[] a, int start, int along, int across, int count, Three first, Three second) {
    double u1 = first.v1;
    double u2 = first.v2;
    double uTau = first.tau;
    double v1 = second.v1;
    double v2 = second.v2;
    double vTau = second.tau;
    for (int k = 0, i = start; k < count; k++, i += across) {
      double x0 = a[i];
      double x1 = a[i + along];
      double x2 = a[i + 2 * along];
      double x3 = a[i + 3 * along];
      double sum = uTau * (x0 + u1 * x1 + u2 * x2);
      x1 -= sum * u1;
      x2 -= sum * u2;
      a[i] = x0 - sum;
      sum = vTau * (x1 + v1 * x2 + v2 * x3);
      a[i + along] = x1 - sum;
      a[i + 2 * along] = x2 - sum * v1;
      a[i + 3 * along] = x3 - sum * v2;
    }
  }
}
