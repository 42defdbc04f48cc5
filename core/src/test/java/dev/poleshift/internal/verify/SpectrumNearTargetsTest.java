package dev.poleshift.internal.verify;

import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.mul;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpectrumNearTargetsTest {
  private static final int N = SpectrumNearTargets.LEAST_ORDER + 31;

  private final Random random = new Random(3);
  private final Spectrum found = new Spectrum(N);

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-200, 1e200})
  void roughGuessesLeadToTheEigenvalues(double scale) {
    Slice a = Dense.copyOf(mul(scale, gaussian(random, N, N)));
    Spectrum exact = Spectrum.of(a);
    assertThat(compute(a, off(exact, 1e-5))).isTrue();
    assertPoles(found.toList(), exact.toList(), 1e-10);
  }

  /** The eigenvalues of a string of masses are known in closed form. */
  @Test
  void aBandedMatrixMatchesItsClosedForm() {
    Slice a = Slice.zeros(N, N);
    Spectrum exact = new Spectrum(N);
    for (int i = 0; i < N; i++) {
      a.set(i, i, 3);
      exact.set(i, 3 + 2 * Math.cos(Math.PI * (i + 1) / (N + 1)), 0);
      if (i > 0) {
        a.set(i, i - 1, 1);
        a.set(i - 1, i, 1);
      }
    }
    assertThat(compute(a, off(exact, 1e-7))).isTrue();
    assertPoles(found.toList(), exact.toList(), 1e-13);
  }

  @Test
  void aHugeCouplingMovesNoEigenvalue() {
    Slice a = Slice.zeros(N, N);
    Spectrum exact = new Spectrum(N);
    for (int i = 0; i < N; i++) {
      a.set(i, i, 1e-3 - i);
      exact.set(i, 1e-3 - i, 0);
    }
    for (double coupling : new double[] {1e18, 1e21, 1e25, 1e29}) {
      a.set(0, 1, -coupling);
      compute(a, off(exact, 1e-9));
      assertPoles(found.toList(), exact.toList(), 1e-12);
    }
  }

  @Test
  void zerosBelowTheDiagonalCostNoAccuracy() {
    Slice a = Dense.copyOf(gaussian(random, N, N));
    a.clearBelow(0);
    Spectrum exact = new Spectrum(N);
    for (int i = 0; i < N; i++) {
      a.set(i, i, i + 1);
      exact.set(i, i + 1, 0);
    }
    assertThat(compute(a, off(exact, 1e-6))).isTrue();
    assertPoles(found.toList(), exact.toList(), 1e-14);
  }

  @ParameterizedTest
  @ValueSource(strings = {"one is wrong", "two are equal", "no conjugate", "all are huge", "NaN"})
  void badGuessesChangeNothing(String fault) {
    Slice a = Dense.copyOf(gaussian(random, N, N));
    Spectrum exact = Spectrum.of(a);
    Spectrum guesses = off(exact, fault.equals("all are huge") ? 1e300 : 0);
    int[] reals = IntStream.range(0, N).filter(i -> guesses.im[i] == 0).toArray();
    switch (fault) {
      case "one is wrong" -> guesses.re[reals[0]] += 20;
      case "two are equal" -> guesses.re[reals[0]] = guesses.re[reals[1]];
      case "no conjugate" -> guesses.im[reals[0]] = 1e-9;
      case "NaN" -> guesses.re[reals[0]] = Double.NaN;
      default -> {}
    }
    assertThat(compute(a, guesses)).isFalse();
    assertPoles(found.toList(), exact.toList(), 1e-10);
  }

  /** Near the limit of what is accepted, either way must give the same eigenvalues. */
  @Test
  void theAnswerNeverDependsOnTheGuesses() {
    Slice a = Dense.copyOf(gaussian(random, N, N));
    Spectrum exact = Spectrum.of(a);
    Set<Boolean> ways = new HashSet<>();
    for (double error = 1e-12; error < 0.1; error *= 4) {
      ways.add(compute(a, off(exact, error)));
      assertPoles(found.toList(), exact.toList(), 1e-10);
    }
    assertThat(ways).hasSize(2);
  }

  private boolean compute(Slice a, Spectrum guesses) {
    return SpectrumNearTargets.compute(a.copy(), guesses, found, new Workspace());
  }

  /** Returns the values with relative errors that keep the conjugates, in a random order. */
  private Spectrum off(Spectrum exact, double error) {
    List<Complex> values = new ArrayList<>();
    for (Complex z : exact.toList()) {
      values.add(
          z.imag() < 0
              ? values.get(values.size() - 1).conj()
              : z.multiply(1 + error * random.nextDouble()));
    }
    Collections.shuffle(values, random);
    Spectrum guesses = new Spectrum(N);
    for (int i = 0; i < N; i++) {
      guesses.set(i, values.get(i).real(), values.get(i).imag());
    }
    return guesses;
  }
}
