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
 * 1 + ΣWⱼ/(z − μⱼ). Where the other terms stay below 1/2 on the circle of radius 2|Wᵢ| around μᵢ,
 * Rouché's theorem puts exactly one root inside. If that fails for any guess, the QR iteration is
 * used instead, so a wrong guess costs only time.
 */
final class SpectrumNearTargets {
  /** Below this order the QR iteration is cheap enough to be used always. */
  static final int LEAST_ORDER = 200;

  /**
   * The limit on the sum of the other terms on a circle. It also bounds the convergence factor of
   * the fixed-point iteration.
   */
  private static final double MAX_OTHER_TERMS = 0.25;

  /** This is enough, because each step gains at least one bit. */
  private static final int MAX_STEPS = 60;

  /**
   * Guesses closer than this, relative to the largest entry, count as repeated. Its square is far
   * above the value that {@link HymanRecurrence} substitutes for a zero, so that substitution does
   * not affect the eigenvalues.
   */
  private static final double MIN_GAP = 0x1p-70;

  private final Spectrum guesses;
  private final Spectrum corrections;

  private SpectrumNearTargets(Spectrum guesses) {
    this.guesses = guesses;
    corrections = new Spectrum(guesses.size());
  }

  /**
   * Fills {@code out} with the eigenvalues of A, and overwrites A. The guesses may be in any order.
   * Returns false if the QR iteration was used.
   */
  static boolean compute(Slice a, Spectrum guesses, Spectrum out, Workspace space) {
    if (a.rows() < LEAST_ORDER) {
      out.compute(a, space);
      return false;
    }
    Hessenberg.balanceAndReduce(Failures.requireInRange(a), space);
    double scale = Dense.powerOfTwo(Failures.requireInRange(a).maxAbs());
    a.scale(1 / scale);
    Spectrum paired = paired(guesses, scale);
    boolean converged = paired != null && new SpectrumNearTargets(paired).solve(a, out);
    if (!converged) {
      out.computeOfHessenberg(a, space);
    }
    for (int i = 0; i < out.size(); i++) {
      out.set(i, scale * out.re[i], scale * out.im[i]);
    }
    return converged;
  }

  /**
   * Returns the guesses divided by {@code scale}, with conjugates adjacent, or null if they cannot
   * be the eigenvalues.
   */
  private static @Nullable Spectrum paired(Spectrum guesses, double scale) {
    int n = guesses.size();
    if (Arrays.stream(guesses.im).map(Math::signum).sum() != 0
        || !(guesses.radius() / scale <= 2 * n)) {
      return null;
    }
    Spectrum paired = new Spectrum(n);
    for (int i = 0, count = 0; i < n; i++) {
      if (guesses.im[i] >= 0) {
        paired.set(count++, guesses.re[i] / scale, guesses.im[i] / scale);
      }
      if (guesses.im[i] > 0) {
        paired.set(count++, guesses.re[i] / scale, -guesses.im[i] / scale);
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
      setWithConjugate(corrections, upper[k], values.get(k).dividedBy(gaps.get(k)));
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
        if (Math.abs(re) + Math.abs(im) < MIN_GAP) {
          return Optional.empty();
        }
        product.multiply(re, im);
      }
    }
    return Optional.of(product);
  }

  /** Tests Rouché's condition. Every term is below the limit, so circles that pass are disjoint. */
  private boolean isIsolated(int i, double[] sizes) {
    double otherTermsBound = 0;
    for (int j = 0; j < sizes.length; j++) {
      otherTermsBound +=
          j == i ? 0 : sizes[j] / Math.max(0, guesses.distance(i, guesses, j) - 2 * sizes[i]);
    }
    return otherTermsBound <= MAX_OTHER_TERMS;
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
