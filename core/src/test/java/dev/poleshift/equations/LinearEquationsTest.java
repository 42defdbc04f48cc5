package dev.poleshift.equations;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertInvalid;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Fixtures.definite;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.square;
import static dev.poleshift.testing.Fixtures.stable;
import static dev.poleshift.testing.Fixtures.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinearEquationsTest {
  @Test
  void matchesWhatMatlabPrints() {
    // The examples of lyap in the MathWorks documentation.
    assertClose(
        Lyapunov.continuous(mat("1 2; -3 -4"), mat("3 1; 1 1")).matrix(),
        mat("6.1667 -3.8333; -3.8333 3"),
        1e-5);
    assertClose(
        Sylvester.continuous(mat("5"), mat("4 3; 3 3"), mat("2 1")).matrix(),
        mat("-0.2063 -0.0476"),
        3e-4);
    Matrix x = Lyapunov.discrete(mat("-0.2 -0.5; 1 0"), mat("5 0; 0 0")).matrix();
    assertThat(mul(mat("2 1"), x, mat("2; 1")).get(0, 0)).isCloseTo(30.3167, within(5e-5));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 7, 30, 90})
  void recoversAKnownSolution(int n) {
    Random random = new Random(n);
    Matrix a = stable(random, n, false);
    Matrix b = stable(random, n + 3, false);
    Matrix x = gaussian(random, n, n + 3);
    assertClose(
        Sylvester.continuous(a, b, mul(-1, sum(mul(a, x), 1, mul(x, b)))).matrix(), x, 1e-11);
    a = stable(random, n, true);
    b = stable(random, n + 3, true);
    assertClose(Sylvester.discrete(a, b, sum(x, -1, mul(a, x, b))).matrix(), x, 1e-11);
    Matrix s = definite(random, n);
    assertClose(Lyapunov.discrete(a, sum(s, -1, mul(a, s, a.transpose()))).matrix(), s, 1e-11);
    a = stable(random, n, false);
    assertClose(
        Lyapunov.continuous(a, mul(-1, sum(mul(a, s), 1, mul(s, a.transpose())))).matrix(),
        s,
        1e-11);
  }

  @Test
  void factorsSquareToTheSolution() {
    Random random = new Random(2);
    for (int trial = 0; trial < 120; trial++) {
      int n = 1 + random.nextInt(trial < 100 ? 8 : 60);
      boolean discrete = trial % 2 == 0;
      Matrix a = stable(random, n, discrete);
      Matrix b = gaussian(random, n, 1 + random.nextInt(n + 2));
      Matrix l =
          (discrete ? Lyapunov.discreteFactor(a, b) : Lyapunov.continuousFactor(a, b)).matrix();
      assertClose(
          square(l),
          (discrete ? Lyapunov.discrete(a, square(b)) : Lyapunov.continuous(a, square(b))).matrix(),
          1e-11);
      assertThat(n == 1 ? 0 : l.get(0, n - 1)).isZero();
    }
  }

  @Test
  void aFactorMayBeSingular() {
    assertClose(
        square(Lyapunov.continuousFactor(mat("-1 1 0; 0 -2 3; 0 -3 -2"), mat("2; 0; 0")).matrix()),
        Matrix.diagonal(2, 0, 0),
        1e-14);
    assertClose(
        square(Lyapunov.discreteFactor(mat("0 1; 0 0"), mat("0; 1")).matrix()),
        Matrix.identity(2),
        1e-14);
  }

  @Test
  void rejectsEquationsWithoutASolution() {
    assertRefused(
        () -> Lyapunov.continuous(mat("1 0; 0 -1"), Matrix.identity(2)),
        Reason.SINGULAR,
        "add up to 0");
    assertRefused(
        () -> Sylvester.discrete(mat("2"), mat("0.5"), mat("1")), Reason.SINGULAR, "product 1");
    assertRefused(() -> Lyapunov.continuousFactor(mat("0.5"), mat("1")), Reason.UNSTABLE, "0.5");
    assertInvalid(() -> Lyapunov.continuous(mat("-1 0; 0 -1"), mat("1 2; 0 1")), "Q", "symmetric");
    assertInvalid(() -> Sylvester.continuous(mat("1"), mat("1"), mat("1 2")), "C", "1x2");
  }
}
