package dev.poleshift;

import java.util.Objects;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * A complex matrix, stored as its real and imaginary parts. Like {@link Matrix}, it only holds data
 * and has no arithmetic.
 */
public final class ComplexMatrix {
  private final Matrix real;
  private final Matrix imag;

  private ComplexMatrix(Matrix real, Matrix imag) {
    this.real = real;
    this.imag = imag;
  }

  /**
   * Creates a matrix from its real and imaginary parts, without copying them.
   *
   * @throws InvalidInputException if their shapes differ
   */
  public static ComplexMatrix of(Matrix real, Matrix imag) {
    if (real.rows() != imag.rows() || real.cols() != imag.cols()) {
      throw new InvalidInputException(
          "imag",
          "imag is "
              + imag.rows()
              + "x"
              + imag.cols()
              + " but must have the shape of the real part");
    }
    return new ComplexMatrix(real, imag);
  }

  /** Returns the real part. */
  public Matrix real() {
    return real;
  }

  /** Returns the imaginary part. */
  public Matrix imag() {
    return imag;
  }

  /** Returns the number of rows. */
  public int rows() {
    return real.rows();
  }

  /** Returns the number of columns. */
  public int cols() {
    return real.cols();
  }

  /** Returns an entry. Indices count from zero. */
  public Complex get(int row, int col) {
    return Complex.ofCartesian(real.get(row, col), imag.get(row, col));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ComplexMatrix that && real.equals(that.real) && imag.equals(that.imag);
  }

  @Override
  public int hashCode() {
    return Objects.hash(real, imag);
  }

  @Override
  public String toString() {
    return real + " + i " + imag;
  }
}
