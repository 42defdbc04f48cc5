package dev.poleshift.internal.verify;

import static dev.poleshift.internal.dense.Dense.colsOf;

import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/**
 * Evaluates det(zI − H) for a Hessenberg matrix H at many points at once, by Hyman's recurrence
 * (Wilkinson 1965, chapter 7). The method is backward stable. The points share their matrix
 * products, so n points cost less than one product of n×n matrices.
 */
final class HymanRecurrence {
  /** The number of points that are evaluated together. */
  private static final int PANEL = 128;

  /** Replaces a zero on the subdiagonal, because the recurrence divides by those entries. */
  private static final double MIN_SUBDIAGONAL = 0x1p-200;

  /** Above this value the unknowns are scaled down, so that the next division cannot overflow. */
  private static final double RESCALE_ABOVE = 0x1p500;

  /** Entries below this value after scaling are set to zero, because subnormal numbers are slow. */
  private static final double NEGLIGIBLE = 0x1p-800;

  /** A final residual below this value may have lost digits when small entries were set to zero. */
  private static final double MIN_RESIDUAL = 0x1p-600;

  private final Slice h;
  private final List<Complex> points;
  private final int count;

  /**
   * The rows hold the real parts for all points, then the imaginary parts. Column i first
   * accumulates the sum for row i of H. It then holds the unknown that this row determines, which
   * multiplies column i − 1 of H.
   */
  private final Slice sums;

  private final double[] largest;
  private final int[] exponents;

  private HymanRecurrence(Slice h, List<Complex> points, Buffer buffer) {
    this.h = h;
    this.points = points;
    count = points.size();
    sums = buffer.shaped(2 * count, h.rows() + 1);
    sums.fill(0);
    sums.part(0, h.rows(), count, 1).fill(1);
    largest = new double[count];
    Arrays.fill(largest, 1);
    exponents = new int[count];
  }

  /**
   * Returns the determinants, with NaN for any that underflow may have made inaccurate. The entries
   * of H and the points must be scaled to a magnitude of about 1.
   */
  static List<ScaledProduct> determinants(Slice h, List<Complex> points) {
    ScaledProduct subdiagonalProduct = new ScaledProduct();
    for (int i = 1; i < h.rows(); i++) {
      subdiagonalProduct.multiply(subdiagonal(h, i), 0);
    }
    List<ScaledProduct> values = new ArrayList<>();
    Buffer buffer = new Buffer();
    for (int first = 0; first < points.size(); first += PANEL) {
      Failures.stopIfInterrupted();
      HymanRecurrence panel =
          new HymanRecurrence(
              h, points.subList(first, Math.min(first + PANEL, points.size())), buffer);
      panel.solve(0, h.rows());
      for (int k = 0; k < panel.count; k++) {
        values.add(panel.determinant(k, subdiagonalProduct));
      }
    }
    return values;
  }

  private static double subdiagonal(Slice h, int row) {
    double entry = h.get(row, row - 1);
    return Math.abs(entry) < MIN_SUBDIAGONAL ? MIN_SUBDIAGONAL : entry;
  }

  private ScaledProduct determinant(int point, ScaledProduct subdiagonalProduct) {
    double re = sums.get(point, 0);
    double im = sums.get(count + point, 0);
    ScaledProduct value = subdiagonalProduct.scaled(exponents[point]);
    value.multiply(Dense.modulus(re, im) >= MIN_RESIDUAL * largest[point] ? re : Double.NaN, im);
    return value;
  }

  /**
   * Solves rows {@code end − 1} back to {@code first}. Their sums must already include the terms of
   * all columns from {@code end} on.
   */
  private void solve(int first, int end) {
    if (end - first == 1) {
      finishRow(first);
      return;
    }
    int middle = (first + end) / 2;
    solve(middle, end);
    Blas.dgemm(
        Op.N,
        Op.T,
        1,
        colsOf(sums, middle + 1, end - middle),
        h.part(first, middle, middle - first, end - middle),
        1,
        colsOf(sums, first, middle - first));
    solve(first, middle);
  }

  private void finishRow(int row) {
    double[] data = sums.data();
    double diagonal = h.get(row, row);
    double inverse = row == 0 ? 1 : 1 / subdiagonal(h, row);
    boolean tooLarge = false;
    for (int k = 0, at = 2 * count * row; k < count; k++, at++) {
      double re = points.get(k).real() - diagonal;
      double im = points.get(k).imag();
      double knownRe = data[at + 2 * count];
      double knownIm = data[at + 3 * count];
      data[at] = (re * knownRe - im * knownIm - data[at]) * inverse;
      data[at + count] = (re * knownIm + im * knownRe - data[at + count]) * inverse;
      largest[k] = Math.max(largest[k], Math.abs(data[at]) + Math.abs(data[at + count]));
      tooLarge |= largest[k] > RESCALE_ABOVE;
    }
    if (tooLarge) {
      scaleDown();
    }
  }

  private void scaleDown() {
    double[] factors = new double[2 * count];
    for (int k = 0; k < count; k++) {
      exponents[k] += Math.getExponent(largest[k]);
      factors[k] = 1 / Dense.powerOfTwo(largest[k]);
      factors[count + k] = factors[k];
      largest[k] *= factors[k];
    }
    double[] data = sums.data();
    for (int j = 0, at = 0; j < sums.cols(); j++) {
      for (double factor : factors) {
        double scaled = factor * data[at];
        data[at++] = Math.abs(scaled) < NEGLIGIBLE ? 0 : scaled;
      }
    }
  }
}
