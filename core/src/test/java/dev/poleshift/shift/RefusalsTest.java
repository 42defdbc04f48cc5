package dev.poleshift.shift;

import static dev.poleshift.testing.Checks.assertInvalid;
import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.poles;
import static dev.poleshift.testing.Fixtures.randomPlant;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.transformed;
import static dev.poleshift.testing.Fixtures.z;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RefusalsTest {
  private static final PoleShift DIAGONAL = PoleShift.of(plant("1 0 0; 0 -2 0; 0 0 -3", "1; 1; 1"));

  @Test
  void aMoveToTheRightOffersTheNearestTarget() {
    NoSolutionException failure =
        assertRefused(
            () -> DIAGONAL.move(reals(-3), reals(-2.5)), Reason.UNREACHABLE, "-3", "-2.5");
    assertThat(failure.mode()).contains(z(-3, 0));
    assertPoles(failure.nearest(), reals(-3), 1e-9);
  }

  @Test
  void theNearestTargetOfTheDoubleIntegratorIsOnTheDiagonal() {
    NoSolutionException failure =
        assertRefused(
            () -> PoleShift.of(plant("0 1; 0 0", "0; 1")).place(poles(-1, 2)), Reason.UNREACHABLE);
    assertPoles(failure.nearest(), poles(-1.5, 1.5), 1e-6);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void aHiddenUncontrollableModeIsNamed(int seed) {
    StateSpace plant =
        transformed(
            plant("-1 1 2; 0 0.3 1; 0 0 0.75", "1; 1; 0"), gaussian(new Random(seed), 3, 3));
    for (boolean check : new boolean[] {true, false}) {
      assertRefused(
          () -> PoleShift.of(plant).checkPoles(check).moveInto(Region.stable().withDecay(2)),
          Reason.UNCONTROLLABLE,
          "0.75",
          "not stabilizable");
    }
    assertRefused(
        () -> PoleShift.of(plant("-1 0; 0 -1", "1; 1")).place(reals(-2, -3)),
        Reason.UNCONTROLLABLE,
        "-1");
  }

  @Test
  void aPoleOnTheBoundaryNeedsATarget() {
    StateSpace plant =
        transformed(plant("0 1 0; 0 0 1; 0 0 -1", "0; 0; 1"), gaussian(new Random(1), 3, 3));
    assertRefused(
        () -> PoleShift.of(plant).move(reals(-1), reals(-2)),
        Reason.BOUNDARY_MODE,
        "imaginary axis");
    assertRefused(
        () -> PoleShift.of(plant("0", "1")).moveInto(Region.stable().withDamping(0.5)),
        Reason.BOUNDARY_MODE,
        "decay");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void manyPolesWithOneInputAreTooIllConditioned(boolean check) {
    PoleShift shift = PoleShift.of(randomPlant(new Random(2), 100, 1)).checkPoles(check);
    assertRefused(
        () -> shift.moveInto(Region.stable().withDecay(0.1)),
        Reason.ILL_CONDITIONED,
        "fewer poles",
        "add inputs",
        "skip weak");
  }

  @Test
  void badArgumentsAreNamed() {
    assertInvalid(
        () -> DIAGONAL.move(reals(-70), reals(-90)), "from", "-70", "no pole", "-3, -2, 1");
    assertInvalid(
        () -> PoleShift.of(plant("-2 0; 0 -2.2", "1; 1")).move(reals(-2.1), reals(-9)),
        "from",
        "equally near");
    assertInvalid(() -> DIAGONAL.move(reals(-2, -2), reals(-8, -9)), "from", "already");
    assertInvalid(() -> DIAGONAL.move(reals(-2), reals(-8, -9)), "to", "2 targets");
    assertInvalid(() -> DIAGONAL.move(reals(-2), List.of(z(-8, 1))), "to", "conjugate");
    assertInvalid(() -> DIAGONAL.place(reals(-4, -5)), "p", "3 states");
    assertInvalid(() -> DIAGONAL.place(reals(-4, -5, 6)), "p", "not stable");
    assertInvalid(() -> DIAGONAL.moveEach(pole -> z(-5, 1)), "rule", "real");
    assertInvalid(() -> PoleShift.of(plant("NaN", "1")).place(reals(-1)), "A", "NaN");
    assertInvalid(
        () -> PoleShift.of(plant("1", "1 1")).r(mat("1 3; 3 2")).place(reals(-2)),
        "R",
        "positive definite");
    assertInvalid(
        () -> PoleShift.of(plant("1", "1 1")).r(mat("1 0; 0.5 2")).place(reals(-2)),
        "R",
        "symmetric");
    assertInvalid(() -> Region.stable().withDamping(1), "damping");
  }
}
