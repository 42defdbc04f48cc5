package dev.poleshift.hinf;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertInvalid;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Fixtures.eig;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.z;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poleshift.ComplexMatrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.analysis.FrequencyResponse;
import dev.poleshift.analysis.Norm;
import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.internal.dense.Dense;
import java.util.Random;
import org.junit.jupiter.api.Test;

class HInfinityTest {
  private static StateSpace system(String a, String b, String c, String d) {
    return StateSpace.of(mat(a), mat(b), mat(c), mat(d));
  }

  private static final StateSpace DATTA = system("-1", "1 0 1", "1; 0; 1", "0 0 0; 0 0 1; 0 1 0");

  @Test
  void dattasExample() {
    HInfinityResult result = HInfinity.outputFeedback(DATTA, 1, 1).gamma(2).solve();
    assertClose(result.controller().a(), mat("-1.7742918851774319"), 1e-12);
    assertThat(mul(result.controller().c(), result.controller().b()).get(0, 0))
        .isCloseTo(-0.45141622964513656 * 0.4305008740430605, within(1e-12));
    assertThat(result.gamma()).isCloseTo(0.9109356517803007, within(1e-7));
    assertThat(HInfinity.outputFeedback(DATTA, 1, 1).solve().gamma())
        .isBetween(Math.sqrt(3) - 1, (Math.sqrt(3) - 1) * (1 + 2e-4));
    assertRefused(
        () -> HInfinity.outputFeedback(DATTA, 1, 1).gamma(0.73).solve(),
        Reason.UNREACHABLE,
        "spectral radius");
  }

  @Test
  void generalPlantsGetAClosedLoopThatFrequencyResponsesConfirm() {
    Random random = new Random(1);
    for (int trial = 0; trial < 40; trial++) {
      int n = 1 + random.nextInt(5);
      int u = 1 + random.nextInt(2);
      int y = 1 + random.nextInt(2);
      int w = y + random.nextInt(2);
      int z = u + random.nextInt(2);
      StateSpace plant =
          StateSpace.of(
              gaussian(random, n, n),
              gaussian(random, n, w + u),
              gaussian(random, z + y, n),
              gaussian(random, z + y, w + u));
      HInfinityResult result = HInfinity.outputFeedback(plant, y, u).solve();
      assertThat(eig(result.closedLoop().a()).get(0).real()).isNegative();
      for (double frequency : new double[] {0, 0.3, 1, 10}) {
        ComplexSlice p = value(plant, frequency);
        ComplexSlice k = value(result.controller(), frequency);
        ComplexSlice inverse =
            p.rows(z, y).cols(w, u).times(k).times(z(-1, 0)).plus(Dense.identity(y));
        inverse.invert();
        ComplexSlice loop =
            p.rows(0, z)
                .cols(0, w)
                .minus(
                    p.rows(0, z)
                        .cols(w, u)
                        .times(k)
                        .times(inverse)
                        .times(p.rows(z, y).cols(0, w))
                        .times(z(-1, 0)));
        assertThat(loop.largestSingularValue())
            .as("trial %d", trial)
            .isLessThan(result.gamma() * (1 + 1e-6) + 1e-9);
      }
      if (result.gamma() > 1e-6) {
        assertRefused(
            () -> HInfinity.outputFeedback(plant, y, u).gamma(0.99 * result.gamma()).solve(),
            Reason.UNREACHABLE);
      }
    }
  }

  private static ComplexSlice value(StateSpace plant, double frequency) {
    ComplexMatrix g = FrequencyResponse.of(plant).at(frequency);
    return new ComplexSlice(Dense.copyOf(g.real()), Dense.copyOf(g.imag()));
  }

