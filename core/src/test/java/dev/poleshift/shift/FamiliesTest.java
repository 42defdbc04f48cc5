package dev.poleshift.shift;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertInvalid;
import static dev.poleshift.testing.Checks.assertOptimal;
import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Fixtures.definite;
import static dev.poleshift.testing.Fixtures.eig;
import static dev.poleshift.testing.Fixtures.frobenius;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.poles;
import static dev.poleshift.testing.Fixtures.randomPlant;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.thesisPlant;
import static dev.poleshift.testing.Fixtures.traceOf;
import static dev.poleshift.testing.Fixtures.z;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.lqr.Lqr;
import dev.poleshift.lqr.LqrResult;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;

/** The families of Di Ruscio and Balchen (1990) and of Reitmayr (1999), on their examples. */
class FamiliesTest {
  private static final StateSpace FIRST = plant("-2 0; 1 -1", "1 0; 0 1");
  private static final StateSpace SECOND = plant("-2 1; -1 -2", "2 1; 2 3");
  private static final StateSpace THIRD_ORDER = plant("0 1 0; 0 0 1; 4 -8 5", "0; 0; 1");
  private static final Matrix R = Matrix.diagonal(1, 5);

  @Test
  void example1() {
    SecondOrderFamily family = SecondOrderFamily.of(FIRST, R, reals(-8, -5));
    assertThat(family.leastQ12()).isCloseTo(-50.18151865, within(1e-7));
    assertThat(family.largestQ12()).isCloseTo(60.18151865, within(1e-7));
    Member member = family.at(16.03, SecondOrderFamily.Branch.BETA);
    assertClose(member.q(), mat("62.17990529 16.03; 16.03 109.1004735"), 1e-9);
    assertClose(member.s(), mat("6.369935453 2.629255595; 2.629255595 18.15032274"), 1e-9);
    assertClose(
        family.diagonalMembers().get(0).q(), Matrix.diagonal(13.42358855, 352.8820573), 1e-9);
    assertClose(
        family.diagonalMembers().get(1).q(), Matrix.diagonal(62.57641145, 107.1179427), 1e-9);
    assertPoles(
        eig(family.at(family.largestQ12(), SecondOrderFamily.Branch.ALPHA).closedLoop()),
        reals(-8, -5),
        1e-9);
    assertInvalid(() -> family.at(61, SecondOrderFamily.Branch.BETA), "q12", "between");
  }

  @Test
  void example2HasNoDiagonalMember() {
    SecondOrderFamily family = SecondOrderFamily.of(SECOND, R, reals(-8, -5));
    assertThat(family.leastQ12()).isCloseTo(-150.3525344, within(1e-6));
    assertThat(family.largestQ12()).isCloseTo(-11.88184057, within(1e-7));
    assertClose(
        family.at(-15.13, SecondOrderFamily.Branch.BETA).k(),
        mat("5.412398294 -1.188256401; 0.001286256746 0.1834766524"),
        1e-9);
    assertThat(family.diagonalMembers()).isEmpty();
    double top = family.largestImaginaryPart();
    assertThat(SecondOrderFamily.of(SECOND, R, poles(-9, 0.999 * top)).leastQ12()).isFinite();
    assertRefused(
        () -> SecondOrderFamily.of(SECOND, R, poles(-9, 1.001 * top)),
        Reason.UNREACHABLE,
        "imaginary part");
  }

  @Test
  void example3HasASingularH() {
    SecondOrderFamily family =
        SecondOrderFamily.of(plant("0 1; 0 0", "0; 1"), mat("1"), reals(-1, -1));
    assertThat(family.largestImaginaryPart()).isInfinite();
    assertClose(family.at(1.41, SecondOrderFamily.Branch.BETA).s(), mat("0.59 1; 1 2"), 1e-12);
    assertThat(family.at(1.41, SecondOrderFamily.Branch.BETA).isSemidefinite()).isTrue();
    assertThat(family.at(-1.42, SecondOrderFamily.Branch.ALPHA).isSemidefinite()).isFalse();
    SecondOrderFamily fixed =
        SecondOrderFamily.of(plant("1 0; 2 1", "1; 1"), mat("1"), reals(-2, -3));
    assertThat(fixed.leastQ12()).isEqualTo(fixed.largestQ12()).isCloseTo(-6, within(1e-12));
    Matrix q =
        sum(fixed.at(-6, SecondOrderFamily.Branch.BETA).q(), 3, fixed.direction().orElseThrow());
    assertThat(traceOf(q)).isCloseTo(23, within(1e-12));
    assertPoles(Lqr.of(plant("1 0; 2 1", "1; 1"), q).solve().poles(), reals(-2, -3), 1e-10);
  }

