package dev.poleshift.place;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertInvalid;
import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Fixtures.eig;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.inv;
import static dev.poleshift.testing.Fixtures.loopPoles;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.poles;
import static dev.poleshift.testing.Fixtures.randomPlant;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.stable;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.z;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EigenstructureTest {
  private static final double FREE = Eigenstructure.FREE;

  private static List<Complex> outputLoop(StateSpace plant, Matrix k) {
    return loopPoles(
        plant, mul(k, inv(sum(Matrix.identity(plant.outputs()), 1, mul(plant.d(), k))), plant.c()));
  }

  private static StateSpace measured(Random random, int n, int m, int r) {
    return StateSpace.of(
        randomPlant(random, n, m).a(),
        gaussian(random, n, m),
        gaussian(random, r, n),
        mul(0.1, gaussian(random, r, m)));
  }

  @Test
  void asManyEntriesAsInputsAreMetExactly() {
    StateSpace plant = randomPlant(new Random(1), 4, 2);
    EigenstructureResult result =
        Eigenstructure.of(plant)
            .mode(-1, 1, 0, FREE, FREE)
            .mode(-2, FREE, FREE, 0, FREE)
            .mode(z(-3, -1), List.of(z(FREE, 0), z(1, 0), z(FREE, 0), z(0, 2)))
            .byStateFeedback();
    assertPoles(loopPoles(plant, result.k()), poles(-1, 0, -2, 0, -3, 1), 1e-10);
    assertThat(result.distances()).allMatch(distance -> distance < 1e-12);
    Matrix loop = sum(plant.a(), -1, mul(plant.b(), result.k()));
    Matrix re =
        Matrix.column(result.vectors().get(2).stream().mapToDouble(Complex::real).toArray());
    Matrix im =
        Matrix.column(result.vectors().get(2).stream().mapToDouble(Complex::imag).toArray());
    assertClose(mul(loop, re), sum(im, -3, re), 1e-10);
    assertThat(im.get(3, 0)).isCloseTo(2, within(1e-12));
  }

  @Test
  void anUnachievableVectorIsReplacedByTheNearest() {
    // The double integrator's eigenvector for −1 is always (1, −1).
    EigenstructureResult result =
        Eigenstructure.of(plant("0 1; 0 0", "0; 1"))
            .mode(-1, 1, 0)
            .poles(reals(-2))
            .byStateFeedback();
    assertPoles(result.vectors().get(0), reals(0.5, -0.5), 1e-14);
    assertThat(result.distances().get(0)).isCloseTo(Math.sqrt(0.5), within(1e-14));
    assertClose(result.k(), mat("2 3"), 1e-13);
  }

  @Test
  void rejectsDependentVectorsAndFixedModes() {
    assertRefused(
        () ->
            Eigenstructure.of(plant("0 1; 0 0", "1 0; 0 1"))
                .mode(-1, 1, 1)
                .mode(-2, 1, 1)
                .byStateFeedback(),
        Reason.UNREACHABLE,
        "dependent");
    assertRefused(
        () -> Eigenstructure.of(plant("1 0; 0 -4", "1; 0")).poles(reals(-1, -2)).byStateFeedback(),
        Reason.UNCONTROLLABLE,
        "-4");
    assertPoles(
        Eigenstructure.of(plant("1 0; 0 -4", "1; 0"))
            .poles(reals(-1, -4))
            .byStateFeedback()
            .poles(),
        reals(-1, -4),
        1e-13);
    assertInvalid(
        () -> Eigenstructure.of(plant("0 1; 0 0", "0; 1")).mode(-1, 1), "vector", "2 entries");
  }

  @Test
  void outputFeedbackPlacesAllPolesOfASmallEnoughPlant() {
    Random random = new Random(2);
    for (int trial = 0; trial < 40; trial++) {
      int m = 2 + random.nextInt(3);
      int r = 2 + random.nextInt(3);
      int n = m + r - 1 - trial % 2;
      StateSpace plant = measured(random, n, m, r);
      List<Complex> targets =
          n % 2 == 0 ? poles(-1, 1, -2, 1, -1, 3).subList(0, n) : eig(stable(random, n, false));
      assertPoles(
          outputLoop(plant, Eigenstructure.of(plant).poles(targets).byOutputFeedback().k()),
          targets,
          1e-8);
    }
  }

  @Test
  void partialOutputFeedbackSaysWhereTheOthersWent() {
    Random random = new Random(3);
    StateSpace tall = measured(random, 6, 2, 3);
    EigenstructureResult result =
        Eigenstructure.of(tall)
            .mode(-1, 1, 0, FREE, FREE, FREE, FREE)
            .poles(poles(-2, 1))
            .byOutputFeedback();
    assertPoles(
        outputLoop(tall, result.k()),
        Stream.concat(poles(-1, 0, -2, 1).stream(), result.otherPoles().stream()).toList(),
        1e-9);
    assertThat(result.otherPoles()).hasSize(3);
    assertThat(result.isStable())
        .isEqualTo(result.otherPoles().get(0).real() < 0)
        .isEqualTo(result.warnings().isEmpty());
    StateSpace wide = tall.dual();
    EigenstructureResult left =
        Eigenstructure.of(wide)
            .leftVectors(true)
            .mode(-1, 1, 0, FREE, FREE, FREE, FREE)
            .poles(poles(-2, 1))
            .byOutputFeedback();
    assertThat(left.hasLeftVectors()).isTrue();
    assertClose(left.k(), result.k().transpose(), 1e-9);
    assertPoles(
        outputLoop(wide, Eigenstructure.of(wide).poles(reals(-1, -2, -3)).byOutputFeedback().k()),
        reals(-1, -2, -3),
        1e-9);
    assertInvalid(
        () -> Eigenstructure.of(tall).poles(reals(-1, -2, -3, -4)).byOutputFeedback(),
        "p",
        "4 poles");
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 5, 8})
  void aRoundingErrorInADelayLineIsNoObstacle(int n) {
    double[][] a = new double[n][n];
    for (int i = 1; i < n; i++) {
      a[i][i - 1] = 1;
    }
    a[0][n - 1] = 1e-16;
    StateSpace line =
        StateSpace.of(Matrix.of(a), Matrix.column(Arrays.copyOf(new double[] {1}, n)))
            .withSampleTime(1);
    List<Complex> targets =
        reals(IntStream.range(0, n).mapToDouble(i -> -0.7 + 1.5 * i / n).toArray());
    assertPoles(
        loopPoles(line, Eigenstructure.of(line).poles(targets).byStateFeedback().k()),
        targets,
        1e-9);
  }
}