  @Test
  void stateFeedbackMatchesTheScalarFormula() {
    // X solves −2X − (1 − 1/γ²)X² + 1 = 0, which is real from γ² = 1/2 on.
    StateSpace plant = system("-1", "1 1", "1; 0", "0 0; 0 1");
    assertClose(HInfinity.stateFeedback(plant, 1).gamma(1).solve().k(), mat("0.5"), 1e-13);
    assertThat(HInfinity.stateFeedback(plant, 1).solve().gamma())
        .isCloseTo(Math.sqrt(0.5), withinPercentage(0.02));
    Random random = new Random(2);
    for (int trial = 0; trial < 15; trial++) {
      StateSpace general =
          StateSpace.of(
              gaussian(random, 4, 4),
              gaussian(random, 4, 3),
              gaussian(random, 3, 4),
              gaussian(random, 3, 3));
      HInfinityResult result = HInfinity.stateFeedback(general, 1).solve();
      StateSpace loop = general.closedBy(mul(mat("0; 0; 1"), result.k()));
      assertThat(
              Norm.of(
                      StateSpace.of(
                          loop.a(),
                          mul(loop.b(), mat("1 0; 0 1; 0 0")),
                          loop.c(),
                          mul(loop.d(), mat("1 0; 0 1; 0 0"))))
                  .hInfinity()
                  .value())
          .isCloseTo(result.gamma(), withinPercentage(1e-4));
    }
  }

  @Test
  void aFailedAssumptionIsNamed() {
    assertRefused(
        () ->
            HInfinity.outputFeedback(system("2", "1 0 0", "1; 0; 1", "0 0 0; 0 0 1; 0 1 0"), 1, 1)
                .solve(),
        Reason.UNCONTROLLABLE,
        "(A, B2)",
        "2");
    assertRefused(
        () ->
            HInfinity.outputFeedback(system("2", "1 0 1", "1; 0; 0", "0 0 0; 0 0 1; 0 1 0"), 1, 1)
                .solve(),
        Reason.UNOBSERVABLE,
        "(A, C2)");
    assertRefused(
        () ->
            HInfinity.outputFeedback(system("-1", "1 0 1", "1; 0; 1", "0 0 0; 0 0 0; 0 1 0"), 1, 1)
                .solve(),
        Reason.SINGULAR,
        "D12");
    assertRefused(
        () ->
            HInfinity.outputFeedback(system("-1", "1 0 1", "1; 0; 1", "0 0 0; 0 0 1; 0 0 0"), 1, 1)
                .solve(),
        Reason.SINGULAR,
        "D21");
    assertRefused(
        () ->
            HInfinity.outputFeedback(system("0", "1 0 1", "0; 0; 1", "0 0 0; 0 0 1; 0 1 0"), 1, 1)
                .solve(),
        Reason.BOUNDARY_MODE,
        "u to z");
    assertRefused(
        () ->
            HInfinity.outputFeedback(system("0", "0 0 1", "1; 0; 1", "0 0 0; 0 0 1; 0 1 0"), 1, 1)
                .solve(),
        Reason.BOUNDARY_MODE,
        "w to y");
    assertInvalid(
        () -> HInfinity.outputFeedback(DATTA.withSampleTime(1), 1, 1), "Ts", "continuous");
    assertInvalid(() -> HInfinity.outputFeedback(DATTA, 3, 1), "nmeas");
  }

  @Test
  void roundingInAChainOfIntegratorsDoesNotChangeTheLeastGamma() {
    // The optimum for 1/s² is √(4 + 2√2).
    for (String a : new String[] {"0 1; 0 0", "0 1; 1e-30 0", "1e-22 1; 0 0", "0 1; -1e-17 0"}) {
      HInfinityResult result =
          HInfinity.outputFeedback(
                  system(a, "0 0 0; 1 0 1", "1 0; 0 0; 1 0", "0 0 0; 0 0 1; 0 1 0"), 1, 1)
              .solve();
      assertThat(result.gamma()).isCloseTo(Math.sqrt(4 + 2 * Math.sqrt(2)), withinPercentage(0.02));
      assertThat(result.warnings()).isEmpty();
    }
  }

  @Test
  void aSearchWithoutALowerBoundWarns() {
    // The control can cancel the only error, so every gamma is achievable.
    HInfinityResult result = HInfinity.stateFeedback(system("-1", "1 1", "1", "0 1"), 1).solve();
    assertThat(result.gamma()).isLessThan(1e-6);
    assertThat(result.warnings()).singleElement().asString().contains("without a lower bound");
  }
}