  @Test
  void example3OnePoleAtATime() {
    StepwiseShift design =
        PoleShift.of(plant("0 1; 0 0", "0; 1")).stepwise().move(reals(0), reals(-1));
    assertClose(design.q(), mat("0 0; 0 1"), 1e-13);
    assertClose(design.k(), mat("0 1"), 1e-13);
    assertClose(design.move(reals(0), reals(-1)).result().q(), mat("1 1; 1 2"), 1e-13);
  }

  @Test
  void example4HasOneMember() {
    SecondOrderFamily family =
        SecondOrderFamily.of(plant("-6 5; 5 -6", "1 0; 0 1"), Matrix.identity(2), reals(-14, -14));
    assertThat(family.leastQ12()).isEqualTo(family.largestQ12());
    assertClose(family.at(60, SecondOrderFamily.Branch.ALPHA).q(), mat("135 60; 60 135"), 1e-7);
  }

  @Test
  void noSemidefiniteMemberBeatsAnObjective() {
    SecondOrderFamily family = SecondOrderFamily.of(FIRST, R, reals(-8, -5));
    Objective own = member -> Math.abs(member.q().get(0, 1) - 20);
    for (Objective objective :
        List.of(
            Objective.LEAST_TRACE,
            Objective.LEAST_GAIN,
            Objective.LEAST_LOOP_NORM,
            Objective.MOST_DEFINITE,
            own)) {
      ShiftResult design = PoleShift.of(FIRST).r(R).objective(objective).place(reals(-8, -5));
      double cost =
          objective.cost(
              new Member(
                  Dense.copyOf(design.q()),
                  Dense.copyOf(design.s()),
                  Dense.copyOf(design.k()),
                  Dense.copyOf(sum(FIRST.a(), -1, design.k()))));
      for (int q12 = -50; q12 <= 60; q12 += 2) {
        for (SecondOrderFamily.Branch branch : SecondOrderFamily.Branch.values()) {
          Member member = family.at(q12, branch);
          assertThat(member.isSemidefinite() ? objective.cost(member) : Double.POSITIVE_INFINITY)
              .isGreaterThan(cost - 1e-6);
        }
      }
    }
    StateSpace large = randomPlant(new Random(1), 80, 20);
    assertThat(
            assertOptimal(
                large,
                PoleShift.of(large)
                    .objective(Objective.MOST_DEFINITE)
                    .moveInto(Region.stable().withDecay(0.1))))
        .allMatch(pole -> pole.real() < -0.0999);
  }

  @Test
  void reitmayrSection52() {
    SingleInputFamily family = SingleInputFamily.of(THIRD_ORDER, 1, poles(-3, 0, -2, 1));
    assertThat(family.failingFrequency()).isEmpty();
    assertThat(family.hasAlternatingSigns() && family.keepsProduct() && family.keepsSumOfSquares())
        .isTrue();
    assertClose(row(family.polynomial()), mat("6 0 -55 0 209"), 1e-12);
    assertClose(
        mul(1 / Math.sqrt(6), row(family.spectralFactor())),
        mat("1 4.579369040208179 5.901977069875258"),
        1e-12);
    Matrix rankOne = family.rankOne().q();
    assertClose(
        rankOne,
        mat(
            "209 162.1639864 35.41186242; 162.1639864 125.8237248 27.47621424; 35.41186242"
                + " 27.47621424 6"),
        1e-9);
    Matrix other =
        sum(
            sum(sum(rankOne, -1, family.directions().get(0)), -1, family.directions().get(1)),
            -0.5,
            family.directions().get(2));
    assertClose(
        other,
        mat(
            "209 160.1639864 34.41186242; 160.1639864 123.8237248 26.47621424; 34.41186242"
                + " 26.47621424 6"),
        1e-9);
    assertThat(eig(family.definite().q())).allMatch(value -> value.real() > 0.1);
  }

