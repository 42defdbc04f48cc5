package dev.poleshift.lapack;

import java.util.Arrays;
import java.util.Objects;

/**
 * A matrix inside a column-major array: entry (i, j) is {@code data[offset + i + j * ld]}.
 *
 * <p>A slice shares its array and its bounds are checked when it is created, so no native call can
 * access memory outside the array.
 */
public final class Slice {
  private static final int MAX_ARRAY_LENGTH = Integer.MAX_VALUE - 8;

  private final double[] data;
  private final int offset;
  private final int rows;
  private final int cols;
  private final int ld;

  private Slice(double[] data, int offset, int rows, int cols, int ld) {
    this.data = data;
    this.offset = offset;
    this.rows = rows;
    this.cols = cols;
    this.ld = ld;
  }

  /**
   * Views part of an array as a matrix, without copying.
   *
   * @throws IllegalArgumentException if the matrix does not fit in the array, or {@code ld < rows}
   */
  public static Slice of(double[] data, int offset, int rows, int cols, int ld) {
    if (offset < 0 || rows < 0 || cols < 0) {
      throw new IllegalArgumentException(
          "offset " + offset + " and shape " + rows + "x" + cols + " must not be negative");
    }
    if (ld < Math.max(1, rows)) {
      throw new IllegalArgumentException(
          "ld is " + ld + " but must be at least " + Math.max(1, rows));
    }
    long end = rows == 0 || cols == 0 ? 0 : offset + (long) (cols - 1) * ld + rows;
    if (end > data.length) {
      throw new IllegalArgumentException(
          "data has " + data.length + " entries but the slice needs " + end);
    }
    return new Slice(data, offset, rows, cols, ld);
  }

  /** Allocates a matrix of zeros, with offset 0 and no gap between columns. */
  public static Slice zeros(int rows, int cols) {
    if (rows < 0 || cols < 0 || (long) rows * cols > MAX_ARRAY_LENGTH) {
      throw new IllegalArgumentException(
          "a " + rows + "x" + cols + " matrix cannot be stored in a Java array");
    }
    return new Slice(new double[rows * cols], 0, rows, cols, Math.max(1, rows));
  }

  /** Returns the shared array. */
  public double[] data() {
    return data;
  }

  /** Returns the number of rows. */
  public int rows() {
    return rows;
  }

  /** Returns the number of columns. */
  public int cols() {
    return cols;
  }

  /** Returns the index of entry (0, 0) in the array. */
  public int offset() {
    return offset;
  }

  /** Returns the leading dimension: the distance between columns in the array. */
  public int ld() {
    return ld;
  }

  /** Returns entry (row, col). */
  public double get(int row, int col) {
    return data[index(row, col)];
  }

  /** Sets entry (row, col). */
  public void set(int row, int col, double value) {
    data[index(row, col)] = value;
  }

  /**
   * Returns the {@code height} by {@code width} submatrix that starts at (row, col), sharing the
   * array.
   */
  public Slice part(int row, int col, int height, int width) {
    Objects.checkFromIndexSize(row, height, rows);
    Objects.checkFromIndexSize(col, width, cols);
    if (height == rows && width == cols) {
      return this;
    }
    return new Slice(data, offset + row + col * ld, height, width, ld);
  }

  /** Returns a copy in an array of its own, with offset 0 and no gap between columns. */
  public Slice copy() {
    Slice copy = zeros(rows, cols);
    copy.copyFrom(this);
    return copy;
  }

  /** Overwrites this matrix with another of the same shape that does not overlap it. */
  public void copyFrom(Slice source) {
    Arguments.shape("source", source, rows, cols);
    Arguments.disjoint("source", source, "the destination", this);
    if (ld == rows && source.ld == rows && cols > 0) {
      System.arraycopy(source.data, source.offset, data, offset, rows * cols);
      return;
    }
    for (int j = 0; j < cols && rows > 0; j++) {
      System.arraycopy(source.data, source.offset + j * source.ld, data, offset + j * ld, rows);
    }
  }

  /** Sets every entry to {@code value}. */
  public void fill(double value) {
    for (int j = 0; j < cols && rows > 0; j++) {
      Arrays.fill(data, offset + j * ld, offset + j * ld + rows, value);
    }
  }

  /**
   * Returns the largest absolute value of an entry. It is NaN if any entry is NaN, and 0 for an
   * empty matrix.
   */
  public double maxAbs() {
    // Without the sign bit, bit patterns sort like absolute values, with NaN above infinity.
    long largest = 0;
    for (int j = 0; j < cols; j++) {
      for (int i = offset + j * ld, end = i + rows; i < end; i++) {
        largest = Math.max(largest, Double.doubleToRawLongBits(data[i]) & Long.MAX_VALUE);
      }
    }
    return Double.longBitsToDouble(largest);
  }

  /** Multiplies every entry by {@code factor}. */
  public void scale(double factor) {
    for (int j = 0; j < cols; j++) {
      for (int i = offset + j * ld, end = i + rows; i < end; i++) {
        data[i] *= factor;
      }
    }
  }

  /** Sets the main diagonal to 1 and the rest to 0. */
  public void setIdentity() {
    fill(0);
    for (int i = 0; i < Math.min(rows, cols); i++) {
      data[offset + i + i * ld] = 1;
    }
  }

  /** Sets to zero all entries more than {@code subdiagonals} rows below the main diagonal. */
  public void clearBelow(int subdiagonals) {
    Arguments.require(subdiagonals >= 0, "subdiagonals must not be negative");
    for (int j = 0; j < cols && j + 1 < rows - subdiagonals; j++) {
      Arrays.fill(data, offset + j * ld + j + 1 + subdiagonals, offset + j * ld + rows, 0);
    }
  }

  boolean isEmpty() {
    return rows == 0 || cols == 0;
  }

  /**
   * Returns this slice, or a copy if the array ends before the last column has {@code ld} entries.
   * netlib's argument checks require {@code cols * ld} entries and would reject such a slice.
   */
  Slice staged() {
    return offset + (long) cols * ld <= data.length ? this : copy();
  }

  /** Copies the result back if {@link #staged()} returned a copy. */
  void unstage(Slice staged) {
    if (staged != this) {
      copyFrom(staged);
    }
  }

  private int index(int row, int col) {
    return offset + Objects.checkIndex(row, rows) + Objects.checkIndex(col, cols) * ld;
  }
}
