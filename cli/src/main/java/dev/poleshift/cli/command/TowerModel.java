package dev.poleshift.cli.command;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;

/**
 * A shear model of a tapering tower. The states are each storey's displacement, then its velocity;
 * the inputs are forces of active braces between a storey and the one below.
 */
final class TowerModel {
  static final int STOREYS = 120;
  private static final int[] BRACED_STOREYS = {0, 7, 18, 31, 47, 66, 88, 109};

  /** Masses are in 1000 t and stiffnesses in MN/m, so forces are in MN. */
  private static final double BASE_MASS = 2.4;

  private static final double BASE_STIFFNESS = 9000;
  private static final double TAPER = 0.5;

  /** The Rayleigh damping coefficients of the mass matrix and of the stiffness matrix. */
  private static final double MASS_DAMPING = 0.01;

  private static final double STIFFNESS_DAMPING = 0.0012;

  private TowerModel() {}

  static StateSpace plant() {
    int n = STOREYS;
    double[][] a = new double[2 * n][2 * n];
    double[][] b = new double[2 * n][BRACED_STOREYS.length];
    for (int i = 0; i < n; i++) {
      a[i][n + i] = 1;
      a[n + i][n + i] -= MASS_DAMPING;
      double spring = BASE_STIFFNESS * taper(i) * taper(i);
      addCoupling(a, i, i, -spring);
      if (i > 0) {
        addCoupling(a, i, i - 1, spring);
        addCoupling(a, i - 1, i, spring);
        addCoupling(a, i - 1, i - 1, -spring);
      }
    }
    for (int j = 0; j < BRACED_STOREYS.length; j++) {
      int storey = BRACED_STOREYS[j];
      b[n + storey][j] = 1 / mass(storey);
      if (storey > 0) {
        b[n + storey - 1][j] = -1 / mass(storey - 1);
      }
    }
    return StateSpace.of(Matrix.of(a), Matrix.of(b));
  }

  private static void addCoupling(double[][] a, int storey, int other, double stiffness) {
    a[STOREYS + storey][other] += stiffness / mass(storey);
    a[STOREYS + storey][STOREYS + other] += STIFFNESS_DAMPING * stiffness / mass(storey);
  }

  private static double mass(int storey) {
    return BASE_MASS * taper(storey);
  }

  private static double taper(int storey) {
    return 1 - TAPER * storey / STOREYS;
  }
}
