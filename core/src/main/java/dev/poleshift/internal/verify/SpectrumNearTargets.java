package dev.poleshift.internal.verify;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.lapack.Hessenberg;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Finds a large matrix's eigenvalues from distinct guesses μ, without the QR iteration.
 *
 * <p>With Weierstrass's corrections Wᵢ = det(μᵢI − A)/∏(μᵢ − μⱼ), the eigenvalues are the roots of
 * 1 + ΣWⱼ/(z − μⱼ). Where the other terms stay below 1/2 on the circle of radius 2|Wᵢ| round μᵢ,
 * Rouché's theorem puts exactly one root inside. Unless that holds for every guess, the QR
 * iteration runs after all, so a wrong guess costs only time.
 */
final class SpectrumNearTargets {
  /** Below this order the QR iteration costs too little to avoid. */
  static final int LEAST_ORDER = 200;

  /**
   * The most that the other terms may add up to on a circle. It also bounds the rate at which the
   * roots converge.
   */
  private static final double MAX_PULL = 0.25;

  /** Each step gains a bit at the least. */
  private static final int MAX_STEPS = 60;

  /**
   * Guesses closer than this, beside the largest entry, count as one. Its square is far above what
   * {@link HymanRecurrence} puts for a zero, so that this moves no eigenvalue.
   */
  private static final double LEAST_GAP = 0x1p-70;

  private final Spectrum guesses;
  private final Spectrum corrections;

  private SpectrumNearTargets(Spectrum guesses) {
    this.guesses = guesses;
    corrections = new Spectrum(guesses.size());
  }

  /**
   * Fills {@code out} with the eigenvalues of A, which is destroyed. Tells whether the guesses
   * served. They may be in any order.
   */
  static boolean compute(Slice a, Spectrum guesses, Spectrum out, Workspace space) {
    if (a.rows() < LEAST_ORDER) {
      out.compute(a, space);
      return false;
    }
    Hessenberg.balanceAndReduce(Failures.requireInRange(a), space);
    double unit = Dense.powerOfTwo(Failures.requireInRange(a).maxAbs());
    a.scale(1 / unit);
    Spectrum paired = paired(guesses, unit);
    boolean served = paired != null && new SpectrumNearTargets(paired).solve(a, out);
    if (!served) {
      out.computeOfHessenberg(a, space);
    }
    for (int i = 0; i < out.size(); i++) {
      out.set(i, unit * out.re[i], unit * out.im[i]);
    }
    return served;
  }

  /**
   * Returns the guesses in a unit, with conjugates adjacent; null if they cannot be the
   * eigenvalues.
   */
  private static @Nullable Spectrum paired(Spectrum guesses, double unit) {
    int n = guesses.size();
    if (Arrays.stream(guesses.im).map(Math::signum).sum() != 0
        || !(guesses.radius() / unit <= 2 * n)) {
      return null;
    }
    Spectrum paired = new Spectrum(n);
    for (int i = 0, count = 0; i < n; i++) {
      if (guesses.im[i] >= 0) {
        paired.set(count++, guesses.re[i] / unit, guesses.im[i] / unit);
      }
      if (guesses.im[i] > 0) {
        paired.set(count++, guesses.re[i] / unit, -guesses.im[i] / unit);
      }
    }
    return paired;
  }

  private boolean solve(Slice h, Spectrum out) {
    int[] upper = IntStream.range(0, guesses.size()).filter(i -> guesses.im[i] >= 0).toArray();
    List<ScaledProduct> gaps =
        Arrays.stream(upper)
            .mapToObj(this::gaps)
            .takeWhile(Optional::isPresent)
            .map(Optional::orElseThrow)
            .toList();
    if (gaps.size() < upper.length) {
      return false;
    }
    List<ScaledProduct> values =
        HymanRecurrence.determinants(h, Arrays.stream(upper).mapToObj(guesses::get).toList());
    for (int k = 0; k < upper.length; k++) {
      setWithConjugate(corrections, upper[k], values.get(k).over(gaps.get(k)));
    }
    double[] sizes = IntStream.range(0, guesses.size()).mapToDouble(corrections::modulus).toArray();
    if (!Arrays.stream(upper).allMatch(i -> isIsolated(i, sizes))) {
      return false;
    }
    for (int i : upper) {
      setWithConjugate(out, i, guesses.get(i).add(offset(i)));
    }
    return true;
  }

  private void setWithConjugate(Spectrum values, int i, Complex value) {
    double im = guesses.im[i] == 0 ? 0 : value.imag();
    values.set(guesses.conjugate(i), value.real(), -im);
    values.set(i, value.real(), im);
  }

  /** Returns the product of a guess's differences from the others; empty if it is repeated. */
  private Optional<ScaledProduct> gaps(int i) {
    ScaledProduct product = new ScaledProduct();
    for (int j = 0; j < guesses.size(); j++) {
      double re = guesses.re[i] - guesses.re[j];
      double im = guesses.im[i] - guesses.im[j];
      if (j != i) {
        if (Math.abs(re) + Math.abs(im) < LEAST_GAP) {
          return Optional.empty();
        }
        product.multiply(re, im);
      }
    }
    return Optional.of(product);
  }

  /** As every term is below the limit, two circles that pass are also disjoint. */
  private boolean isIsolated(int i, double[] sizes) {
    double pull = 0;
    for (int j = 0; j < sizes.length; j++) {
      pull += j == i ? 0 : sizes[j] / Math.max(0, guesses.distance(i, guesses, j) - 2 * sizes[i]);
    }
    return pull <= MAX_PULL;
  }

  /** Iterates δ = −Wᵢ/(1 + ΣWⱼ/(μᵢ + δ − μⱼ)), which contracts inside the circle. */
  private Complex offset(int i) {
    Complex offset = Complex.ZERO;
    double change = Double.POSITIVE_INFINITY;
    for (int step = 0;
        step < MAX_STEPS && change > Dense.EPS * (guesses.modulus(i) + offset.abs());
        step++) {
      Complex next = corrections.get(i).negate().divide(otherTerms(i, offset).add(1));
      change = next.subtract(offset).abs();
      offset = next;
    }
    return offset;
  }

  private Complex otherTerms(int i, Complex offset) {
    double sumRe = 0;
    double sumIm = 0;
    for (int j = 0; j < guesses.size(); j++) {
      if (j != i) {
        double re = guesses.re[i] - guesses.re[j] + offset.real();
        double im = guesses.im[i] - guesses.im[j] + offset.imag();
        double inverse = 1 / (re * re + im * im);
        sumRe += (corrections.re[j] * re + corrections.im[j] * im) * inverse;
        sumIm += (corrections.im[j] * re - corrections.re[j] * im) * inverse;
      }
    }
    return Complex.ofCartesian(sumRe, sumIm);
  }
}
