package dev.poleshift.lapack;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;

/** Test matrices, and arithmetic that does not go through the bridge. */
final class Fixtures {
  private Fixtures() {}

  /** Returns a matrix among NaNs that ends with its array: the layout that netlib mishandles. */
  static Slice embedded(int rows, int cols) {
    int ld = rows + 3;
    double[] data = new double[5 + Math.max(0, cols - 1) * ld + rows];
    Arrays.fill(data, Double.NaN);
    return Slice.of(data, 5, rows, cols, ld);
  }

  static Slice random(Random random, int rows, int cols) {
    Slice a = embedded(rows, cols);
    for (int j = 0; j < cols; j++) {
      for (int i = 0; i < rows; i++) {
        a.set(i, j, random.nextGaussian());
      }
    }
    return a;
  }

  static Slice matrix(double[]... rows) {
    Slice a = Slice.zeros(rows.length, rows[0].length);
    for (int i = 0; i < a.rows(); i++) {
      for (int j = 0; j < a.cols(); j++) {
        a.set(i, j, rows[i][j]);
      }
    }
    return a;
  }

  static Slice identity(int n) {
    Slice a = Slice.zeros(n, n);
    for (int i = 0; i < n; i++) {
      a.set(i, i, 1);
    }
    return a;
  }

  static Slice product(Op opA, Slice a, Op opB, Slice b) {
    Slice c = Slice.zeros(opA.rows(a), opB.cols(b));
    for (int i = 0; i < c.rows(); i++) {
      for (int j = 0; j < c.cols(); j++) {
        double sum = 0;
        for (int k = 0; k < opA.cols(a); k++) {
          sum +=
              (opA == Op.N ? a.get(i, k) : a.get(k, i)) * (opB == Op.N ? b.get(k, j) : b.get(j, k));
        }
        c.set(i, j, sum);
      }
    }
    return c;
  }

  /** Returns U T Vᵀ. */
  static Slice sandwich(Slice u, Slice t, Slice v) {
    return product(Op.N, product(Op.N, u, Op.N, t), Op.T, v);
  }

  static Slice lowerTriangle(Slice a) {
    Slice l = a.copy();
    for (int j = 1; j < l.cols(); j++) {
      l.part(0, j, j, 1).fill(0);
    }
    return l;
  }

  static void assertClose(Slice got, Slice want, double relative) {
    assertThat(new int[] {got.rows(), got.cols()}).containsExactly(want.rows(), want.cols());
    double worst = 0;
    for (int i = 0; i < got.rows(); i++) {
      for (int j = 0; j < got.cols(); j++) {
        worst = Math.max(worst, Math.abs(got.get(i, j) - want.get(i, j)));
      }
    }
    assertThat(worst).isBetween(0.0, relative * want.maxAbs());
  }

  static void assertOrthogonal(Slice u) {
    assertClose(product(Op.T, u, Op.N, u), identity(u.cols()), 1e-12);
  }

  static void assertSurroundingsUntouched(Slice embedded) {
    long numbers = Arrays.stream(embedded.data()).filter(x -> !Double.isNaN(x)).count();
    assertThat(numbers).isEqualTo((long) embedded.rows() * embedded.cols());
  }
}
