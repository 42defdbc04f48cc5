package dev.poleshift.shift;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertOptimal;
import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Fixtures.definite;
import static dev.poleshift.testing.Fixtures.eig;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.loopPoles;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.orthogonal;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.poles;
import static dev.poleshift.testing.Fixtures.randomPlant;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.square;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.traceOf;
import static dev.poleshift.testing.Fixtures.transformed;
import static dev.poleshift.testing.Fixtures.z;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PoleShiftTest {
  private static final StateSpace DIAGONAL = plant("1 0 0; 0 -2 0; 0 0 -3", "1; 1; 1");

  private final Random random = new Random(7);

  @ParameterizedTest
  @CsvSource({"5,2,0", "40,12,0", "97,30,0", "260,70,0", "5,2,0.1", "130,60,0.1"})
  void movesAllPolesOfARandomPlant(int n, int m, double sampleTime) {
    StateSpace plant = randomPlant(random, n, m).withSampleTime(sampleTime);
    UnaryOperator<Complex> rule =
        p ->
            sampleTime == 0
                ? z(-Math.abs(p.real()) - 0.1, p.imag())
                : p.multiply(0.9 / Math.max(1, p.norm()));
    List<Complex> targets = new ArrayList<>(eig(plant.a()).stream().map(rule).toList());
    Collections.shuffle(targets, random);
    PoleShift shift =
        PoleShift.of(plant).r(sum(mul(1.0 / m, definite(random, m)), 1, Matrix.identity(m)));
    ShiftResult design = shift.place(targets);
    assertPoles(assertOptimal(plant, design), targets, 1e-7);
    assertPoles(shift.moveEach(rule).poles(), targets, 1e-7);
    assertThat(design.poleError().orElseThrow()).isLessThan(1e-7);
    assertThat(design.steps().stream().mapToInt(step -> step.from().size()).sum()).isEqualTo(n);
    assertClose(square(design.qFactor()), design.q(), 1e-13);
    assertClose(square(design.sFactor()), design.s(), 1e-13);
  }

  @ParameterizedTest
  @ValueSource(ints = {12, 240})
  void aRegionKeepsThePolesInsideIt(int n) {
    StateSpace plant = randomPlant(random, n, n / 3);
    Region region = Region.stable().withDecay(0.2).withDamping(0.4).withFrequency(0.3);
    ShiftResult design = PoleShift.of(plant).moveInto(region);
    List<Complex> poles = assertOptimal(plant, design);
    assertThat(poles)
        .allMatch(
            p ->
                p.real() <= -0.2 + 1e-7
                    && -p.real() >= 0.4 * p.abs() - 1e-7
                    && p.abs() >= 0.3 - 1e-7);
    List<Complex> kept = eig(plant.a()).stream().filter(region::contains).toList();
    assertPoles(poles, kept, 1e-7);
    assertThat(design.sFactor().cols()).isEqualTo(n - kept.size());
  }

  @Test
  void realPolesFarApartInTheFormBecomePairs() {
    int n = 150;
    double[] rates = IntStream.range(0, n).mapToDouble(i -> -1 - i / 100.0).toArray();
    double[][] b = new double[n][n / 2];
    List<Complex> targets = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      b[i][i % (n / 2)] = 1;
      targets.add(z(-4 - i % (n / 2) / 50.0, i < n / 2 ? 1 : -1));
    }
    StateSpace plant =
        transformed(StateSpace.of(Matrix.diagonal(rates), Matrix.of(b)), orthogonal(random, n));
    ShiftResult design = PoleShift.of(plant).move(reals(rates), targets);
    assertPoles(assertOptimal(plant, design), targets, 1e-9);
    assertThat(design.steps()).hasSize(n / 2);
  }

  @Test
  void anUnnamedUnstablePoleIsMirroredWithAWarning() {
    ShiftResult design = PoleShift.of(DIAGONAL).move(reals(-2.01), reals(-5));
    assertPoles(assertOptimal(DIAGONAL, design), reals(-1, -5, -3), 1e-10);
    assertThat(design.warnings()).singleElement().asString().contains("mirror", "1");
  }

  @Test
  void aTargetMayEqualAnotherPole() {
    assertPoles(
        assertOptimal(DIAGONAL, PoleShift.of(DIAGONAL).move(reals(1, -2), reals(-2, -6))),
        reals(-2, -6, -3),
        1e-10);
    StateSpace twins = plant("1 2 1 0; -2 1 0 1; 0 0 -3 2; 0 0 -2 -3", "0 1; 1 0; 1 1; 0 1");
    assertPoles(
        assertOptimal(
            twins,
            PoleShift.of(twins).move(List.of(z(1, 2), z(-3, -2)), List.of(z(-3, 2), z(-4, 2)))),
        poles(-3, 2, -4, 2),
        1e-10);
  }

  @Test
  void pairsAndRealsTurnIntoEachOther() {
    StateSpace plant = plant("0 1 0 0; -1 0 1 0; 0 0 1 1; 0 0 0 -1", "0; 0; 0; 1");
    ShiftResult design =
        PoleShift.of(plant)
            .move(
                List.of(z(0, 1), z(1, 0), z(0, -1), z(-1, 0)),
                List.of(z(-2, 0), z(-3, 1), z(-4, 0), z(-3, -1)));
    assertPoles(assertOptimal(plant, design), poles(-2, 0, -4, 0, -3, 1), 1e-9);
    assertPoles(
        PoleShift.of(plant("0 1; -1 0", "0; 1")).move(List.of(z(0, 1)), reals(-2, -4)).poles(),
        reals(-2, -4),
        1e-12);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void hiddenJordanBlocksMove(int seed) {
    StateSpace plant =
        transformed(plant("-1 1 0; 0 -1 1; 0 0 -1", "0; 0; 1"), orthogonal(new Random(seed), 3));
    assertPoles(
        assertOptimal(plant, PoleShift.of(plant).place(reals(-3, -3, -3))),
        reals(-3, -3, -3),
        1e-9);
    assertPoles(PoleShift.of(plant).move(reals(-1), reals(-4)).poles(), reals(-1, -1, -4), 1e-4);
  }

  @Test
  void polesThatWouldCoincideAreSpread() {
    StateSpace plant = plant("0 1 0; 0 0 1; 0 0 0", "0; 0; 1");
    assertPoles(
        PoleShift.of(plant).moveInto(Region.stable().withDecay(2)).poles(),
        reals(-2, -2.2, -2.4),
        1e-9);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0.4 1.3 -0.7; -2.1 0.2 0.9; 0.6 -1.1 -0.3",
        "1 0 0; 0 -0.5 0; 0 0 0.2",
        "0 1 0; 0 0 1; 0 0 0"
      })
  void unitsDoNotMatter(String a) {
    StateSpace plant = plant(a, "0.5; 1.2; -0.8");
    Matrix units = Matrix.diagonal(1e-6, 1, 1e6);
    Region region = Region.stable().withDecay(1);
    assertClose(
        mul(PoleShift.of(transformed(plant, units)).moveInto(region).k(), units),
        PoleShift.of(plant).moveInto(region).k(),
        1e-8);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-150, 1e150})
  void extremeScalesGiveTheSameGain(double scale) {
    StateSpace plant = randomPlant(random, 6, 2);
    ShiftResult scaled =
        PoleShift.of(StateSpace.of(mul(scale, plant.a()), mul(scale, plant.b())))
            .moveInto(Region.stable().withDecay(scale));
    assertPoles(
        loopPoles(plant, scaled.k()),
        PoleShift.of(plant).moveInto(Region.stable().withDecay(1)).poles(),
        1e-8);
  }

  @Test
  void stableUncontrollableModesStay() {
    StateSpace plant =
        transformed(plant("1 1 0; 0 -0.5 0; 0 1 0", "1; 0; 1"), gaussian(random, 3, 3));
    assertPoles(
        assertOptimal(plant, PoleShift.of(plant).place(reals(-2, -0.5, -3))),
        reals(-2, -0.5, -3),
        1e-9);
    assertThat(PoleShift.of(plant).place(reals(-2, -0.5001, -3)).warnings())
        .singleElement()
        .asString()
        .contains("miss");
    assertThat(PoleShift.of(plant).skipWeak(true).moveInto(Region.stable().withDecay(1)).skipped())
        .hasSize(1);
    assertPoles(
        PoleShift.of(plant("-1 0; 0 2", "0; 1")).place(reals(-1, -3)).poles(),
        reals(-1, -3),
        1e-12);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1; 0; 0", "0; 1; 0", "0; 0; 1", "1; 1; 1"})
  void theControllableCopyOfARepeatedPoleMoves(String b) {
    PoleShift shift = PoleShift.of(plant("-1 0 0; 0 -1 0; 0 0 -1", b));
    assertPoles(shift.move(reals(-1), reals(-4)).poles(), reals(-1, -1, -4), 1e-12);
    assertPoles(shift.place(reals(-1, -4, -1)).poles(), reals(-1, -1, -4), 1e-12);
  }

  @Test
  void aNormalBlockWithEqualInputsKeepsItsFrequency() {
    StateSpace plant = plant("-1e-4 3; -3 -1e-4", "1 0; 0 1");
    ShiftResult design = PoleShift.of(plant).place(poles(-2e-4, 3));
    assertThat(traceOf(design.s())).isCloseTo(2e-4, within(1e-14));
    assertPoles(assertOptimal(plant, design), poles(-2e-4, 3), 1e-13);
    assertThat(PoleShift.of(plant("1 3; -3 1", "1 0; 0 1")).place(poles(-1, 3)).qFactor().cols())
        .isZero();
  }

  @Test
  void theCheckCanBeTurnedOff() {
    ShiftResult design = PoleShift.of(DIAGONAL).checkPoles(false).place(reals(-4, -5, -6));
    assertThat(design.poleError()).isEmpty();
    assertThat(design.residual()).isLessThan(1e-13);
    assertPoles(loopPoles(DIAGONAL, design.k()), design.poles(), 1e-10);
  }

  @Test
  void inputsAreNeitherChangedNorKept() {
    double[] a = {0, 0, 1, 0};
    double[] r = {2};
    ShiftResult design =
        PoleShift.of(StateSpace.of(Matrix.wrap(2, 2, a), Matrix.column(0, 1)))
            .r(Matrix.wrap(1, 1, r))
            .place(reals(-1, -2));
    assertThat(a).containsExactly(0, 0, 1, 0);
    r[0] = 5;
    assertThat(design.r().get(0, 0)).isEqualTo(2);
  }

  @Test
  void emptyProblemsHaveEmptyAnswers() {
    assertThat(
            PoleShift.of(StateSpace.of(Matrix.zeros(0, 0), Matrix.zeros(0, 2)))
                .place(List.of())
                .k())
        .isEqualTo(Matrix.zeros(2, 0));
    assertThat(
            PoleShift.of(StateSpace.of(mat("-1"), Matrix.zeros(1, 0)))
                .moveInto(Region.stable())
                .q())
        .isEqualTo(mat("0"));
  }

  @Test
  void progressRisesAndAnInterruptCancels() {
    PoleShift shift = PoleShift.of(randomPlant(random, 200, 60));
    List<Double> fractions = new ArrayList<>();
    shift
        .progress((stage, fraction) -> fractions.add(fraction))
        .moveInto(Region.stable().withDecay(0.1));
    assertThat(fractions).isSorted().hasSizeGreaterThan(4).endsWith(1.0);
    shift.progress(
        (stage, fraction) -> {
          if (fraction > 0.5) {
            Thread.currentThread().interrupt();
          }
        });
    assertThatThrownBy(() -> shift.moveInto(Region.stable().withDecay(0.1)))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void twoPlainIntegratorsGetTheSquaresOfTheirTargets() {
    StateSpace plant = plant("0 0; 0 0", "1 0; 0 1");
    ShiftResult design = PoleShift.of(plant).place(reals(-1, -2));
    assertPoles(assertOptimal(plant, design), reals(-1, -2), 1e-12);
    assertPoles(eig(design.q()), reals(1, 4), 1e-12);
  }

  @Test
  void aScatteredRepeatedTargetEarnsAWarning() {
    assertThat(
            PoleShift.of(randomPlant(new Random(1), 8, 1))
                .place(Collections.nCopies(8, z(-2, 0)))
                .warnings())
        .anyMatch(text -> text.contains("scatters"));
  }

  @Test
  void theReachedCopyOfAPoleMovesThoughAnUnreachedOneDrivesIt() {
    StateSpace plant = plant("-1 -1; 0 -1", "1; 0");
    assertPoles(
        assertOptimal(plant, PoleShift.of(plant).place(reals(-1, -2))), reals(-1, -2), 1e-9);
    assertRefused(() -> PoleShift.of(plant).place(reals(-3, -2)), Reason.UNCONTROLLABLE);
  }
}
