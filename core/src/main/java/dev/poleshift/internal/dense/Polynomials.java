package dev.poleshift.internal.dense;

import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/** Real polynomials, as coefficients in ascending powers. */
public final class Polynomials {
  private Polynomials() {}

  /** Returns the monic polynomial with these roots, which are closed under conjugation. */
  public static double[] withRoots(List<Complex> roots) {
    Complex[] product = new Complex[roots.size() + 1];
    Arrays.fill(product, Complex.ZERO);
    product[0] = Complex.ONE;
    for (Complex root : roots) {
      for (int k = roots.size(); k >= 0; k--) {
        product[k] = (k == 0 ? Complex.ZERO : product[k - 1]).subtract(root.multiply(product[k]));
      }
    }
    return Arrays.stream(product).mapToDouble(Complex::real).toArray();
  }

  /** Returns |p(iω)|² as a polynomial in ω², for the monic p with these roots. */
  public static double[] squaredModulus(List<Complex> roots) {
    return withRoots(roots.stream().map(z -> z.multiply(z).negate()).toList());
  }

  /** Returns the roots of a polynomial whose last coefficient is not zero. */
  public static Spectrum roots(double[] p) {
    int n = p.length - 1;
    Slice companion = Slice.zeros(n, n);
    for (int j = 0; j < n; j++) {
      companion.set(0, j, -p[n - 1 - j] / p[n]);
      if (j > 0) {
        companion.set(j, j - 1, 1);
      }
    }
    return Spectrum.of(companion);
  }

  public static List<Double> descending(double[] p) {
    return IntStream.range(0, p.length).mapToObj(k -> p[p.length - 1 - k]).toList();
  }
}