  @Test
  void theSingleInputFamilyIsInThePlantsCoordinates() {
    Random random = new Random(2);
    for (int n = 1; n <= 6; n++) {
      StateSpace plant =
          randomPlant(random, n, 1).withE(sum(Matrix.identity(n), 0.1, gaussian(random, n, n)));
      LqrResult given = Lqr.of(plant, definite(random, n)).r(mat("3")).solve();
      SingleInputFamily family = SingleInputFamily.of(plant, 3, given.poles());
      assertClose(family.rankOne().k(), given.k(), 1e-7);
      assertThat(family.directions()).hasSize(n * (n - 1) / 2);
      Matrix definite = family.definite().q();
      family
          .directions()
          .forEach(
              change ->
                  assertClose(
                      Lqr.of(plant, sum(definite, 1 / frobenius(change), change))
                          .r(mat("3"))
                          .solve()
                          .k(),
                      given.k(),
                      1e-7));
    }
  }

  @Test
  void theSingleInputFamilyKnowsItsLimits() {
    SingleInputFamily resonant =
        SingleInputFamily.of(plant("0 1 0; 0 0 1; 0 0 0", "0; 0; 1"), 1, poles(-9, 0, -0.1, 2));
    assertThat(resonant.failingFrequency().orElseThrow()).isCloseTo(2, within(0.2));
    assertRefused(resonant::rankOne, Reason.UNREACHABLE, "rad/s");
    assertRefused(
        SingleInputFamily.of(plant("0 1; 0 0", "0; 1"), 1, poles(-1, 1))::definite,
        Reason.UNREACHABLE,
        "singular");
    double[] rates = IntStream.rangeClosed(1, 25).mapToDouble(i -> -i).toArray();
    assertRefused(
        SingleInputFamily.of(
                StateSpace.of(Matrix.diagonal(rates), Matrix.column(rates)),
                1,
                reals(Arrays.stream(rates).map(x -> x - 0.5).toArray()))
            ::rankOne,
        Reason.ILL_CONDITIONED,
        "companion");
    assertInvalid(() -> SingleInputFamily.of(FIRST, 1, reals(-3, -4)), "B", "one column");
  }

  @Test
  void reitmayrSection53SucceedsInEveryOrderOfOnePairing() {
    List<Complex> from = List.of(z(2, 0), z(3, 1), z(2, 4));
    for (String order : List.of("012", "021", "102", "120", "201", "210")) {
      assertPoles(
          assertOptimal(
              thesisPlant(), inOrder(order, from, List.of(z(-3, 0), z(-4, 1), z(-5, 2))).result()),
          poles(-3, 0, -4, 1, -5, 2),
          1e-8);
      assertRefused(
          () -> inOrder(order, from, List.of(z(-3, 0), z(-5, 2), z(-4, 1))),
          Reason.UNREACHABLE,
          "-4 +/- 1i");
    }
    StateSpace block = plant("1.7124 -4.8502; 3.3159 2.2876", "0.0289 -0.1292; 0.0516 0.0553");
    assertPoles(
        PoleShift.of(block).allowIndefinite(true).place(poles(-4, 1)).poles(), poles(-4, 1), 1e-9);
  }

  private static StepwiseShift inOrder(String order, List<Complex> from, List<Complex> to) {
    StepwiseShift design = PoleShift.of(thesisPlant()).stepwise();
    order
        .chars()
        .forEach(
            digit -> design.move(List.of(from.get(digit - '0')), List.of(to.get(digit - '0'))));
    return design;
  }

  private static Matrix row(List<Double> values) {
    return Matrix.row(values.stream().mapToDouble(x -> x).toArray());
  }
}
