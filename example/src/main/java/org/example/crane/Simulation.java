package org.example.crane;

import dev.poleshift.Lapack;
import dev.poleshift.shift.ReusableShift;
import java.util.Locale;

/**
 * Moves a swinging load to its target position, with an LQ regulator that is redesigned at each
 * time step.
 */
public final class Simulation {
  private static final double TIME_STEP = 1e-3;
  private static final double DAMPING_RATIO = 0.6;
  private static final double SETTLING_TOLERANCE = 1e-2;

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
    int steps = (int) Math.round(Crane.TRAVEL_SECONDS / TIME_STEP);
    double largestPoleError = 0;
    for (int step = 0; step < steps; step++) {
      double time = step * TIME_STEP;
      Crane.linearize(time, a, b);
      // The pendulum mode keeps its frequency of oscillation and gets the damping ratio above.
      // The trolley gets two slower real poles.
      double frequency = Math.sqrt(Crane.GRAVITY / Crane.length(time));
      real[0] = -frequency * DAMPING_RATIO / Math.sqrt(1 - DAMPING_RATIO * DAMPING_RATIO);
      real[1] = real[0];
      imag[0] = frequency;
      imag[1] = -frequency;
      real[2] = -0.3 * frequency;
      real[3] = -0.4 * frequency;
      designer.solve(a, b, r, real, imag, k);
      largestPoleError = Math.max(largestPoleError, designer.poleError());
      Crane.advance(x, -(k[0] * x[0] + k[1] * x[1] + k[2] * x[2] + k[3] * x[3]), time, TIME_STEP);
    }
    System.out.printf(
        Locale.ROOT,
        "LAPACK %s%n%d designs, largest relative pole error %.1e; final position error %.1e m,"
            + " final rope angle %.1e rad%n",
        Lapack.description(),
        steps,
        largestPoleError,
        x[0],
        x[2]);
    if (!(Math.hypot(x[0], x[2]) < SETTLING_TOLERANCE)) {
      throw new IllegalStateException(
          "the load did not settle at its target position; choose faster poles or a longer"
              + " simulation");
    }
  }
}
