package dev.poleshift.lapack;

/**
 * Checks arguments before a call. Every illegal argument must be caught here, because the Java
 * backend would exit the JVM and a native backend would print to the console.
 */
final class Arguments {
  private Arguments() {}

  static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }

  static void shape(String name, Slice a, int rows, int cols) {
    if (a.rows() != rows || a.cols() != cols) {
      throw new IllegalArgumentException(
          name + " is " + a.rows() + "x" + a.cols() + " but must be " + rows + "x" + cols);
    }
  }

  static void finite(String name, Slice a) {
    if (!Double.isFinite(a.maxAbs())) {
      throw new IllegalArgumentException(name + " contains NaN or infinity");
    }
  }

  /** Returns the order of a matrix that must be square and finite. */
  static int finiteSquare(String name, Slice a) {
    shape(name, a, a.rows(), a.rows());
    finite(name, a);
    return a.rows();
  }

  /** Returns the order of a matrix whose diagonal blocks must be 1x1 or 2x2. */
  static int quasiTriangular(String name, Slice t) {
    int n = t.rows();
    shape(name, t, n, n);
    for (int i = 2; i < n; i++) {
      if (t.get(i, i - 1) != 0 && t.get(i - 1, i - 2) != 0) {
        throw new IllegalArgumentException(name + " is not in real Schur form at row " + i);
      }
    }
    return n;
  }

  static void length(String name, int length, int needed) {
    if (length < needed) {
      throw new IllegalArgumentException(name + " has " + length + " entries but needs " + needed);
    }
  }

  /** Checks the arrays that receive the real and imaginary parts of n eigenvalues. */
  static void eigenvalueArrays(double[] re, double[] im, int n) {
    length("re", re.length, n);
    length("im", im.length, n);
    require(re != im, "re and im must be different arrays");
  }

  static void disjoint(String inputName, Slice input, String outputName, Slice output) {
    if (input.data() == output.data()
        && !input.isEmpty()
        && !output.isEmpty()
        && overlap(input, output)) {
      throw new IllegalArgumentException(
          inputName + " overlaps " + outputName + "; pass a copy of one of them");
    }
  }

  private static boolean overlap(Slice a, Slice b) {
    Slice first = a.offset() <= b.offset() ? a : b;
    Slice second = a.offset() <= b.offset() ? b : a;
    int distance = second.offset() - first.offset();
    if (first.ld() != second.ld()) {
      return distance < (first.cols() - 1) * first.ld() + first.rows();
    }
    int row = distance % first.ld();
    int col = distance / first.ld();
    boolean wrapsIntoNextColumn = row + second.rows() > first.ld();
    return (row < first.rows() && col < first.cols())
        || (wrapsIntoNextColumn && col + 1 < first.cols());
  }
}
