package dev.poleshift.lapack;

import dev.poleshift.lapack.LapackException.Kind;
import org.netlib.util.intW;

/**
 * Scratch space for LAPACK. Each routine asks LAPACK for its best size; the space only grows, so
 * repeated calls reuse it. One thread may use it at a time.
 */
public final class Workspace {
  private static final int QUERY = -1;

  final intW info = new intW(0);
  final intW low = new intW(0);
  final intW high = new intW(0);
  final intW count = new intW(0);
  double[] work = new double[1];

  /** What to pass as {@code lwork}. */
  int length;

  private double[] tau = new double[0];
  private double[] balancing = new double[0];
  private int[] ints = new int[0];
  private int least;
  private int passes;

  /** Makes an empty workspace. */
  public Workspace() {}

  /** Returns how many doubles the work array holds now. */
  public int capacity() {
    return work.length;
  }

  /**
   * Starts the loop {@code for (begin(n); next(); ) routine(work, length, info)}: a query, then the
   * call.
   */
  void begin(int atLeast) {
    least = Math.max(1, atLeast);
    passes = 0;
    info.val = 0;
  }

  boolean next() {
    if (passes == 2 || info.val != 0) {
      return false;
    }
    LargeCalls.stopIfInterrupted();
    length = passes++ == 0 ? QUERY : Math.max(least, (int) work[0]);
    doubles(Math.max(least, length));
    return true;
  }

  void check(String routine) {
    LapackException.check(routine, info.val);
  }

  void check(String routine, Kind ifPositive) {
    LapackException.check(routine, info.val, ifPositive);
  }

  double[] doubles(int size) {
    if (work.length < size) {
      work = new double[size];
    }
    return work;
  }

  double[] tau(int size) {
    if (tau.length < size) {
      tau = new double[size];
    }
    return tau;
  }

  double[] balancing(int size) {
    if (balancing.length < size) {
      balancing = new double[size];
    }
    return balancing;
  }

  int[] ints(int size) {
    if (ints.length < size) {
      ints = new int[size];
    }
    return ints;
  }
}
