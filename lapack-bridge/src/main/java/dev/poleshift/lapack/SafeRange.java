package dev.poleshift.lapack;

/** Scales a matrix to avoid overflow and underflow, as LAPACK's drivers do before they iterate. */
final class SafeRange {
  private static final int SAFE_EXPONENT = 400;

  private SafeRange() {}

  /**
   * Scales a matrix by a power of two if its largest entry is outside the safe range, and returns
   * the factor.
   */
  static double scale(Slice a) {
    double largest = a.maxAbs();
    if (contains(largest)) {
      return 1;
    }
    double scale = Math.scalb(1.0, -Math.getExponent(largest));
    a.scale(scale);
    return scale;
  }

  static void unscale(double scale, Slice a) {
    if (scale != 1) {
      a.scale(1 / scale);
    }
  }

  static void unscale(double scale, double[] values, int count) {
    for (int i = 0; i < count && scale != 1; i++) {
      values[i] /= scale;
    }
  }

  static boolean contains(double largest) {
    return largest == 0 || Math.abs(Math.getExponent(largest)) <= SAFE_EXPONENT;
  }
}
