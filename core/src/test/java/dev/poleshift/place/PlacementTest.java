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
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.orthogonal;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.poles;
import static dev.poleshift.testing.Fixtures.randomPlant;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.stable;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.z;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import java.util.List;
import java.util.Random;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PlacementTest {
  private static List<Complex> mirrored(StateSpace plant) {
    return loopPoles(plant, Matrix.zeros(plant.inputs(), plant.states())).stream()
        .map(pole -> z(-Math.abs(pole.real()) - 0.1, pole.imag()))
        .toList();
  }

  @ParameterizedTest
  @EnumSource(Placement.Method.class)
  void everyMethodFindsTheOneGainOfOneInput(Placement.Method method) {
    assertClose(
        Placement.of(plant("2 1 0 0; 0 -1 1 0; 0 0 0.5 1; 0 0 0 -3", "0; 0; 0; 2"))
            .method(method)
            .place(poles(-3, 4, -4, 3))
            .k(),
        mat("922.5 247.5 61.375 6.25"),
        1e-11);
    // What MATLAB's place prints for a sampled double integrator.
    assertClose(
        Placement.of(plant("1 1; 0 1", "0.5; 1").withSampleTime(1))
            .method(method)
            .place(poles(0.78, 0.18))
            .k(),
        mat("0.0808 0.3996"),
        1e-10);
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTOMATIC", "ROBUST", "SCHUR"})
  void placesRandomTargets(Placement.Method method) {
    Random random = new Random(1);
    for (int trial = 0; trial < 60; trial++) {
      int n = 1 + random.nextInt(9);
      StateSpace plant = randomPlant(random, n, 1 + n / 4 + random.nextInt(2));
      plant =
          trial % 3 == 0
              ? StateSpace.of(plant.a(), mul(plant.b(), gaussian(random, plant.inputs(), 5)))
              : trial % 3 == 1
                  ? plant.withE(sum(Matrix.identity(n), 0.1, gaussian(random, n, n)))
                  : plant;
      List<Complex> targets = eig(stable(random, n, false));
      assertPoles(
          loopPoles(plant, Placement.of(plant).method(method).place(targets).k()), targets, 1e-7);
    }
  }

  @Test
  void theRobustMethodFindsOrthogonalVectorsWhereThereAreAny() {
    Random random = new Random(2);
    Matrix turn = orthogonal(random, 6);
    Matrix normal =
        mul(
            turn,
            mat(
                "-1 2 0 0 0 0; -2 -1 0 0 0 0; 0 0 -3 0 0 0; 0 0 0 -3 0 0; 0 0 0 0 -4 1; 0 0 0 0 -1"
                    + " -4"),
            turn.transpose());
    Matrix b = gaussian(random, 6, 3);
    Placement placement =
        Placement.of(StateSpace.of(sum(normal, 1, mul(b, gaussian(random, 3, 6))), b));
    assertThat(placement.place(poles(-1, 2, -3, 0, -3.001, 0, -4, 1)).condition())
        .isBetween(1.0, 1.01);
    assertThat(
            placement
                .method(Placement.Method.SCHUR)
                .place(poles(-1, 2, -3, 0, -3.001, 0, -4, 1))
                .condition())
        .isGreaterThan(2);
  }

  @Test
  void deadbeatControlComesToRest() {
    assertClose(
        Placement.of(plant("0.9 0.4 0; -0.2 1.1 0.3; 0.1 0 0.6", "0; 0.5; 1").withSampleTime(1))
            .place(reals(0, 0, 0))
            .k(),
        mat("3.65 4 0.6"),
        1e-12);
    StateSpace plant = randomPlant(new Random(3), 6, 2).withSampleTime(1);
    PlacementResult result = Placement.of(plant).place(reals(0, 0, 0, 0, 0, 0));
    Matrix loop = sum(plant.a(), -1, mul(plant.b(), result.k()));
    assertThat(frobenius(mul(loop, loop, loop, loop, loop, loop))).isLessThan(1e-12);
    assertThat(result.method()).isEqualTo(Placement.Method.SCHUR);
    assertInvalid(
        () -> Placement.of(plant).method(Placement.Method.ROBUST).place(reals(0, 0, 0, 0, 0, 0)),
        "method",
        "rank 2");
    assertInvalid(
        () -> Placement.of(plant).method(Placement.Method.ACKERMANN).place(reals(0, 0, 0, 0, 0, 0)),
        "method",
        "one input");
  }

  @Test
  void aLargePlantTakesTheBlockedSweep() {
    StateSpace plant = randomPlant(new Random(4), 150, 30);
    assertPoles(
        loopPoles(plant, Placement.of(plant).place(mirrored(plant)).k()), mirrored(plant), 1e-8);
  }

  @Test
  void partialPlacementKeepsTheRestEvenIfUnstable() {
    PlacementResult result =
        Placement.of(plant("1 1 1; 0 2 1; 0 0 -3", "1; -1; 0")).move(reals(2), reals(-7));
    assertPoles(result.poles(), reals(1, -7, -3), 1e-13);
    assertThat(result.warnings()).singleElement().asString().contains("not stable", "1");
  }

  @Test
  void anUncontrollablePoleIsNamedUnlessItIsATarget() {
    StateSpace plant = plant("-18 14.5 7.5; -14 10 6; -21 18.5 8.5", "1; 1; 1");
    for (Placement.Method method : Placement.Method.values()) {
      assertRefused(
          () -> Placement.of(plant).method(method).place(reals(-2, -3, -4)),
          Reason.UNCONTROLLABLE,
          "-0.5");
      assertPoles(
          Placement.of(plant).method(method).place(reals(-2, -0.5, -4)).poles(),
          reals(-2, -0.5, -4),
          1e-10);
    }
    assertRefused(
        () -> Placement.of(plant).move(reals(-0.5), reals(-1)), Reason.UNCONTROLLABLE, "-0.5");
    assertRefused(
        () -> Placement.ofEstimator(plant.dual()).place(reals(-2, -3, -4)),
        Reason.UNOBSERVABLE,
        "-0.5");
    assertPoles(
        Placement.of(plant("-1 0; 0 -1", "1; 0")).move(reals(-1), reals(-5)).poles(),
        reals(-1, -5),
        1e-13);
  }

  @Test
  void anObserverGainIsTheDualOne() {
    StateSpace plant = StateSpace.of(mat("0 1; 0 0"), mat("0; 1"), mat("1 0"));
    assertClose(Placement.ofEstimator(plant).place(reals(-2, -3)).l(), mat("5; 6"), 1e-14);
  }

  @Test
  void aHopelessRequestIsRefused() {
    StateSpace plant = randomPlant(new Random(5), 40, 1);
    assertRefused(
        () -> Placement.of(plant).place(mirrored(plant)), Reason.ILL_CONDITIONED, "fewer poles");
  }
}
