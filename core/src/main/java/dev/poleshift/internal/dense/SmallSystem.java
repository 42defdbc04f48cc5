package dev.poleshift.internal.dense;

import java.util.Arrays;

/**
 * A linear system of at most four equations, such as the Sylvester equation for two diagonal blocks
 * of real Schur forms. Reusable.
 */
public final class SmallSystem {
  private static final int WIDTH = 5;
  private static final int RIGHT = 4;

  private final double[] rows = new double[4 * WIDTH];
  private final double[] solution = new double[4];

  public void clear() {
    Arrays.fill(rows, 0);
  }

  public void add(int row, int col, double value) {
    rows[row * WIDTH + col] += value;
  }

  public void setRight(int row, double value) {
    rows[row * WIDTH + RIGHT] = value;
  }

  /**
   * Solves the system by Gaussian elimination with partial pivoting. A pivot of smaller magnitude
   * than {@code minPivot} is replaced with that value. The next call overwrites the returned array.
   */
  public double[] solve(int size, double minPivot) {
    double[] a = rows;
    for (int k = 0; k < size; k++) {
      int top = k * WIDTH;
      int best = top;
      for (int i = top + WIDTH; i < size * WIDTH; i += WIDTH) {
        best = Math.abs(a[i + k]) > Math.abs(a[best + k]) ? i : best;
      }
      for (int j = k; j < WIDTH; j++) {
        double x = a[best + j];
        a[best + j] = a[top + j];
        a[top + j] = x;
      }
      double inverse = 1 / (Math.abs(a[top + k]) < minPivot ? minPivot : a[top + k]);
      a[top + k] = inverse;
      for (int i = top + WIDTH; i < size * WIDTH; i += WIDTH) {
        double factor = a[i + k] * inverse;
        for (int j = k + 1; j < WIDTH; j++) {
          a[i + j] -= factor * a[top + j];
        }
      }
    }
    for (int k = size - 1; k >= 0; k--) {
      double sum = a[k * WIDTH + RIGHT];
      for (int j = k + 1; j < size; j++) {
        sum -= a[k * WIDTH + j] * solution[j];
      }
      solution[k] = sum * a[k * WIDTH + k];
    }
    return solution;
  }
}
