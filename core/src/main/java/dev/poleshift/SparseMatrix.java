package dev.poleshift;

/** A real sparse matrix, as a list of entries. It is immutable, and has no arithmetic. */
public final class SparseMatrix {
  private final int rows;
  private final int cols;
  private final int[] rowOf;
  private final int[] colOf;
  private final double[] values;

  private SparseMatrix(int rows, int cols, int[] rowOf, int[] colOf, double[] values) {
    this.rows = rows;
    this.cols = cols;
    this.rowOf = rowOf;
    this.colOf = colOf;
    this.values = values;
  }

  /**
   * Copies entries that are given in any order, with indices from zero. Entries with the same row
   * and column are added.
   *
   * @throws InvalidInputException if the arrays differ in length, or an entry lies outside the
   *     matrix
   */
  public static SparseMatrix of(int rows, int cols, int[] rowOf, int[] colOf, double[] values) {
    if (rows < 0 || cols < 0) {
      throw new InvalidInputException(
          "rows", "rows and cols are " + rows + " and " + cols + " but must not be negative");
    }
    if (rowOf.length != values.length || colOf.length != values.length) {
      throw new InvalidInputException(
          "values",
          "values has "
              + values.length
              + " entries, but the indices have "
              + rowOf.length
              + " and "
              + colOf.length);
    }
    SparseMatrix matrix =
        new SparseMatrix(rows, cols, rowOf.clone(), colOf.clone(), values.clone());
    for (int k = 0; k < values.length; k++) {
      if (matrix.row(k) < 0
          || matrix.row(k) >= rows
          || matrix.col(k) < 0
          || matrix.col(k) >= cols) {
        throw new InvalidInputException(
            "values",
            "values["
                + k
                + "] lies at ("
                + rowOf[k]
                + ", "
                + colOf[k]
                + "), outside a "
                + rows
                + "x"
                + cols
                + " matrix");
      }
    }
    return matrix;
  }

  /** Returns the number of rows. */
  public int rows() {
    return rows;
  }

  /** Returns the number of columns. */
  public int cols() {
    return cols;
  }

  /** Returns the number of entries that were given. */
  public int entries() {
    return values.length;
  }

  /** Returns the row of entry k. */
  public int row(int k) {
    return rowOf[k];
  }

  /** Returns the column of entry k. */
  public int col(int k) {
    return colOf[k];
  }

  /** Returns the value of entry k. */
  public double value(int k) {
    return values[k];
  }

  @Override
  public String toString() {
    return rows + "x" + cols + " matrix with " + entries() + " entries";
  }
}
