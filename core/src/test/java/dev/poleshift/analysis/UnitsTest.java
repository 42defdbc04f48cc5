package dev.poleshift.analysis;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Fixtures.inv;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.poles;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.square;
import static dev.poleshift.testing.Fixtures.transformed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.equations.Lyapunov;
import dev.poleshift.equations.Sylvester;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Neither the states' units nor a rounding error in A may change an analysis. */
class UnitsTest {
  @ParameterizedTest
  @ValueSource(doubles = {0, 1e-16, 1e-20, 1e-32})
  void aDelayLineHasTheNormsOfItsImpulseResponse(double rounding) {
    for (int n = 3; n <= 8; n++) {
      double[][] a = new double[n][n];
      for (int i = 0; i + 1 < n; i++) {
        a[i][i + 1] = 1;
      }
      a[n - 1][0] = rounding;
      double[] ones = new double[n];
      Arrays.fill(ones, 1);
      StateSpace line =
          StateSpace.of(Matrix.of(a), Matrix.column(ones), Matrix.row(ones)).withSampleTime(1);
      // The response is n, n − 1, …, 1.
      assertThat(Norm.of(line).hInfinity().value()).isCloseTo(n * (n + 1) / 2.0, within(1e-8));
      assertThat(Norm.of(line).h2())
          .isCloseTo(Math.sqrt(n * (n + 1) * (2 * n + 1) / 6.0), within(1e-12));
      assertThat(StabilityRadius.of(line).solve().value())
          .isCloseTo(2.0 / (n * (n + 1)), within(1e-9));
      assertThat(Gramians.of(line).controllability().get(0, 0)).isCloseTo(n, within(1e-12));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1e-14, 1e-16, 1e-20})
  void aRoundingErrorInAChainOfIntegratorsLosesNoMode(double rounding) {
    StateSpace two =
        StateSpace.of(mat("0 1; " + rounding + " 0"), mat("0; 1"), mat("2 2"), mat("1"));
    assertThat(Zeros.invariant(two)).hasSize(2);
    assertPoles(Zeros.invariant(two), poles(-1, 1), 1e-12);
    StateSpace three =
        StateSpace.of(
            mat("0 0.5 0; " + rounding + " -0.2 1.5; 0 " + -rounding + " 0"),
            mat("0 0.5; 0 0.7; 1.3 -0.5"),
            mat("0.9 0 0; -1.2 1 -0.9"));
    assertThat(Realization.minimal(three).states()).isEqualTo(3);
  }

  @Test
  void zerosSurviveBadScaling() {
    assertPoles(
        Zeros.invariant(StateSpace.of(Matrix.diagonal(-1, -2), mat("1; 1e-16"), mat("1 1e16"))),
        reals(-1.5),
        1e-13);
    assertPoles(
        Zeros.invariant(
            StateSpace.of(
                mat("0 1e8 0; 0 0 1e-8; 0 0 0"), mat("0; 0; 1"), mat("6 11e8 6"), mat("1"))),
        reals(-1, -2, -3),
        1e-12);
  }

  /** The zeros are the roots of an Eulerian polynomial, whatever the period. */
  @ParameterizedTest
  @ValueSource(doubles = {1, 0.1, 1e-3})
  void aSampledChainOfIntegratorsKeepsAllItsZeros(double period) {
    for (int n = 2; n <= 24; n++) {
      double[][] a = new double[n][n];
      double[][] b = new double[n][1];
      double[][] c = new double[1][n];
      for (int i = 0; i + 1 < n; i++) {
        a[i][i + 1] = 1;
      }
      b[n - 1][0] = 1;
      c[0][0] = 1;
      StateSpace chain = StateSpace.of(Matrix.of(a), Matrix.of(b), Matrix.of(c));
      List<Complex> zeros = Zeros.invariant(Sampling.zeroOrderHold(chain, period));
      assertThat(Controllability.of(Sampling.zeroOrderHold(chain, period)).order()).isEqualTo(n);
      assertThat(zeros).hasSize(n - 1);
      assertThat(zeros.stream().mapToDouble(Complex::real).sum() / (n + 1 - Math.pow(2, n)))
          .isCloseTo(1, within(1e-5));
    }
  }

  @Test
  void theGramiansOfACascadeFollowItsScaling() {
    StateSpace plain =
        StateSpace.of(
            mat("-1 1 1 1; -1 -1 1 1; 0 0 -1 2; 0 0 -2 -1"), mat("1; 1; 1; 1"), mat("1 1 1 1"));
    Gramians wanted = Gramians.of(plain);
    Matrix shuffle = mat("0 0 1 0; 1 0 0 0; 0 0 0 1; 0 1 0 0");
    Random random = new Random(1);
    for (int trial = 0; trial < 200; trial++) {
      Matrix t =
          mul(
              shuffle,
              Matrix.diagonal(random.doubles(4, -6, 6).map(x -> Math.pow(10, x)).toArray()));
      StateSpace plant = transformed(plain, t);
      assertThat(Gramians.of(plant).hankelSingularValues())
          .containsExactly(wanted.hankelSingularValues(), within(1e-11));
      Matrix x = Lyapunov.continuous(plant.a(), square(plant.b())).matrix();
      assertClose(mul(inv(t), x, inv(t).transpose()), wanted.controllability(), 1e-11);
      Matrix y = Sylvester.continuous(plant.a(), plant.a().transpose(), square(plant.b())).matrix();
      assertClose(mul(inv(t), y, inv(t).transpose()), wanted.controllability(), 1e-11);
    }
  }
}
