package org.example.crane;

import dev.poleshift.Lapack;
import dev.poleshift.shift.ReusableShift;
import java.util.Locale;

/** Moves a swinging load to its place, with an LQ regulator that is designed again at each step. */
public final class Simulation {
  private static final double STEP = 1e-3;
  private static final double DAMPING = 0.6;
  private static final double AT_REST = 1e-2;

  private Simulation() {}

  public static void main(String[] args) {
    ReusableShift designer = ReusableShift.continuous(4, 1);
    double[] a = new double[16];
    double[] b = new double[4];
    double[] r = {1};
    double[] real = new double[4];
    double[] imag = new double[4];
    double[] k = new double[4];
    double[] x = {-5, 0, 0.4, 0};
    int steps = (int) Math.round(Crane.TRAVEL_SECONDS / STEP);
    double worst = 0;
    for (int step = 0; step < steps; step++) {
      double time = step * STEP;
      Crane.linearize(time, a, b);
      // The swing keeps its frequency and gains damping; the trolley gets two slower real poles.
      double swing = Math.sqrt(Crane.GRAVITY / Crane.length(time));
      real[0] = -swing * DAMPING / Math.sqrt(1 - DAMPING * DAMPING);
      real[1] = real[0];
      imag[0] = swing;
      imag[1] = -swing;
      real[2] = -0.3 * swing;
      real[3] = -0.4 * swing;
      designer.solve(a, b, r, real, imag, k);
      worst = Math.max(worst, designer.poleError());
      Crane.advance(x, -(k[0] * x[0] + k[1] * x[1] + k[2] * x[2] + k[3] * x[3]), time, STEP);
    }
    System.out.printf(
        Locale.ROOT,
        "LAPACK %s%n%d designs, worst pole error %.1e; the load ends %.1e m and %.1e rad from"
            + " rest%n",
        Lapack.description(),
        steps,
        worst,
        x[0],
        x[2]);
    if (!(Math.hypot(x[0], x[2]) < AT_REST)) {
      throw new IllegalStateException("the load did not come to rest");
    }
  }
}
