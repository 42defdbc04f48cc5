package dev.poleshift.lapack;

import org.netlib.util.intW;

/**
 * Scratch space for LAPACK. Each routine asks LAPACK for its best size; the space only grows, so
 * repeated calls reuse it. One thread may use it at a time.
 */
public final class Workspace {
  /** A routine with everything bound but its work array, that array's length and its status. */
  @FunctionalInterface
  interface Routine {
    void call(double[] work, int length, intW info);
  }

  private static final int QUERY = -1;

  private final intW info = new intW(0);
  private double[] doubles = new double[0];
  private int[] ints = new int[0];

  /** Makes an empty workspace. */
  public Workspace() {}

  /** Returns how many doubles the workspace holds now. */
  public int capacity() {
    return doubles.length;
  }

  /** Runs a routine on {@code operand} with the space it asks for, and returns its {@code info}. */
  int run(Slice operand, int atLeast, Routine routine) {
    int least = Math.max(1, atLeast);
    routine.call(doubles(least), QUERY, info);
    if (info.val != 0) {
      return info.val;
    }
    int length = Math.max(least, (int) doubles[0]);
    double[] work = doubles(length);
    LargeCalls.run(operand, () -> routine.call(work, length, info));
    return info.val;
  }

  double[] doubles(int length) {
    if (doubles.length < length) {
      doubles = new double[length];
    }
    return doubles;
  }

  int[] ints(int length) {
    if (ints.length < length) {
      ints = new int[length];
    }
    return ints;
  }
}
