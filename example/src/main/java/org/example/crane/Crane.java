package org.example.crane;

/**
 * A gantry crane whose rope is paid out as it travels. The state is the trolley's position and
 * speed, then the rope's angle and its rate. The input is the trolley's acceleration.
 */
final class Crane {
  static final double GRAVITY = 9.81;
  static final double TRAVEL_SECONDS = 30;
  private static final double FIRST_LENGTH = 2;
  private static final double PAYOUT = 0.3;

  private Crane() {}

  static double length(double time) {
    return FIRST_LENGTH + PAYOUT * time;
  }

  /** Fills A and B, by columns, for small angles at this moment. */
  static void linearize(double time, double[] a, double[] b) {
    a[4] = 1;
    a[11] = -GRAVITY / length(time);
    a[14] = 1;
    a[15] = -2 * PAYOUT / length(time);
    b[1] = 1;
    b[3] = -1 / length(time);
  }

  /** Advances the nonlinear model by one step of the semi-implicit Euler method. */
  static void advance(double[] x, double acceleration, double time, double step) {
    x[1] += step * acceleration;
    x[3] -=
        step
            * (GRAVITY * Math.sin(x[2]) + acceleration * Math.cos(x[2]) + 2 * PAYOUT * x[3])
            / length(time);
    x[0] += step * x[1];
    x[2] += step * x[3];
  }
}
