package dev.poleshift.lapack;

/**
 * Checks made before a call. On an illegal argument the Java backend exits the JVM and a native one
 * prints, so none may get through.
 */
final class Arguments {
  private Arguments() {}

  static void require(boolean holds, String complaint) {
    if (!holds) {
      throw new IllegalArgumentException(complaint);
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
      throw new IllegalArgumentException(name + " holds NaN or infinity");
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

  /** Checks the two arrays that receive the parts of n eigenvalues. */
  static void eigenvalueArrays(double[] re, double[] im, int n) {
    length("re", re.length, n);
    length("im", im.length, n);
    require(re != im, "re and im are the same array");
  }

  static void disjoint(String inputName, Slice input, String outputName, Slice output) {
    if (input.data() == output.data()
        && !input.isEmpty()
        && !output.isEmpty()
        && overlap(input, output)) {
      throw new IllegalArgumentException(inputName + " overlaps " + outputName);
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
