package dev.poleshift.internal.request;

/**
 * Rates the risk that no LQ step can move the pole a + bi to x + yi, using only the poles and not
 * B. The reachable regions are those of Cigler and Kučera (2009), with b, y ≥ 0.
 */
final class MoveRisk {
  /** The target is reachable for every B that makes the block controllable. */
  static final int NONE = 0;

  /** Whether the target is reachable depends on B. */
  static final int SOME = 1;

  /** The target is not reachable for any B. */
  static final int CERTAIN = 2;

  /**
   * A relative tolerance, needed because targets such as mirror images lie exactly on the boundary
   * of the region.
   */
  static final double BOUNDARY_TOLERANCE = 1e-8;

  private MoveRisk() {}

  static int pairToPair(double a, double b, double x, double y, boolean oneInput) {
    double tolerance = BOUNDARY_TOLERANCE * (x * x + y * y);
    if (x * x - a * a + tolerance < Math.abs(y * y - b * b)) {
      return CERTAIN;
    }
    if (oneInput || Math.abs(y * y - b * b) <= tolerance) {
      return NONE;
    }
    return y < b && Math.sqrt(x * x + b * b) - Math.sqrt(a * a + b * b) >= Math.sqrt(b * b - y * y)
        ? NONE
        : SOME;
  }

  /**
   * Rates a move between real poles. In discrete time b and y are angles, so they differ if the
   * pole and the target have opposite signs.
   */
  static int realToReal(double a, double b, double x, double y) {
    return b == y && Math.abs(x) >= (1 - BOUNDARY_TOLERANCE) * Math.abs(a) ? NONE : CERTAIN;
  }

  /**
   * Rates the move of one pole in a step between a complex pair and two real poles. Failure is
   * never certain, because the move of the other pole may compensate.
   */
  static int singlePole(double a, double b, double x, double y) {
    return x * x - a * a >= Math.abs(y * y - b * b) ? NONE : SOME;
  }
}
