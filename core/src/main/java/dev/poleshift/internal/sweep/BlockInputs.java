package dev.poleshift.internal.sweep;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;

/**
 * The two rows of B that belong to a block, multiplied by a rotation Jᵀ that makes them orthogonal,
 * with the longer (strong) row first. In these coordinates BBᵀ is diagonal, and the shorter (weak)
 * row keeps its relative accuracy. Reusable.
 */
public final class BlockInputs {
  /** A second pass makes the rows orthogonal to working precision even if one is much shorter. */
  private static final int PASSES = 2;

  public final Mat2 rotation = new Mat2();

  /** The block in the rotated coordinates: JᵀTJ. */
  public final Mat2 t = new Mat2();

  /** The rotated rows, transposed: m by 2. */
  public final Slice rows;

  public double strong;
  public double weak;

  private final Mat2 passRotation = new Mat2();

  public BlockInputs(int inputCount) {
    rows = Slice.zeros(inputCount, 2);
  }

  public void decompose(Mat2 block, Slice inputs) {
    rows.copyFrom(inputs);
    rotation.setDiagonal(1, 1);
    for (int pass = 0; pass < PASSES; pass++) {
      passRotation.setEigenvectors(dot(0, 0), dot(0, 1), dot(1, 1));
      rotation.times(passRotation);
      combine(rows, passRotation, rows);
    }
    strong = Math.sqrt(dot(0, 0));
    weak = Math.sqrt(dot(1, 1));
    if (weak <= 2 * Dense.EPS * strong) {
      weak = 0;
      Arrays.fill(rows.data(), rows.rows(), 2 * rows.rows(), 0);
    }
    t.set(block).times(rotation).leftTimesT(rotation);
  }

  /**
   * Returns a controllability measure for the state of the weak row. The inputs act on that state
   * either directly or through its coupling to the state of the strong row.
   */
  public double weakControllability(double frequencyScale) {
    return t.c == 0 ? weak : Math.max(weak, strong * Math.min(1, Math.abs(t.c) / frequencyScale));
  }

  /** Stores source · M in target. Both are contiguous with two columns, and may be the same. */
  public static void combine(Slice source, Mat2 m, Slice target) {
    double[] from = source.data();
    double[] to = target.data();
    for (int i = 0, rows = source.rows(); i < rows; i++) {
      double x = from[i];
      double y = from[i + rows];
      to[i] = x * m.a + y * m.c;
      to[i + rows] = x * m.b + y * m.d;
    }
  }

  private double dot(int first, int second) {
    double[] data = rows.data();
    double sum = 0;
    for (int i = 0, m = rows.rows(); i < m; i++) {
      sum += data[i + first * m] * data[i + second * m];
    }
    return sum;
  }
}
