package dev.poleshift.equations;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertInvalid;
import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Checks.assertRiccati;
import static dev.poleshift.testing.Fixtures.definite;
import static dev.poleshift.testing.Fixtures.frobenius;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.inv;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.orthogonal;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.randomPlant;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.square;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.transformed;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.LazyPoles;
import java.util.Random;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RiccatiTest {
  @ParameterizedTest
  @EnumSource(names = {"AUTOMATIC", "DOUBLING", "SCHUR", "QZ"})
  void everyMethodSolvesRandomEquations(Riccati.Method method) {
    Random random = new Random(1);
    for (int trial = 0; trial < 60; trial++) {
      int n = 1 + random.nextInt(12);
      int m = 1 + n / 4 + random.nextInt(2);
      StateSpace plant = randomPlant(random, n, m).withSampleTime(trial % 2);
      plant =
          trial % 3 == 0
              ? plant.withE(sum(Matrix.identity(n), 0.1, gaussian(random, n, n)))
              : plant;
      Matrix q = definite(random, n);
      Matrix r = definite(random, m);
      RiccatiResult result = Riccati.of(plant, q).r(r).method(method).solve();
      assertPoles(result.poles(), assertRiccati(plant, q, r, result.s(), result.k(), 1e-13), 1e-5);
      assertThat(result.method())
          .isEqualTo(method == Riccati.Method.AUTOMATIC ? Riccati.Method.DOUBLING : method);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aCrossTermEqualsFeedbackGivenFirst(int sampleTime) {
    Random random = new Random(2);
    StateSpace plant = randomPlant(random, 5, 2).withSampleTime(sampleTime);
    Matrix n = gaussian(random, 5, 2);
    Matrix q = definite(random, 5);
    RiccatiResult plain =
        Riccati.of(
                StateSpace.of(sum(plant.a(), -1, mul(plant.b(), n.transpose())), plant.b())
                    .withSampleTime(sampleTime),
                q)
            .solve();
    RiccatiResult crossed = Riccati.of(plant, sum(q, 1, square(n))).n(n).solve();
    assertClose(crossed.s(), plain.s(), 1e-11);
    assertClose(crossed.k(), sum(plain.k(), 1, n.transpose()), 1e-11);
  }

  @Test
  void matchesWhatMatlabPrints() {
    // The examples of care, icare and idare in the MathWorks documentation.
    assertClose(
        Riccati.of(plant("-3 2; 1 1", "0; 1"), mat("1 -1; -1 1")).r(mat("3")).solve().s(),
        mat("0.5895 1.8216; 1.8216 8.8188"),
        2e-5);
    assertClose(
        Riccati.of(plant("-1 2 3; 4 5 -6; 7 -8 9", "5 0; 6 0; -7 0"), Matrix.zeros(3, 3))
            .r(mat("1 0; 0 -1"))
            .n(mat("0 7; 0 -8; 0 9"))
            .solve()
            .s(),
        mat("15.3201 4.2369 17.009; 4.2369 2.6252 4.4123; 17.009 4.4123 19.0374"),
        5e-6);
    assertClose(
        Riccati.of(plant("-0.9 -0.3; 0.7 0.1", "1; 1").withSampleTime(1), Matrix.diagonal(1, 3))
            .r(mat("0.1"))
            .solve()
            .s(),
        mat("4.7687 0.9438; 0.9438 3.2369"),
        2e-5);
  }

  @Test
  void discreteTimeAllowsSingularRAndA() {
    RiccatiResult result =
        Riccati.of(plant("2 -1; 1 0", "1; 0").withSampleTime(1), Matrix.diagonal(0, 1))
            .r(mat("0"))
            .solve();
    assertClose(result.s(), Matrix.identity(2), 1e-13);
    assertClose(
        Riccati.of(plant("0 1; 0 0", "0; 1").withSampleTime(1), mat("1 2; 2 4")).solve().s(),
        Matrix.of(new double[][] {{1, 2}, {2, 2 + Math.sqrt(5)}}),
        1e-14);
    assertInvalid(() -> Riccati.of(plant("1", "1"), mat("1")).r(mat("0")).solve(), "R", "singular");
  }

  @Test
  void anUnweightedUnstableModeIsMirrored() {
    RiccatiResult result = Riccati.of(plant("3 0; 0 -1", "1; 1"), Matrix.zeros(2, 2)).solve();
    assertPoles(result.poles(), reals(-3, -1), 1e-13);
  }

  @Test
  void aWarmStartIsUsedOnlyIfItStabilizes() {
    StateSpace plant = randomPlant(new Random(3), 6, 3);
    Matrix first = Riccati.of(plant, Matrix.identity(6)).solve().s();
    Riccati next = Riccati.of(plant, mul(1.1, Matrix.identity(6)));
    Matrix cold = next.solve().s();
    RiccatiResult warm = next.startFrom(first).solve();
    assertThat(warm.method()).isEqualTo(Riccati.Method.WARM_START);
    assertClose(warm.s(), cold, 1e-13);
    assertThat(next.startFrom(mul(-1, first)).solve().method()).isEqualTo(Riccati.Method.DOUBLING);
  }

  @Test
  void theConditionNumberBoundsWhatAPerturbationDoes() {
    Random random = new Random(4);
    for (int trial = 0; trial < 20; trial++) {
      StateSpace plant = randomPlant(random, 5, 2).withSampleTime(trial % 2);
      RiccatiResult result = Riccati.of(plant, Matrix.identity(5)).estimateError(true).solve();
      Matrix moved =
          Riccati.of(
                  StateSpace.of(sum(plant.a(), 1e-9, orthogonal(random, 5)), plant.b())
                      .withSampleTime(trial % 2),
                  Matrix.identity(5))
              .solve()
              .s();
      double condition = result.condition().orElseThrow();
      assertThat(frobenius(sum(moved, -1, result.s())) / frobenius(moved))
          .isBetween(1e-13 * condition, 3e-9 * condition);
      assertThat(result.forwardError().orElseThrow()).isBetween(0.0, 1e-14);
    }
  }

  @Test
  void theHamiltonianHasThePolesAndTheirMirrorImages() {
    Riccati equation = Riccati.of(plant("1", "2"), mat("2"));
    assertThat(equation.hamiltonian()).isEqualTo(mat("1 -4; -2 -1"));
    assertPoles(equation.hamiltonianEigenvalues(), reals(3, -3), 1e-14);
  }

  @Test
  void failuresNameTheModeInAnyCoordinatesAndScaling() {
    Random random = new Random(5);
    for (int trial = 0; trial < 20; trial++) {
      Matrix t =
          mul(
              Matrix.diagonal(Math.pow(10, trial % 7), 1, Math.pow(10, -trial % 5)),
              orthogonal(random, 3));
      Matrix back = inv(t);
      assertRefused(
          () ->
              Riccati.of(
                      transformed(plant("0.5 0 0; 1 -1 2; 1 0 1", "0; 1; 1"), t),
                      square(back.transpose()))
                  .solve(),
          Reason.UNCONTROLLABLE,
          "0.5",
          "not stabilizable");
      assertRefused(
          () ->
              Riccati.of(
                      transformed(plant("0 3 1; -3 0 0; 0 0 -1", "1; 1; 1"), t),
                      square(mul(back.transpose(), mat("0; 0; 1"))))
                  .solve(),
          Reason.BOUNDARY_MODE,
          "3i",
          "does not weight");
      StateSpace sound = plant("0.5 1 0; 1 -1 2; 1 0 1", "0; 1; 1");
      assertClose(
          mul(Riccati.of(transformed(sound, t), square(back.transpose())).solve().k(), t),
          Riccati.of(sound, Matrix.identity(3)).solve().k(),
          1e-9);
    }
    assertRefused(
        () -> Riccati.of(plant("-1", "1"), mat("-4")).solve(), Reason.BOUNDARY_MODE, "Hamiltonian");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aLargeEquationIsAsAccurateWithoutASchurForm(int sampleTime) {
    Random random = new Random(6);
    StateSpace plant =
        randomPlant(random, 260, 40)
            .withE(sum(Matrix.identity(260), 0.01, gaussian(random, 260, 260)))
            .withSampleTime(sampleTime);
    RiccatiResult result = Riccati.of(plant, Matrix.identity(260)).estimateError(true).solve();
    assertThat(result.poles()).isInstanceOf(LazyPoles.class);
    assertPoles(
        result.poles(),
        assertRiccati(
            plant, Matrix.identity(260), Matrix.identity(40), result.s(), result.k(), 1e-14),
        1e-7);
    assertThat(result.forwardError().orElseThrow()).isLessThan(1e-14);
  }

  @Test
  void theGainIsAccurateWhereRoundingSLeavesALargeResidual() {
    // For a diagonal A, kᵢ = ∏(aᵢ − pⱼ) / ∏(aᵢ − aⱼ). The poles p come from the Hamiltonian matrix.
    for (double gap : new double[] {0x1p-8, 0x1p-10}) {
      double[] a = {1, 1 + gap, 1 + 2 * gap};
      Riccati equation =
          Riccati.of(StateSpace.of(Matrix.diagonal(a), mat("1; 1; 1")), Matrix.identity(3));
      Matrix k = equation.solve().k();
      for (int i = 0; i < 3; i++) {
        Complex product = Complex.ONE;
        for (Complex pole : equation.hamiltonianEigenvalues().subList(3, 6)) {
          product = product.multiply(pole.subtractFrom(a[i]));
        }
        double want = product.real() / (a[i] - a[(i + 1) % 3]) / (a[i] - a[(i + 2) % 3]);
        assertThat(k.get(0, i) / want).isBetween(1 - 1e-8, 1 + 1e-8);
      }
    }
  }

  @Test
  void aSlowModeBesideAVeryFastOneIsNotCalledUncontrollable() {
    StateSpace plant =
        plant("-2 1 0; 1 -2 1; 0 1 -1", "1; 0; 0").withE(Matrix.diagonal(1e-12, 1, 400));
    assertClose(
        Riccati.of(plant, Matrix.identity(3)).solve().k(),
        mat("0.23606797749991057 0.27025892435625326 0.49367309814383614"),
        1e-9);
  }

  @Test
  void aRefusalNamesTheModeWithoutTheDecayRate() {
    assertRefused(
        () -> Riccati.of(plant("-250 0; 1 -1", "0; 1"), Matrix.identity(2)).decay(700).solve(),
        Reason.UNCONTROLLABLE,
        "at -250 decays too slowly");
  }

  @Test
  void anEigenvalueOnTheBoundaryIsStatedOnlyWithProof() {
    // The Hamiltonian eigenvalues are ±√(1 + q), and each is double in the plant of two states.
    assertRefused(
        () -> Riccati.of(plant("-1 0; 0 -1", "1 0; 0 1"), Matrix.diagonal(-5, -5)).solve(),
        Reason.BOUNDARY_MODE,
        "2i");
    assertRefused(
        () -> Riccati.of(plant("0.5", "1").withSampleTime(1), mat("-1")).solve(),
        Reason.BOUNDARY_MODE,
        "symplectic");
    assertRefused(
        () -> Riccati.of(plant("-1", "1"), Matrix.diagonal(Math.nextDown(-1.0))).solve(),
        Reason.ILL_CONDITIONED);
  }
}
