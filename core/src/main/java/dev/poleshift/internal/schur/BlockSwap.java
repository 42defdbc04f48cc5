package dev.poleshift.internal.schur;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.SmallSystem;

/**
 * The orthogonal transformation that swaps two adjacent diagonal blocks of [A C; 0 B] (Bai and
 * Demmel 1993). If AX − XB = C, the columns of [−X; I] span the invariant subspace for the
 * eigenvalues of B, and Householder reflections map that subspace to the leading coordinates.
 * Unlike in LAPACK, 2x2 blocks need not be in standard form. Reusable.
 */
final class BlockSwap {
  private final SmallSystem system = new SmallSystem();
  private final Reflections.Three first = new Reflections.Three();
  private final Reflections.Three second = new Reflections.Three();
  private int upper;
  private int lower;
  private double cos;
  private double sin;

  /**
   * Computes the transformation for the blocks of orders {@code upper} and {@code lower} that start
   * at {@code t[corner]}. Returns the largest magnitude in [A C; 0 B].
   */
  double prepare(double[] t, int corner, int ld, int upper, int lower) {
    this.upper = upper;
    this.lower = lower;
    double largest = 0;
    for (int j = 0; j < upper + lower; j++) {
      for (int i = 0; i < upper + lower; i++) {
        double x = Math.abs(t[corner + i + j * ld]);
        largest = x > largest ? x : largest;
      }
    }
    if (upper + lower == 2) {
      double gap = t[corner + 1 + ld] - t[corner];
      double length = Dense.modulus(t[corner + ld], gap);
      cos = length == 0 ? 0 : t[corner + ld] / length;
      sin = length == 0 ? 1 : gap / length;
      return largest;
    }
    double[] x = solveSylvester(t, corner, ld, largest);
    if (upper == 1) {
      // The row (1, X) spans the left invariant subspace of A. It is mapped to the last axis.
      first.mapToFirstAxis(x[1], x[0], 1);
    } else {
      first.mapToFirstAxis(-x[0], -x[1], 1);
    }
    if (upper + lower == 4) {
      double sum = first.tau * (x[2] + first.v1 * x[3]);
      second.mapToFirstAxis(sum * first.v1 - x[3], sum * first.v2, 1);
    }
    return largest;
  }

  /** Applies the transformation to rows or columns, laid out as {@link Reflections} describes. */
  void apply(double[] a, int start, int along, int across, int count) {
    if (upper + lower == 4) {
      Reflections.apply4(a, start, along, across, count, first, second);
    } else if (upper + lower == 2) {
      Reflections.apply2(a, start, along, across, count, cos, sin);
    } else if (upper == 1) {
      Reflections.apply3(a, start + 2 * along, -along, across, count, first);
    } else {
      Reflections.apply3(a, start, along, across, count, first);
    }
  }

  private double[] solveSylvester(double[] t, int corner, int ld, double largest) {
    int b = corner + upper + upper * ld;
    system.clear();
    for (int j = 0; j < lower; j++) {
      for (int i = 0; i < upper; i++) {
        int equation = i + j * upper;
        for (int k = 0; k < upper; k++) {
          system.add(equation, k + j * upper, t[corner + i + k * ld]);
        }
        for (int k = 0; k < lower; k++) {
          system.add(equation, i + k * upper, -t[b + k + j * ld]);
        }
        system.setRight(equation, t[corner + i + (upper + j) * ld]);
      }
    }
    return system.solve(upper * lower, Math.max(Dense.EPS * largest, Double.MIN_NORMAL));
  }
}
