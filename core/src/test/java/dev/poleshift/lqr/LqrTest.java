package dev.poleshift.lqr;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertInvalid;
import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.loopPoles;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.pendulum;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.randomPlant;
import static dev.poleshift.testing.Fixtures.square;
import static dev.poleshift.testing.Fixtures.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.analysis.Sampling;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LqrTest {
  @Test
  void dattasExamplesMatchMatlab() {
    LqrResult result = Lqr.of(pendulum(), Matrix.identity(4)).solve();
    assertClose(result.k(), mat("-1 -3.0766 -132.7953 -28.7861"), 1e-6);
    assertThat(result.cost(mat("1 1 1 1"))).isCloseTo(3100.329663279948, within(1e-7));
    assertClose(
        Lqr.of(plant("-1 1 1; 0 -2 0; 0 0 -3", "1; 2; 3").withSampleTime(1), Matrix.identity(3))
            .solve()
            .k(),
        mat("-0.043675891796222416 2.5872270106816337 -3.4542917517687712"),
        1e-10);
  }

  @Test
  void matchesWhatMatlabPrints() {
    // The example of lqr in the MathWorks documentation.
    assertClose(
        Lqr.of(
                plant("0 1 0 0; 0 -0.1 3 0; 0 0 0 1; 0 -0.5 30 0", "0; 2; 0; 5"),
                Matrix.diagonal(1, 0, 1, 0))
            .solve()
            .k(),
        mat("-1 -1.7559 16.9145 3.2274"),
        5e-6);
  }

  @Test
  void anOutputWeightIsAStateWeightWithACrossTerm() {
    Random random = new Random(1);
    StateSpace bare = randomPlant(random, 4, 2);
    Matrix c = gaussian(random, 3, 4);
    Matrix d = gaussian(random, 3, 2);
    assertClose(
        Lqr.ofOutputs(StateSpace.of(bare.a(), bare.b(), c, d), Matrix.identity(3)).solve().k(),
        Lqr.of(bare, square(c.transpose()))
            .r(sum(Matrix.identity(2), 1, square(d.transpose())))
            .n(mul(c.transpose(), d))
            .solve()
            .k(),
        1e-12);
  }

  @Test
  void aDecayRateBoundsEveryPole() {
    StateSpace plant = randomPlant(new Random(2), 6, 3);
    assertThat(loopPoles(plant, Lqr.of(plant, Matrix.identity(6)).decay(2).solve().k()))
        .allMatch(pole -> pole.real() < -2);
    StateSpace sampled = plant.withSampleTime(0.5);
    LqrResult result = Lqr.of(sampled, Matrix.identity(6)).decay(2).solve();
    assertThat(result.poles()).allMatch(pole -> pole.abs() < Math.exp(-1));
    assertPoles(loopPoles(sampled, result.k()), result.poles(), 1e-7);
    assertRefused(
        () -> Lqr.of(plant("-1 0; 0 1", "0; 1"), Matrix.identity(2)).decay(2).solve(),
        Reason.UNCONTROLLABLE,
        "-1",
        "decay");
  }

  @Test
  void aSampledRegulatorHasTheCostOfItsHeldInput() {
    // For dx/dt = u held over h, the weights integrate to Q = h, N = h²/2 and R = h + h³/3.
    double h = 0.7;
    assertClose(
        Lqr.of(plant("0", "1"), mat("1")).sampled(h).solve().k(),
        Lqr.of(StateSpace.of(mat("1"), Matrix.diagonal(h)).withSampleTime(h), Matrix.diagonal(h))
            .n(Matrix.diagonal(h * h / 2))
            .r(Matrix.diagonal(h + h * h * h / 3))
            .solve()
            .k(),
        1e-13);
    assertClose(
        Lqr.of(pendulum(), Matrix.identity(4)).sampled(1e-5).solve().k(),
        Lqr.of(pendulum(), Matrix.identity(4)).solve().k(),
        1e-4);
    assertThat(
            Lqr.of(plant("-1e5 0; 0 1", "1; 1"), Matrix.identity(2)).sampled(0.1).solve().poles())
        .allMatch(pole -> pole.abs() < 1);
  }

  @Test
  void samplingMatchesClosedForms() {
    assertClose(
        Sampling.exponential(mat("0 20; -20 0")),
        Matrix.of(new double[][] {{Math.cos(20), Math.sin(20)}, {-Math.sin(20), Math.cos(20)}}),
        1e-13);
    StateSpace held = Sampling.zeroOrderHold(plant("0 1; 0 0", "0; 1"), 3);
    assertClose(held.a(), mat("1 3; 0 1"), 1e-15);
    assertClose(held.b(), mat("4.5; 3"), 1e-15);
  }

  @Test
  void theKalmanGainMatchesScalarFormulas() {
    assertClose(
        Kalman.of(StateSpace.of(mat("1"), mat("0"), mat("2")), mat("2")).solve().l(),
        mat("2"),
        1e-14);
    KalmanResult walk =
        Kalman.of(StateSpace.of(mat("1"), mat("0"), mat("1")).withSampleTime(1), mat("1")).solve();
    double golden = (1 + Math.sqrt(5)) / 2;
    assertClose(walk.covariance(), Matrix.diagonal(golden), 1e-14);
    assertClose(walk.updateGain().orElseThrow(), Matrix.diagonal(golden - 1), 1e-14);
    assertRefused(
        () ->
            Kalman.of(StateSpace.of(mat("2 0; 0 -1"), mat("0; 0"), mat("0 1")), Matrix.identity(2))
                .solve(),
        Reason.UNOBSERVABLE,
        "2",
        "detectable");
  }

  @Test
  void weightsAreChecked() {
    StateSpace plant = plant("-4 1; 0.5 -6", "1 0.2; 0 1");
    assertInvalid(
        () -> Lqr.of(plant, Matrix.identity(2)).r(mat("1 3; 3 2")).solve(),
        "R",
        "not positive definite");
    assertThat(Lqr.of(plant, Matrix.diagonal(1, -1)).solve().warnings())
        .singleElement()
        .asString()
        .contains("not positive semidefinite");
    assertThat(Lqr.of(plant, mat("1 0.30000000000000004; 0.3 1")).solve().warnings()).isEmpty();
  }
}
