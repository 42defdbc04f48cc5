package dev.poleshift.shift;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertInvalid;
import static dev.poleshift.testing.Checks.assertOptimal;
import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Fixtures.definite;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.loopPoles;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.orthogonal;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.transformed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.place.Placement;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Multiple poles, which rounding scatters, are no obstacle to a design. */
class SensitivePolesTest {
  /** Returns lags in series, the first driven by the input, in a random orthogonal basis. */
  private static StateSpace rotatedChain(int seed, double... poles) {
    int n = poles.length;
    double[][] a = new double[n][n];
    for (int i = 0; i < n; i++) {
      a[i][i] = poles[i];
      if (i > 0) {
        a[i][i - 1] = 1;
      }
    }
    return transformed(
        StateSpace.of(Matrix.of(a), Matrix.column(Arrays.copyOf(new double[] {1}, n))),
        orthogonal(new Random(seed), n));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-0.1, -0.5, -2})
  void anIntegratorMovesBesideTenEqualLags(double target) {
    StateSpace plant = rotatedChain(1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, 0);
    // The integrator's left eigenvector is all ones in the chain's own basis, so K is known.
    Matrix wanted =
        mul(mul(-target, mat("1 1 1 1 1 1 1 1 1 1 1")), orthogonal(new Random(1), 11).transpose());
    ShiftResult design = PoleShift.of(plant).move(reals(0), reals(target));
    assertClose(design.k(), wanted, 1e-10);
    assertThat(design.poleError().orElseThrow()).isLessThan(1e-8);
    assertClose(
        PoleShift.of(plant).stepwise().move(reals(0), reals(target)).result().k(), wanted, 1e-10);
    assertClose(Placement.of(plant).move(reals(0), reals(target)).k(), wanted, 1e-10);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 4})
  void aJordanBlockIsSplitOneCopyAtATime(int order) {
    double[] poles = DoubleStream.generate(() -> -1).limit(order).toArray();
    for (int seed = 0; seed < 5; seed++) {
      StateSpace plant = rotatedChain(seed, poles);
      StepwiseShift design = PoleShift.of(plant).stepwise();
      double[] targets = IntStream.range(0, order).mapToDouble(i -> -3 - i).toArray();
      Arrays.stream(targets).forEach(target -> design.move(reals(-1), reals(target)));
      assertPoles(assertOptimal(plant, design.result()), reals(targets), 1e-8);
    }
  }

  @Test
  void aRealValueStillDoesNotNameOneMemberOfATruePair() {
    assertInvalid(
        () -> PoleShift.of(plant("-1 0.01; -0.01 -1", "0; 1")).move(reals(-1), reals(-3)),
        "from",
        "complex pair");
  }

  @Test
  void theControllableCopiesOfASharedMultiplePoleMove() {
    // Two filters with the pole -2, of orders 3 and 2, share one input.
    StateSpace plant =
        plant("-6 -12 -8 0 0; 1 0 0 0 0; 0 1 0 0 0; 0 0 0 -4 -4; 0 0 0 1 0", "1; 0; 0; 1; 0");
    List<Complex> targets = reals(-2, -2, -3, -4, -5);
    assertPoles(assertOptimal(plant, PoleShift.of(plant).place(targets)), targets, 1e-8);
    assertPoles(
        loopPoles(plant, PoleShift.of(plant).move(reals(-2, -2, -2), reals(-3, -4, -5)).k()),
        targets,
        1e-8);
    assertPoles(loopPoles(plant, Placement.of(plant).place(targets).k()), targets, 1e-8);
    assertRefused(
        () -> PoleShift.of(plant).place(reals(-2, -6, -3, -4, -5)), Reason.UNCONTROLLABLE, "-2");
    assertRefused(
        () -> Placement.of(plant).place(reals(-2, -6, -3, -4, -5)), Reason.UNCONTROLLABLE, "-2");
  }

  @Test
  void aCouplingThatRoundingHidesIsNotCalledUncontrollable() {
    StateSpace plant = StateSpace.of(Matrix.diagonal(-1, -1 - 1e-13, -3), mat("1; 1; 1"));
    assertRefused(() -> PoleShift.of(plant).place(reals(-4, -5, -6)), Reason.ILL_CONDITIONED);
    assertRefused(() -> Placement.of(plant).place(reals(-4, -5, -6)), Reason.ILL_CONDITIONED);
  }

  @Test
  void theControllablePartHonoursEAndRAndQ0() {
    Random random = new Random(2);
    Matrix e = sum(Matrix.identity(3), 0.3, gaussian(random, 3, 3));
    StateSpace plant =
        StateSpace.of(mul(e, mat("0 1 1; 0 0 1; 0 0 -2")), mul(e, mat("0; 1; 0"))).withE(e);
    // The uncontrollable pole is typed to four digits, so the sweep would try to move it.
    ShiftResult design =
        PoleShift.of(plant).r(mat("3")).q0(definite(random, 3)).place(reals(-2.0004, -4, -5));
    assertPoles(assertOptimal(plant, design), reals(-2, -4, -5), 1e-9);
    assertThat(design.poleError().orElseThrow()).isCloseTo(2e-4, within(1e-6));
  }

  @Test
  void aSlowModeBesideAnExtremelyFastOneIsMoved() {
    StateSpace plant = StateSpace.of(Matrix.diagonal(-1e16, -1, -2), mat("1; 1; 1"));
    assertClose(Placement.of(plant).move(reals(-1), reals(-3)).k(), mat("0 2 0"), 1e-12);
    assertClose(PoleShift.of(plant).move(reals(-1), reals(-3)).k(), mat("0 2 0"), 1e-12);
  }
}
