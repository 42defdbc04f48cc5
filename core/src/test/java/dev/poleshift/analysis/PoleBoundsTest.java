package dev.poleshift.analysis;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Fixtures.definite;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.inv;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.poles;
import static dev.poleshift.testing.Fixtures.randomPlant;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.square;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.transformed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.lqr.Lqr;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;

class PoleBoundsTest {
  private static final StateSpace THIRD_ORDER = plant("0 1 0; 0 0 1; 4 -8 5", "0; 0; 1");
  private static final Matrix Q = mat("1 0 0; 0 2 1; 0 1 2");

  @Test
  void theBoundsContainEveryPole() {
    Random random = new Random(1);
    for (int trial = 0; trial < 300; trial++) {
      int n = 1 + random.nextInt(6);
      int m = trial % 3 == 0 ? 1 + n / 3 : n + 1;
      StateSpace plant = randomPlant(random, n, m);
      Matrix q = trial % 3 == 1 ? square(gaussian(random, n, 1)) : definite(random, n);
      Matrix r = definite(random, m);
      double alpha = trial % 2 * random.nextDouble();
      PoleBounds bounds = PoleBounds.of(plant, q, r, alpha);
      List<Complex> poles = Lqr.of(plant, q).r(r).decay(alpha).solve().poles();
      assertThat(bounds.outerRadius() + bounds.imaginaryPart()).isFinite();
      for (Complex pole : poles) {
        assertThat(Math.abs(pole.imag())).isLessThan(bounds.imaginaryPart() + 1e-7);
        assertThat(pole.add(alpha).abs())
            .isBetween(bounds.innerRadius() - 1e-7, bounds.outerRadius() + 1e-7);
        assertThat(pole.real()).isBetween(bounds.leftmost() - 1e-7, bounds.rightmost() + 1e-7);
      }
      assertThat(Math.pow(bounds.meanRadius().orElseThrow(), n))
          .isCloseTo(
              poles.stream().mapToDouble(pole -> pole.add(alpha).abs()).reduce(1, (x, y) -> x * y),
              withinPercentage(1e-5));
    }
  }

  @Test
  void commutingWeightsGiveThePolesThemselves() {
    Random random = new Random(2);
    StateSpace plant =
        StateSpace.of(sum(definite(random, 4), -3, Matrix.identity(4)), gaussian(random, 4, 2));
    PoleBounds bounds = PoleBounds.of(plant, Matrix.identity(4), Matrix.identity(2), 0.5);
    assertPoles(
        bounds.exactPoles().orElseThrow(),
        Lqr.of(plant, Matrix.identity(4)).decay(0.5).solve().poles(),
        1e-10);
    assertThat(bounds.imaginaryPart()).isLessThan(1e-12);
    assertThat(PoleBounds.of(plant, definite(random, 4), Matrix.identity(2), 0).exactPoles())
        .isEmpty();
    assertThat(
            PoleBounds.of(plant, square(gaussian(random, 4, 1)), Matrix.identity(2), 0)
                .outerRadius())
        .isInfinite();
  }

  @Test
  void reitmayrSection51() {
    Butterworth limit = Butterworth.of(THIRD_ORDER, Q, 1);
    double epsilon = 2530944 - 17;
    assertClose(limit.weight(), Matrix.diagonal(1, 0, 0), 1e-12);
    assertThat(limit.threshold(1)).isCloseTo(1722821182272.0, withinPercentage(1e-7));
    assertThat(limit.discRadius(epsilon, 1)).isCloseTo(5.836920260267022, within(1e-9));
    List<List<Complex>> paths =
        PolePaths.asStateWeightGrows(THIRD_ORDER, Q, mat("1"), limit.weight(), 0, epsilon);
    assertPoles(
        paths.get(0), reals(-2.8326023876444077, -1.3408698555119123, -1.085555960828769), 1e-10);
    assertPoles(
        paths.get(1), poles(-11.831328605016644, 0, -5.914996440609409, 9.973833323871256), 1e-9);
    assertPoles(paths.get(1), limit.asymptotes(epsilon), 0.02);
    assertThat(paths.get(1))
        .allMatch(
            pole ->
                Math.abs(pole.negate().arg()) < limit.sector(0.1)
                    && pole.real() > limit.leftmost(epsilon, 0.1)
                    && pole.real() < limit.rightmost(epsilon, 0.1));
  }

  @Test
  void pathsRunFromTheMirrorImagesToTheZeros() {
    List<List<Complex>> paths =
        PolePaths.asInputWeightScales(
            plant("0 1; 2 1", "0; 1"),
            square(mat("5; 1")),
            mat("1"),
            IntStream.rangeClosed(-40, 40).mapToDouble(k -> Math.pow(10, -k / 5.0)).toArray());
    assertPoles(paths.get(0), reals(-1, -2), 1e-6);
    assertPoles(paths.get(80), reals(-5, -1e4), 1e-5);
  }

  @Test
  void theBoundsDoNotDependOnTheUnitsOfTheStates() {
    StateSpace plant = plant("-1 3; 0 -2", "0; 1");
    PoleBounds plain = PoleBounds.of(plant, Matrix.identity(2), mat("1"), 0);
    for (double unit : new double[] {1e-8, 1e8}) {
      Matrix t = Matrix.diagonal(unit, 1 / unit);
      PoleBounds other = PoleBounds.of(transformed(plant, t), inv(mul(t, t)), mat("1"), 0);
      assertThat(other.exactPoles()).isEmpty();
      assertThat(other.toString()).isEqualTo(plain.toString());
    }
  }
}
