package dev.poleshift.analysis;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Fixtures.frobenius;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.z;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.equations.Lyapunov;
import dev.poleshift.equations.Sylvester;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;

/** Plants whose answers are known in closed form, in units and forms that make them hard. */
class CheckedAnalysisTest {
  /**
   * Returns gain / (s − pole)ⁿ in companion form. Its entries are exact for the poles used here.
   */
  private static StateSpace lags(int n, double pole, double gain) {
    double[] a = new double[n * n];
    double coefficient = 1;
    for (int j = 0; j < n; j++) {
      coefficient = -coefficient * (n - j) / (j + 1) * pole;
      a[j * n] = -coefficient;
      if (j + 1 < n) {
        a[j * n + j + 1] = 1;
      }
    }
    return StateSpace.of(
        Matrix.wrap(n, n, a), mat("1" + "; 0".repeat(n - 1)), mat("0 ".repeat(n - 1) + gain));
  }

  private static void rightOrRefused(Runnable check) {
    try {
      check.run();
    } catch (NoSolutionException refusal) {
      assertThat(refusal.reason()).isEqualTo(NoSolutionException.Reason.ILL_CONDITIONED);
    }
  }

  private static void assertResponse(StateSpace plant, double frequency, Complex want) {
    assertThat(FrequencyResponse.of(plant).at(frequency).get(0, 0).subtract(want).abs())
        .isLessThan(1e-9 * want.abs());
  }

  @Test
  void aRoundingErrorInADoesNotChangeTheResponse() {
    for (int decades = 17; decades < 60; decades += 3) {
      StateSpace plant =
          StateSpace.of(mat("0 1 0; 1e-" + decades + " 0 1; 0 0 -3"), mat("0; 0; 1"), mat("1 0 0"));
      assertResponse(plant, 1, z(-0.3, 0.1));
    }
  }

  @Test
  void aFilterOfHighOrderIsRightInItsPassbandAndFarAboveIt() {
    for (double pole : new double[] {0x1p-7, 1, 0x1p7}) {
      for (double ratio : new double[] {0.1, 0.9, 3, 30}) {
        assertResponse(lags(14, -pole, Math.pow(pole, 14)), ratio * pole, z(1, ratio).pow(-14));
      }
    }
  }

  @Test
  void aResponseOfZeroIsNotRefused() {
    StateSpace notch = StateSpace.of(mat("0 1; -4 -3"), mat("0; 1"), mat("0 -3"), mat("1"));
    assertThat(FrequencyResponse.of(notch).singularValues(2)[0]).isLessThan(1e-15);
    StateSpace symmetric =
        StateSpace.of(mat("-3 1 1; 1 -3 1; 1 1 -5"), mat("1; 1; 2"), mat("1 -1 0"));
    assertThat(FrequencyResponse.of(symmetric).singularValues(0.7)[0]).isLessThan(1e-15);
    assertThat(Norm.of(symmetric).hInfinity().upperBound()).isLessThan(1e-14);
    assertThat(Norm.of(symmetric).h2()).isLessThan(1e-14);
    assertThat(Gramians.of(symmetric).hankelSingularValues()[0]).isLessThan(1e-14);
    assertThat(frobenius(TimeResponse.of(symmetric, 3, 10).step(0))).isLessThan(1e-14);
  }

