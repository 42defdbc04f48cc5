package dev.poleshift.place;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertInvalid;
import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Fixtures.eig;
import static dev.poleshift.testing.Fixtures.frobenius;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.loopPoles;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.orthogonal;
import static dev.poleshift.testing.Fixtures.pendulum;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.poles;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.transformed;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import java.util.Arrays;
import java.util.Random;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;

class StabilizationTest {
  @Test
  void dattasExamples() {
    assertClose(
        Stabilization.of(pendulum()).beta(5).solve().k(),
        mat("-530.8278867107401 -242.33115468428997 -1280.8278867111771 -292.33115468430725"),
        1e-10);
    assertPoles(
        Stabilization.of(plant("1 1 1; 0 2 1; 0 0 -3", "1; -1; 0")).beta(10).solve().poles(),
        poles(-10, 11.489125293076205, -3, 0),
        1e-10);
    assertClose(
        Stabilization.of(
                plant("1 1 1 1; 1 0 0 0; 0 1 0 0; 0 0 1 0", "1; 0; 0; 0").withSampleTime(1))
            .beta(0.5)
            .solve()
            .k(),
        mat("1.2167300380228134 1.0342205323193912 0.9885931558935362 0.9695817490494298"),
        1e-12);
    assertPoles(
        Stabilization.of(plant("1 2 3; 1 -1 1; 0 0 -0.99", "1; 0; 0").withSampleTime(1))
            .beta(1)
            .solve()
            .poles(),
        reals(-0.99, -Math.sqrt(0.6), Math.sqrt(0.6)),
        1e-12);
  }

  @Test
  void aChainOfPolesAtZeroIsHandledInAnyBasis() {
    Random random = new Random(2);
    for (int trial = 0; trial < 40; trial++) {
      int n = 2 + trial % 7;
      double[][] a = new double[n][n];
      double[][] b = new double[n][1];
      for (int i = 0; i + 1 < n; i++) {
        a[i][i + 1] = 1;
      }
      b[n - 1][0] = 1;
      StateSpace integrators =
          transformed(StateSpace.of(Matrix.of(a), Matrix.of(b)), orthogonal(random, n));
      double scatter = eig(integrators.a()).stream().mapToDouble(Complex::abs).max().orElseThrow();
      assertThat(loopPoles(integrators, Stabilization.of(integrators).solve().k()))
          .allMatch(pole -> pole.real() < -10 * scatter);
      a[0][0] = 2;
      StateSpace delayed =
          transformed(
              StateSpace.of(Matrix.of(a), Matrix.of(b)).withSampleTime(1), orthogonal(random, n));
      // A real pole a, moved alone, goes to 2a/(2 + a² − β²).
      assertPoles(
          loopPoles(delayed, Stabilization.of(delayed).beta(1).solve().k()), reals(0.8), 1e-8);
    }
  }

  @Test
  void theDefaultBetaIsSafe() {
    Random random = new Random(1);
    for (int trial = 0; trial < 60; trial++) {
      int n = 1 + random.nextInt(6);
      StateSpace plant =
          StateSpace.of(gaussian(random, n, n), gaussian(random, n, 2)).withSampleTime(trial % 2);
      assertThat(loopPoles(plant, Stabilization.of(plant).solve().k()))
          .allMatch(pole -> plant.isDiscrete() ? pole.abs() < 1 : pole.real() < 0);
    }
    assertInvalid(
        () -> Stabilization.of(plant("1 0; 0 -10", "1; 1")).beta(2).solve(), "beta", "exceed 10");
    assertInvalid(
        () -> Stabilization.of(plant("0.5 0; 0 2", "1; 1").withSampleTime(1)).beta(0.5).solve(),
        "beta",
        "0.5");
  }

  @Test
  void thePartialFormMovesOnlyWhatItMust() {
    assertPoles(
        Stabilization.of(plant("1 0; 0 -10", "1; 1")).onlyUnstable(true).beta(2).solve().poles(),
        reals(-2, -10),
        1e-13);
    assertThat(Stabilization.of(plant("2 1; 0 0", "0; 1").withSampleTime(1)).solve().poles())
        .allMatch(pole -> pole.abs() < 1);
    assertThat(Stabilization.of(plant("-1", "1")).onlyUnstable(true).solve().k())
        .isEqualTo(mat("0"));
    assertRefused(
        () -> Stabilization.of(plant("0.75 0; 0 -2", "0; 1")).solve(),
        Reason.UNCONTROLLABLE,
        "0.75",
        "not stabilizable");
  }

  @Test
  void aLongDelayLineNeedsNoGain() {
    int n = 100;
    double[][] a = new double[n][n];
    for (int i = 1; i < n; i++) {
      a[i][i - 1] = 1;
    }
    StateSpace line =
        StateSpace.of(Matrix.of(a), Matrix.column(Arrays.copyOf(new double[] {1}, n)))
            .withSampleTime(1);
    assertThat(frobenius(Stabilization.of(line).solve().k())).isZero();
  }
}
