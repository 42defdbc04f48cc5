package dev.poleshift.internal.optim;

import java.util.function.DoubleUnaryOperator;

/** Minimizes a function of one variable on an interval. */
public final class Minimizer {
  private static final double GOLDEN = (3 - Math.sqrt(5)) / 2;
  private static final int MAX_STEPS = 200;

  private Minimizer() {}

  /**
   * Samples the interval, since there may be several local minima, then refines the best sample.
   */
  public static double scan(
      DoubleUnaryOperator f, double low, double high, int intervals, double tolerance) {
    double step = (high - low) / intervals;
    double best = low;
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i <= intervals; i++) {
      double x = i == intervals ? high : low + i * step;
      double value = f.applyAsDouble(x);
      if (value < least) {
        least = value;
        best = x;
      }
    }
    return refine(f, Math.max(low, best - step), best, Math.min(high, best + step), tolerance);
  }

  /**
   * Finds a local minimum from {@code start} by Brent's method (Brent 1973): parabolic
   * interpolation through the best three points, with golden-section steps where that fails. Stops
   * when the bracket is about {@code tolerance} wide.
   */
  public static double refine(
      DoubleUnaryOperator f, double low, double start, double high, double tolerance) {
    double[] x = {start, start, start};
    double value = f.applyAsDouble(start);
    double[] y = {value, value, value};
    double last = 0;
    double beforeLast = 0;
    for (int i = 0; i < MAX_STEPS && Math.max(x[0] - low, high - x[0]) > 2 * tolerance; i++) {
      double near = (x[0] - x[1]) * (y[0] - y[2]);
      double far = (x[0] - x[2]) * (y[0] - y[1]);
      double step = ((x[0] - x[2]) * far - (x[0] - x[1]) * near) / (2 * (near - far));
      double wider = x[0] - low > high - x[0] ? low - x[0] : high - x[0];
      if (Math.abs(step) < Math.abs(beforeLast) / 2 && x[0] + step > low && x[0] + step < high) {
        beforeLast = last;
      } else {
        beforeLast = wider;
        step = GOLDEN * wider;
      }
      last = Math.abs(step) < tolerance ? Math.copySign(tolerance, wider) : step;
      double trial = x[0] + last;
      value = f.applyAsDouble(trial);
      double outer = value < y[0] ? x[0] : trial;
      if ((value < y[0]) == (last > 0)) {
        low = outer;
      } else {
        high = outer;
      }
      int rank =
          value < y[0]
              ? 0
              : value <= y[1] || x[1] == x[0]
                  ? 1
                  : value <= y[2] || x[2] == x[0] || x[2] == x[1] ? 2 : 3;
      for (int k = 2; k >= rank; k--) {
        x[k] = k == rank ? trial : x[k - 1];
        y[k] = k == rank ? value : y[k - 1];
      }
    }
    return x[0];
  }
}
