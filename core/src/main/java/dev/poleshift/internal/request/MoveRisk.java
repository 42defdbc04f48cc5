package dev.poleshift.internal.request;

/**
 * Whether an LQ step can move a + bi to x + yi, judged from the poles alone. The regions are those
 * of Cigler and Kučera (2009), with b, y ≥ 0.
 */
final class MoveRisk {
  /** Reachable whatever the inputs are. */
  static final int NONE = 0;

  /** Reachable for some inputs. */
  static final int SOME = 1;

  static final int CERTAIN = 2;

  /** Targets are often on the edge of a region, as a mirror image is. */
  static final double EDGE = 1e-8;

  private MoveRisk() {}

  static int pairToPair(double a, double b, double x, double y, boolean oneInput) {
    double slack = EDGE * (x * x + y * y);
    if (x * x - a * a + slack < Math.abs(y * y - b * b)) {
      return CERTAIN;
    }
    if (oneInput || Math.abs(y * y - b * b) <= slack) {
      return NONE;
    }
    return y < b && Math.sqrt(x * x + b * b) - Math.sqrt(a * a + b * b) >= Math.sqrt(b * b - y * y)
        ? NONE
        : SOME;
  }

  /** In discrete time b and y differ where the two poles differ in sign. */
  static int realToReal(double a, double b, double x, double y) {
    return b == y && Math.abs(x) >= (1 - EDGE) * Math.abs(a) ? NONE : CERTAIN;
  }

  /**
   * For one half of a step between a pair and two real poles; the other half may make up for it.
   */
  static int half(double a, double b, double x, double y) {
    return x * x - a * a >= Math.abs(y * y - b * b) ? NONE : SOME;
  }
}
