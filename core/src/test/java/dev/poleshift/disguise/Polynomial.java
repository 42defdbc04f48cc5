package dev.poleshift.disguise;

import static dev.poleshift.disguise.Direct.build;
import static dev.poleshift.disguise.Judge.require;
import static dev.poleshift.testing.Fixtures.eig;
import static dev.poleshift.testing.Fixtures.z;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/** A real polynomial with decimal coefficients, in descending powers. */
record Polynomial(List<BigDecimal> coefficients) {
  static Polynomial of(double... coefficients) {
    return new Polynomial(Arrays.stream(coefficients).mapToObj(BigDecimal::new).toList());
  }

  /** Returns the monic polynomial with these roots, which are closed under conjugation. */
  static Polynomial withRoots(List<Complex> roots) {
    Complex[] c = new Complex[roots.size() + 1];
    Arrays.fill(c, Complex.ZERO);
    c[0] = Complex.ONE;
    for (Complex root : roots) {
      for (int k = roots.size(); k > 0; k--) {
        c[k] = c[k].subtract(root.multiply(c[k - 1]));
      }
    }
    return of(Arrays.stream(c).mapToDouble(Complex::real).toArray());
  }

  int degree() {
    return coefficients.size() - 1;
  }

  double get(int k) {
    return coefficients.get(k).doubleValue();
  }

  /** Removes the errors of 80-digit quotients from coefficients that have few digits. */
  Polynomial rounded() {
    return new Polynomial(
        coefficients.stream()
            .map(c -> c.setScale(35, RoundingMode.HALF_EVEN).stripTrailingZeros())
            .toList());
  }

  /** Returns this + factor·other for an equal degree. */
  Polynomial plus(int factor, Polynomial other) {
    return new Polynomial(
        IntStream.rangeClosed(0, degree())
            .mapToObj(
                k ->
                    coefficients
                        .get(k)
                        .add(other.coefficients.get(k).multiply(BigDecimal.valueOf(factor))))
            .toList());
  }

  /** Drops leading zeros and divides by the first coefficient. Zero gets the degree −1. */
  Polynomial monic() {
    List<BigDecimal> c = coefficients.stream().dropWhile(x -> x.signum() == 0).toList();
    return new Polynomial(c.stream().map(x -> x.divide(c.get(0), Exact.DIGITS)).toList());
  }

  /** Divides by a monic factor, and drops the remainder. */
  Polynomial over(Polynomial factor) {
    List<BigDecimal> c = new ArrayList<>(coefficients);
    int length = degree() - factor.degree() + 1;
    for (int k = 0; k < length; k++) {
      for (int j = 1; j <= factor.degree(); j++) {
        c.set(k + j, c.get(k + j).subtract(c.get(k).multiply(factor.coefficients.get(j))));
      }
    }
    return new Polynomial(c.subList(0, length));
  }

  /** Returns the roots of a monic polynomial. Multiples of 1/8 are exact, even when repeated. */
  List<Complex> roots() {
    List<Complex> roots = new ArrayList<>();
    Polynomial rest = this;
    double[] c = values();
    for (int eighths = -64; eighths <= 64; eighths++) {
      while (rest.degree() > 0 && Math.abs(horner(c, eighths / 8.0)) < 1e-13) {
        roots.add(z(eighths / 8.0, 0));
        rest = rest.over(of(1, -eighths / 8.0));
        c = rest.values();
      }
    }
    Polynomial last = rest;
    int n = last.degree();
    if (n > 0) {
      roots.addAll(eig(build(n, n, (i, j) -> i == 0 ? -last.get(j + 1) : i == j + 1 ? 1 : 0)));
    }
    return roots;
  }

  private double[] values() {
    return coefficients.stream().mapToDouble(BigDecimal::doubleValue).toArray();
  }

  private static double horner(double[] c, double x) {
    return Arrays.stream(c).reduce(0, (sum, next) -> sum * x + next);
  }

  /**
   * Tells whether every root of a monic polynomial decays faster than e^(−rate·t), by the test of
   * Routh or, in discrete time, that of Schur and Cohn.
   */
  boolean decays(double rate, boolean discrete) {
    BigDecimal[] c = coefficients.toArray(BigDecimal[]::new);
    BigDecimal step = BigDecimal.valueOf(discrete ? Math.exp(rate) : -rate);
    for (int pass = degree(); pass > 0; pass--) {
      for (int k = 1; k <= pass; k++) {
        if (discrete) {
          c[degree() + 1 - k] = c[degree() + 1 - k].multiply(step, Exact.DIGITS);
        } else {
          c[k] = c[k].add(step.multiply(c[k - 1]), Exact.DIGITS);
        }
      }
    }
    for (int n = degree(); n > 0; n--) {
      if (discrete ? c[n].abs().compareTo(c[0]) >= 0 : c[1].signum() <= 0) {
        return false;
      }
      BigDecimal[] next = new BigDecimal[n];
      for (int k = 0; k < n; k++) {
        BigDecimal below = k % 2 == 1 && k + 2 <= n ? c[k + 2] : BigDecimal.ZERO;
        next[k] =
            discrete
                ? c[0].multiply(c[k]).subtract(c[n].multiply(c[n - k]), Exact.DIGITS)
                : c[1].multiply(c[k + 1]).subtract(c[0].multiply(below), Exact.DIGITS);
      }
      c = next;
    }
    return true;
  }

  /** Compares each coefficient with its size for roots of the same moduli, but at least 1/2. */
  void assertNear(Polynomial want, double relative) {
    require(degree() == want.degree(), "the polynomial is %s, not %s", this, want);
    Polynomial size =
        withRoots(want.roots().stream().map(root -> z(-Math.max(root.abs(), 0.5), 0)).toList());
    for (int k = 0; k <= degree(); k++) {
      require(
          Math.abs(get(k) - want.get(k)) <= relative * size.get(k),
          "the polynomial is %s, not %s",
          this,
          want);
    }
  }

  @Override
  public String toString() {
    return Arrays.toString(values());
  }
}