  @Test
  void theNormsOfACompanionFormAreRightOrRefused() {
    for (int n = 2; n <= 10; n++) {
      for (double gap = 0.5; Math.pow(gap, n) >= 0x1p-49 && gap > 1e-3; gap /= 2) {
        StateSpace plant = lags(n, 1 - gap, Math.pow(gap, n)).withSampleTime(1);
        // The impulse response is a negative binomial distribution.
        double squares = 0;
        double term = Math.pow(gap, n);
        for (int k = 0; k < 100 / gap; k++) {
          squares += term * term;
          term *= (1 - gap) * (n + k) / (k + 1);
        }
        double h2 = Math.sqrt(squares);
        double duration = 100 / gap;
        for (Runnable check :
            List.<Runnable>of(
                () -> {
                  NormResult norm = Norm.of(plant).hInfinity();
                  assertThat(1.0).isBetween(norm.value() * (1 - 1e-9), norm.upperBound());
                },
                () -> assertThat(Norm.of(plant).h2()).isCloseTo(h2, within(2e-6 * h2)),
                () ->
                    assertThat(
                            mul(
                                    plant.c(),
                                    Gramians.of(plant).controllability(),
                                    plant.c().transpose())
                                .get(0, 0))
                        .isCloseTo(h2 * h2, within(4e-6 * h2 * h2)),
                () ->
                    assertThat(TimeResponse.of(plant, duration, 10).step(0).get(10, 0))
                        .isCloseTo(1, within(1e-5)))) {
          if (Math.pow(gap, n) > 1e-5) {
            check.run();
          } else {
            rightOrRefused(check);
          }
        }
      }
    }
  }

  @Test
  void aSlowStablePoleDoesNotMakeTheNormInfinite() {
    StateSpace stiff = StateSpace.of(mat("-2e15 1e15; 1 -1"), mat("1e15; 0"), mat("0 1"));
    rightOrRefused(() -> assertThat(Norm.of(stiff).hInfinity().value()).isCloseTo(1, within(1e-6)));
    rightOrRefused(() -> Gramians.of(stiff));
    StateSpace integrating = StateSpace.of(mat("-1e15 1e15; 1 -1"), mat("1e15; 0"), mat("0 1"));
    assertThat(Norm.of(integrating).hInfinity().value()).isInfinite();
  }

  @Test
  void aLyapunovSolutionIsRightInEachEntryInAnyUnits() {
    Random random = new Random(1);
    Matrix a = mat("-1 2 0 0; 1e-25 -4 1 0; 1e-19 0 -4 3; 0 0 0 -1");
    Matrix x = mat("5 1 2 1; 1 6 1 2; 2 1 7 1; 1 2 1 8");
    Matrix q = mul(-1, sum(mul(a, x), 1, mul(x, a.transpose())));
    for (int trial = 0; trial < 50; trial++) {
      double[] units = random.ints(4, -40, 41).mapToDouble(k -> Math.scalb(1.0, k)).toArray();
      Matrix d = Matrix.diagonal(units);
      Matrix back = Matrix.diagonal(Arrays.stream(units).map(u -> 1 / u).toArray());
      Matrix scaled = mul(d, a, back);
      assertClose(mul(back, Lyapunov.continuous(scaled, mul(d, q, d)).matrix(), back), x, 1e-11);
      assertClose(
          mul(back, Sylvester.continuous(scaled, a.transpose(), mul(d, q)).matrix()), x, 1e-11);
    }
  }

  @Test
  void theExponentialKeepsAStrongCouplingAndASlowPole() {
    Matrix coupled = Sampling.exponential(mat("-1 1e15; 0 -2"));
    assertThat(coupled.get(0, 1) / 1e15).isCloseTo(Math.exp(-1) - Math.exp(-2), within(1e-15));
    assertThat(Sampling.exponential(mat("-1e15 1; 0 -0.3")).get(1, 1))
        .isCloseTo(Math.exp(-0.3), within(1e-14));
    assertThat(Sampling.exponential(mat("-50")).get(0, 0) * Math.exp(50))
        .isCloseTo(1, within(1e-13));
    assertClose(
        Sampling.exponential(mat("-3 0 2; -2 0 -1; 0 1e-33 -1")),
        Sampling.exponential(mat("-3 0 2; -2 0 -1; 0 0 -1")),
        1e-14);
  }

  @Test
  void aPlantWithAnIntegratorToleratesAnyGainReduction() {
    Random random = new Random(2);
    StateSpace plant = StateSpace.of(mat("0 1.3; 0 -0.7"), mat("0.1; 0.9"));
    for (int trial = 0; trial < 30; trial++) {
      Matrix k = Matrix.wrap(1, 2, random.doubles(2, 0.5, 3).toArray());
      assertThat(Margins.of(plant, k).channel(0).gainReductionMargin()).isZero();
    }
  }
}
