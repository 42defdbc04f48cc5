package dev.poleshift.shift;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertOptimal;
import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.poles;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.thesisPlant;
import static dev.poleshift.testing.Fixtures.traceOf;
import static dev.poleshift.testing.Fixtures.z;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;

/** The papers' examples, against figures recomputed in double precision. */
class WorkedExamplesTest {
  @Test
  void diRuscioAndBalchenExample1HasTheLeastTrace() {
    ShiftResult design =
        PoleShift.of(plant("-2 0; 1 -1", "1 0; 0 1")).r(Matrix.diagonal(1, 5)).place(reals(-8, -5));
    assertClose(
        design.q(),
        mat("62.32077301403061 14.354143466934858; 14.354143466934858 108.39613492984694"),
        1e-9);
    assertClose(design.s(), mat("6.37082869338697 2.5; 2.5 18.14585653306515"), 1e-9);
    assertThat(design.steps()).hasSize(1);
  }

  @Test
  void diRuscioAndBalchenExample2SendsAPairToTwoReals() {
    ShiftResult design =
        PoleShift.of(plant("-2 1; -1 -2", "2 1; 2 3"))
            .r(Matrix.diagonal(1, 5))
            .place(reals(-8, -5));
    assertThat(traceOf(design.s())).isCloseTo(4.805692960718041, within(1e-10));
    assertClose(
        design.k(),
        mat("5.561052306881205 -1.2919542842079657; 0.02187644081183623 0.14664250461389453"),
        1e-7);
  }

  @Test
  void diRuscioAndBalchenExample3IsTheDoubleIntegrator() {
    ShiftResult design = PoleShift.of(plant("0 1; 0 0", "0; 1")).place(reals(-1, -1));
    assertClose(design.k(), mat("1 2"), 1e-12);
    assertClose(
        design.q(), Matrix.of(new double[][] {{1, Math.sqrt(2)}, {Math.sqrt(2), 2}}), 1e-12);
  }

  @Test
  void diRuscioAndBalchenExample4HasOneMember() {
    ShiftResult design = PoleShift.of(plant("-6 5; 5 -6", "1 0; 0 1")).place(reals(-14, -14));
    assertClose(design.q(), mat("135 60; 60 135"), 1e-6);
    assertClose(design.s(), mat("8 5; 5 8"), 1e-6);
  }

  @Test
  void reitmayrSection52HasOneInput() {
    StateSpace plant = plant("0 1 0; 0 0 1; 4 -8 5", "0; 0; 1");
    ShiftResult design = PoleShift.of(plant).place(poles(-3, 0, -2, 1));
    assertOptimal(plant, design);
    assertClose(design.k(), mat("19 9 12"), 1e-10);
    assertThat(design.q().get(1, 1) - 2 * design.q().get(0, 2)).isCloseTo(55, within(1e-8));
  }

  @Test
  void reitmayrSection53FindsThePairingThatWorks() {
    List<Complex> targets = poles(-5, 2, -4, 1, -3, 0);
    assertPoles(
        assertOptimal(thesisPlant(), PoleShift.of(thesisPlant()).place(targets)), targets, 1e-9);
    assertPoles(
        PoleShift.of(thesisPlant())
            .move(List.of(z(3, 1), z(2, 4), z(2, 0)), List.of(z(-4, 1), z(-5, 2), z(-3, 0)))
            .poles(),
        targets,
        1e-9);
  }

  @Test
  void reitmayrSection53Blocks() {
    assertClose(
        PoleShift.of(plant("0 1; -10 6", "0; 1")).place(poles(-4, 1)).k(), mat("7 14"), 1e-12);
    ShiftResult scalar = PoleShift.of(plant("2", "0.1657 0 0")).place(reals(-3));
    assertClose(scalar.q(), mat("182.1063071062616"), 1e-12);
    assertClose(scalar.s(), mat("182.1063071062616"), 1e-12);
  }

  @Test
  void reitmayrSection531CannotShrinkTheProduct() {
    PoleShift shift =
        PoleShift.of(plant("1.7124 -4.8502; 3.3159 2.2876", "0.0289 -0.1292; 0.0516 0.0553"));
    List<Complex> nearest =
        assertRefused(() -> shift.place(poles(-4, 1)), Reason.UNREACHABLE, "-4 +/- 1i", "nearest")
            .nearest();
    assertPoles(shift.place(nearest).poles(), nearest, 1e-6);
  }
}
