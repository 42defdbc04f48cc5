package dev.poleshift.shift;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertOptimal;
import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.poles;
import static dev.poleshift.testing.Fixtures.randomPlant;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.z;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StepwiseShiftTest {
  /**
   * The twelve figures of Cigler and Kučera (2009): a pole a + 2i, |ω|, and the edge at heights 0,
   * 1 and 2.
   */
  @ParameterizedTest
  @CsvSource({
    "0,1,-2,-1.732050808,0",
    "-1,1,-2.236067977,-2,-1",
    "-2,1,-2.828427125,-2.645751311,-2",
    "3,1,-3.605551275,-3.464101615,-3",
    "0,0,-3.464101615,-3.150905145,0",
    "-1,0,-3.734202982,-3.427238931,-1",
    "-2,0,-4.394736454,-4.098531319,-2",
    "3,0,-5.236621535,-4.948736808,-3",
    "-1,0.5,-2.853979431,-2.554386189,-1",
    "-1,0.8,-2.46669428,-2.198817276,-1",
    "-1,0.9,-2.349445152,-2.096405471,-1",
    "-1,0.95,-2.292340981,-2.047517975,-1"
  })
  void regionsMatchThePaper(double a, double omega, double at0, double at1, double at2) {
    StateSpace plant =
        StateSpace.of(
            Matrix.of(new double[][] {{a, 2}, {-2, a}}),
            Matrix.diagonal(Math.sqrt(1 + omega), Math.sqrt(1 - omega)));
    ReachableRegion region = PoleShift.of(plant).stepwise().region(z(a, 2));
    assertThat(region.omega()).isCloseTo(omega, within(1e-12));
    assertThat(
            IntStream.range(0, 3).mapToDouble(y -> region.edgeAt(y).orElseThrow().real()).toArray())
        .containsExactly(new double[] {at0, at1, at2}, within(1e-8));
    if (omega < 1) {
      double top = 2 / Math.sqrt(1 - omega * omega);
      assertThat(region.contains(List.of(z(-90, 0.999 * top)))).isTrue();
      assertThat(region.edgeAt(1.001 * top)).isEmpty();
    }
    assertThat(region.boundary(20))
        .hasSizeGreaterThan(18)
        .allMatch(
            point ->
                region.contains(List.of(point.subtract(1e-4)))
                    && !region.contains(List.of(point.add(1e-3))));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void theNearestTargetCanBeTakenAndUndone(int sampleTime) {
    Random random = new Random(sampleTime);
    for (int trial = 0; trial < 15; trial++) {
      StateSpace plant = randomPlant(random, 6, 3).withSampleTime(sampleTime);
      StepwiseShift design = PoleShift.of(plant).q0(Matrix.identity(6)).stepwise();
      List<Matrix> gains = new ArrayList<>();
      for (int step = 0; step < 5; step++) {
        gains.add(design.k());
        Complex pole = design.poles().get(random.nextInt(6));
        Complex wish =
            z(pole.real() * random.nextDouble(0.7, 1.3), pole.imag() * random.nextDouble(0.5, 1.5));
        design.move(List.of(pole), design.region(pole).nearest(List.of(wish)).subList(0, 1));
        assertPoles(assertOptimal(plant, design.result()), design.poles(), 1e-5);
      }
      for (int step = 4; step >= 0; step--) {
        assertThat(design.undo()).isTrue();
        assertClose(design.k(), gains.get(step), 1e-6);
      }
      assertThat(design.undo()).isFalse();
    }
  }

  @Test
  void realPolesBecomeAPairAndPartAgain() {
    StateSpace plant = plant("-1 1 0; 0 -9 1; 0 0 -2", "0; 0; 1");
    StepwiseShift design = PoleShift.of(plant).stepwise();
    assertThat(design.region(-1, -2).contains(List.of(z(-3, 1)))).isTrue();
    design
        .move(reals(-1, -2), poles(-3, 1))
        .move(poles(-3, 1), reals(-5, -5))
        .move(reals(-5), reals(-7));
    assertPoles(assertOptimal(plant, design.result()), reals(-5, -7, -9), 1e-6);
    assertThat(design.result().steps()).hasSize(3);
  }

  @Test
  void aRefusedMoveChangesNothing() {
    StepwiseShift design = PoleShift.of(plant("1 0 0; 0 -2 0; 0 0 -3", "1; 1; 0")).stepwise();
    assertThat(
            assertRefused(
                    () -> design.move(reals(1, -2), reals(-4, -1.5)), Reason.UNREACHABLE, "-1.5")
                .nearest())
        .singleElement()
        .matches(pole -> pole.add(2).abs() < 1e-12);
    assertThat(design.poles()).isEqualTo(reals(1, -2, -3));
    assertRefused(() -> design.region(z(-3, 0)), Reason.UNCONTROLLABLE, "-3");
    assertRefused(design::result, Reason.UNSTABLE, "1");
  }

  @Test
  void aMoveThatFallsShortIsReportedUntilItIsUndone() {
    StepwiseShift design =
        PoleShift.of(plant("-1 0 0; 0 -3 0; 0 0 -7", "1; 1; 1")).acceptNearest(true).stepwise();
    ShiftResult result = design.move(reals(-7), reals(-0.5)).result();
    assertThat(result.reachedTargets()).isFalse();
    assertThat(result.poleError().orElseThrow()).isGreaterThan(1);
    assertThat(result.warnings()).singleElement().asString().contains("not reached");
    design.undo();
    assertThat(design.move(reals(-7), reals(-8)).result().reachedTargets()).isTrue();
  }

  @Test
  void theWarningsAndRefusalsAreThoseOfTheMainPath() {
    StateSpace plant = StateSpace.of(mat("-1 0; 0 -3"), mat("1; 1"), mat("1 0"));
    assertThat(
            PoleShift.of(plant)
                .allowIndefinite(true)
                .stepwise()
                .move(reals(-3), reals(-2))
                .result()
                .warnings())
        .isNotEmpty()
        .isEqualTo(PoleShift.of(plant).allowIndefinite(true).move(reals(-3), reals(-2)).warnings());
    assertRefused(
        () -> PoleShift.ofEstimator(plant).stepwise().move(reals(-3), reals(-4)),
        Reason.UNOBSERVABLE,
        "-3",
        "sensor");
  }
}
