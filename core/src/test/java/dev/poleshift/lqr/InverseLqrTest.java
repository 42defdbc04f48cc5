package dev.poleshift.lqr;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertInvalid;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Checks.assertRiccati;
import static dev.poleshift.testing.Fixtures.definite;
import static dev.poleshift.testing.Fixtures.frobenius;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.inv;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.randomPlant;
import static dev.poleshift.testing.Fixtures.square;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.transformed;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Symmetric;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class InverseLqrTest {
  @Test
  void findsAWeightForAnyOptimalGain() {
    Random random = new Random(1);
    for (int trial = 0; trial < 120; trial++) {
      int n = 1 + random.nextInt(8);
      int m = 1 + n / 5 + random.nextInt(3);
      StateSpace plant = randomPlant(random, n, m).withSampleTime(trial % 2);
      plant =
          trial % 5 == 0
              ? plant.withE(sum(Matrix.identity(n), 0.1, gaussian(random, n, n)))
              : plant;
      Matrix r = definite(random, m);
      Matrix k =
          Lqr.of(plant, trial % 3 == 0 ? square(gaussian(random, n, 1)) : definite(random, n))
              .r(r)
              .solve()
              .k();
      InverseLqrResult found = InverseLqr.of(plant, k).r(r).solve();
      assertRiccati(plant, found.q(), r, found.s(), k, 1e-6);
      assertThat(Symmetric.isSemidefinite(Dense.copyOf(found.q()))).isTrue();
    }
  }

  @Test
  void aDelayAndAMirrorImageAreNoObstacle() {
    for (StateSpace plant :
        List.of(
            plant("1.1 0.3 0.1; 0 0.9 0.25; 0 0 0", "0; 0; 1").withSampleTime(1),
            plant("1.1 0.3 0.1; 0 0.9 0.25; 0 0 0", "0 1; 0 0; 1 1").withSampleTime(1))) {
      assertThat(
              InverseLqr.of(plant, Lqr.of(plant, Matrix.identity(3)).solve().k())
                  .solve()
                  .gainError())
          .isLessThan(1e-6);
    }
    StateSpace unstable = plant("3 1; 0 -1", "1; 1");
    assertThat(
            frobenius(
                InverseLqr.of(unstable, Lqr.of(unstable, Matrix.zeros(2, 2)).solve().k())
                    .solve()
                    .q()))
        .isLessThan(1e-9);
  }

  @Test
  void saysWhyAGainIsOptimalForNoWeight() {
    StateSpace integrator = plant("0 1; 0 0", "0; 1");
    assertRefused(() -> InverseLqr.of(integrator, mat("-1 1")).solve(), Reason.UNSTABLE, "A - BK");
    assertRefused(
        () -> InverseLqr.of(integrator, mat("5 2")).solve(),
        Reason.UNREACHABLE,
        "Kalman's inequality",
        "rad/s");
    assertRefused(
        () -> InverseLqr.of(plant("0 0; 0 0", "1 0; 0 1"), mat("2 1; 0 2")).solve(),
        Reason.UNREACHABLE,
        "not symmetric");
    assertInvalid(() -> InverseLqr.of(integrator, mat("1")).solve(), "K", "1x2");
  }

  @Test
  void theGainOfMinimumEnergyHasAWeight() {
    assertThat(
            InverseLqr.of(plant("-2 2; 2 0", "1; 0"), mat((2 * Math.sqrt(5) - 2) + " 4"))
                .solve()
                .gainError())
        .isLessThan(1e-8);
  }

  @Test
  void aDelayLineWithARoundingErrorHasAWeightInAnyUnits() {
    Random random = new Random(2);
    StateSpace line = plant("0 1 0; 0 0 1; 1e-16 0 0", "0; 0; 1").withSampleTime(1);
    for (int trial = 0; trial < 12; trial++) {
      Matrix k = Lqr.of(line, trial < 3 ? Matrix.identity(3) : definite(random, 3)).solve().k();
      Matrix t = Matrix.diagonal(random.ints(3, -6, 7).mapToDouble(i -> Math.pow(10, i)).toArray());
      Matrix q = InverseLqr.of(transformed(line, t), mul(k, inv(t))).solve().q();
      assertClose(Lqr.of(line, mul(t, q, t)).solve().k(), k, 1e-5);
    }
  }

  @Test
  void aGainIsNotAcceptedBecauseItsFaultIsInSmallUnits() {
    Matrix t = Matrix.diagonal(1e-5, 1e5);
    assertRefused(
        () ->
            InverseLqr.of(transformed(plant("0 1; 0 0", "0; 1"), t), mul(mat("5 2"), inv(t)))
                .solve(),
        Reason.UNREACHABLE,
        "Kalman's inequality");
  }
}
