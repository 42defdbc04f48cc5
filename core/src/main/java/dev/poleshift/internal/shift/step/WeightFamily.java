package dev.poleshift.internal.shift.step;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Mat2;

/**
 * All symmetric q = [q₁ c; c q₂] that solve
 *
 * <pre>
 *   a₁q₁ + a₂q₂ + ρδ det q = Da,      b₁q₁ + b₂q₂ + δ det q = Db
 * </pre>
 *
 * <p>The step reduces to these equations in both continuous and discrete time (docs/method.md).
 * Eliminating det q leaves a line in (q₁, q₂), and along it c² is quadratic. The family starts at a
 * diagonal member, and its parameter v runs to {@link #end} on either side, one side for each sign
 * of c. Reusable.
 */
final class WeightFamily {
  /** Limits the size of the indefinite members, as a multiple of the diagonal member. */
  private static final double INDEFINITE_SIZE_LIMIT = 4;

  private final PairGeometry geometry;
  private double rho;
  private double delta;
  private double d1;
  private double d2;
  private double gap;
  private double curvature;
  private double q1;
  private double q2;
  private double slope;

  /** The value of c² at v = 0. It is zero unless the family has no diagonal member. */
  private double offset;

  private double end;

  WeightFamily(PairGeometry geometry) {
    this.geometry = geometry;
  }

  void prepare(double rho, double delta) {
    this.rho = rho;
    this.delta = delta;
    d1 = rho * geometry.b2 - geometry.a2;
    d2 = geometry.a1 - rho * geometry.b1;
    if (Math.abs(d1) + Math.abs(d2)
        <= Dense.EPS * geometry.a1) { // The two equations coincide; any line will do.
      d1 = Dense.EPS;
      d2 = Dense.EPS;
    }
    gap = Math.max(0, geometry.b1 * d1 + geometry.b2 * d2);
    curvature = delta * d1 * d2;
  }

  /**
   * Finds the positive semidefinite solutions, or the semidefinite matrix that is closest to being
   * one. Returns true if the equations hold within the given rounding errors.
   */
  boolean locate(double da, double db, double toleranceA, double toleranceB) {
    double line = da - rho * db;
    double p1 = line > 0 && d2 > 0 ? line / d2 : 0;
    double p2 = line < 0 && d1 > 0 ? -line / d1 : 0;
    double remainder = Math.max(0, db - geometry.b1 * p1 - geometry.b2 * p2);
    double start = gap + delta * (p1 * d2 + p2 * d1);
    double discriminant = start * start + 4 * curvature * remainder;
    double step =
        remainder == 0
            ? 0
            : discriminant < 0
                ? -start / (2 * curvature)
                : 2 * remainder / (start + Math.sqrt(discriminant));
    step = Math.min(step, d1 < 0 ? p1 / -d1 : d2 < 0 ? p2 / -d2 : step);
    q1 = Math.max(0, p1 + step * d1);
    q2 = Math.max(0, p2 + step * d2);
    slope = Math.max(0, start + 2 * curvature * step);
    offset = 0;
    end = q1 * q2 == 0 || slope == 0 ? 0 : Math.min(q1 * q2 / gap, realEnd());
    double shared = delta * q1 * q2;
    return Math.abs(geometry.a1 * q1 + geometry.a2 * q2 + rho * shared - da) <= toleranceA
        && Math.abs(geometry.b1 * q1 + geometry.b2 * q2 + shared - db) <= toleranceB;
  }

  /**
   * Finds the real solutions, which may be indefinite. Returns false if there are none, even
   * allowing for rounding errors.
   */
  boolean locateIndefinite(double da, double db, double toleranceB) {
    double line = da - rho * db;
    double p1 = Math.abs(d2) >= Math.abs(d1) ? line / d2 : 0;
    double p2 = Math.abs(d2) >= Math.abs(d1) ? 0 : -line / d1;
    double remainder = db - geometry.b1 * p1 - geometry.b2 * p2;
    double start = gap + delta * (p1 * d2 + p2 * d1);
    double discriminant = start * start + 4 * curvature * remainder;
    slope = Math.sqrt(Math.max(0, discriminant));
    double step =
        start > 0 && discriminant >= 0
            ? 2 * remainder / (start + slope)
            : (slope - start) / (2 * curvature);
    q1 = p1 + step * d1;
    q2 = p2 + step * d2;
    offset = discriminant < 0 && curvature > 0 ? -discriminant / (4 * curvature * delta) : 0;
    end =
        Math.min(
            realEnd(),
            INDEFINITE_SIZE_LIMIT * (q1 * q1 + q2 * q2) / Math.max(gap + slope, Dense.EPS));
    return Double.isFinite(step) && (curvature > 0 || discriminant >= 4 * curvature * toleranceB);
  }

  /** Returns the largest |v| of a member. */
  double end() {
    return end;
  }

  void member(double v, Mat2 q) {
    double size = Math.abs(v);
    double c =
        Math.copySign(
            Math.sqrt(Math.max(0, offset + size * (slope + delta * curvature * size))), v);
    q.set(q1 + delta * size * d1, c, c, q2 + delta * size * d2);
  }

  /** Returns det q without cancellation. */
  double det(double v) {
    double det = q1 * q2 - offset - gap * Math.abs(v);
    // The end members have rank one. An exact zero saves one of the two columns of their factor.
    return Math.abs(det) <= 2 * Dense.EPS * q1 * q2 ? 0 : det;
  }

  /**
   * Returns the v that minimizes w₁q₁ + w₂q₂ + w_c·c. That is convex in |v|, with a closed form.
   */
  double minimizer(double w1, double w2, double wc) {
    double rise = delta * (w1 * d1 + w2 * d2);
    double bend = -delta * curvature;
    double root = Math.sqrt(rise * rise + bend * wc * wc);
    double size;
    if (!(root > 0)) {
      size = wc == 0 && rise == 0 ? 0 : end;
    } else if (rise > 0) {
      size = slope * (wc / root) * (wc / (root + rise)) / 2;
    } else {
      size = bend > 0 ? slope * (1 - rise / root) / (2 * bend) : end;
    }
    return Math.copySign(Math.min(size, end), -wc);
  }

  /** Returns the |v| at which c² returns to zero. */
  private double realEnd() {
    return curvature < 0 ? slope / (-delta * curvature) : Double.POSITIVE_INFINITY;
  }
}
