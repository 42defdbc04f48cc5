package dev.poleshift.disguise;

import static dev.poleshift.disguise.Judge.require;
import static dev.poleshift.disguise.Judge.same;
import static dev.poleshift.disguise.Judge.unlessIllConditioned;
import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.poles;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.analysis.Controllability;
import dev.poleshift.analysis.FrequencyResponse;
import dev.poleshift.analysis.Gramians;
import dev.poleshift.analysis.Norm;
import dev.poleshift.analysis.NormResult;
import dev.poleshift.analysis.Realization;
import dev.poleshift.analysis.Zeros;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;

/** Plants whose units or form have misled an analysis, with their known answers. */
class AnalysisCasesTest {
  @Test
  void noZerosWithFullE() {
    hasZeros(
        system("-2 -2 6000; 1 -5 14000; -3 -9 10000", "-1; -3; -1", "1 0 0")
            .withE(mat("2 1 -1000; -1 1 -3000; 3 3 -1000")),
        poles());
  }

  @Test
  void zerosOfAChainInUnlikeUnits() {
    hasZeros(
        system(
            "0 1 0 0 0; 0 0 0.1 0 0; 0 0 0 1 0; 0 0 0 0 1e10; 0 0 0 0 0",
            "0; 0; 0; 0; 1e-5",
            "0.0002 -0.0003 -1e-5 -1e-5 0"),
        poles(0.5259574806492964, 0, -0.7629787403246482, 1.794561838977098));
  }

  @Test
  void hankelValuesWithFullE() {
    assertClose(
        Matrix.row(
            Gramians.of(
                    system(
                            "6 -3 0 -4; 6 -2 1.5e9 -4; 6 -2 -3e8 14; -6 0 3e8 12",
                            "1; 0; -2; -2",
                            "1 0 -1e8 0")
                        .withE(mat("-1 2 1e8 1; -1 1 -2e8 0; -1 1 1e8 -2; 1 1 0 -2")))
                .hankelSingularValues()),
        Matrix.row(
            0.030456410380104496, 0.01191939469863482, 0.004648759329052186, 6.325364714010432e-7),
        1e-6);
  }

  @Test
  void hankelValuesInUnlikeUnits() {
    assertClose(
        Matrix.row(
            Gramians.of(
                    system(
                        "-1 20 0 0; 1e-17 -4 1e-8 0; 1e-9 0 -4 3e8; 0 0 0 -1",
                        "0; 0; 0; 0.01",
                        "10 0 0 0"))
                .hankelSingularValues()),
        Matrix.row(
            0.2488101050352617, 0.06868476089838131, 0.007756570989212129, 0.0003819151260925384),
        1e-6);
  }

  @Test
  void minimalOrderWithFullE() {
    same(
        Realization.minimal(
                system(
                        "-6 -1 0 -15; 6 3 7 -10; -3 2 7 -15; 0 -3 7 -15",
                        "10; 1; 5; 10",
                        "2 -1 -1 0")
                    .withE(mat("2 1 0 3; -2 -3 -1 2; 1 -2 -1 3; 0 3 -1 3")))
            .states(),
        2);
  }

  @Test
  void minimalOrderOfAChain() {
    same(
        Realization.minimal(system("0 10 0; 0 0 1e7; 0 0 0", "0; 0; 0.0001", "0.0001 0.002 0"))
            .states(),
        3);
  }

  @Test
  void minimalOrderOfStackedFilters() {
    same(
        Realization.minimal(
                system(
                    "-5 0 0 0 0; 1 0 0 0 0; 0 1 0 0 0; 0 0 0 -5 0; 0 0 0 1 0",
                    "1; 0; 0; 1; 0",
                    "0 0 1 0 0; 0 0 0 0 1"))
            .states(),
        3);
  }

  @Test
  void controllableOrderWithFullE() {
    same(
        Controllability.of(
                plant("-6 1 0; -4 -3 5; 0 2 -5", "2; 5; -2").withE(mat("3 -1 0; 2 3 -1; 0 -2 1")))
            .order(),
        2);
  }

  @Test
  void controllableOrderOfAChain() {
    same(Controllability.of(plant("0 1e8 0; 0 0 1e-8; 0 0 0", "0; 0; 100000")).order(), 3);
  }

  @Test
  void controllableOrderWithASharedMultiplePole() {
    same(
        Controllability.of(
                plant(
                    "-17 -112 -352 -512 -256 0 0 0 0; 1 0 0 0 0 0 0 0 0; 0 1 0 0 0 0 0 0 0; 0 0 1 0"
                        + " 0 0 0 0 0; 0 0 0 1 0 0 0 0 0; 0 0 0 0 0 -16 -96 -256 -256; 0 0 0 0 0 1"
                        + " 0 0 0; 0 0 0 0 0 0 1 0 0; 0 0 0 0 0 0 0 1 0",
                    "1; 0; 0; 0; 0; 1; 0; 0; 0"))
            .order(),
        5);
  }

  @Test
  void responseWithFullE() {
    respondsAtOne(
        system("0 -20 0 20; 0 30 -20 -20; 0 10 -20 20; 0 30 0 -30", "-3; 1; 3; 1", "30 -20 -10 0")
            .withE(mat("-20 0 20 -30; 30 -20 -20 10; 10 -20 20 30; 30 0 -30 10")),
        4,
        -2);
  }

  @Test
  void responseWithOneRoundingError() {
    respondsAtOne(system("0 1 0; 1e-34 0 1; 0 0 -3", "0; 0; 1", "1 0 0"), -0.3, 0.1);
  }

  @Test
  void responseWithThreeRoundingErrors() {
    respondsAtOne(
        system("0 1 0; 1e-32 0 1; 1e-32 1e-16 -2", "0; 0; 1", "1 0 0"), -0.39999999999999997, 0.2);
  }

  @Test
  void normOfATenthOrderFilter() {
    unlessIllConditioned(
        () ->
            hasNormOne(
                system(
                        "9.375 -39.55078125 98.876953125 -162.22000122070312 182.49750137329102"
                            + " -142.5761729478836 76.38009265065193 -26.85237632249482"
                            + " 5.594245067186421 -0.524460475048727; 1 0 0 0 0 0 0 0 0 0; 0 1 0 0"
                            + " 0 0 0 0 0 0; 0 0 1 0 0 0 0 0 0 0; 0 0 0 1 0 0 0 0 0 0; 0 0 0 0 1 0"
                            + " 0 0 0 0; 0 0 0 0 0 1 0 0 0 0; 0 0 0 0 0 0 1 0 0 0; 0 0 0 0 0 0 0 1"
                            + " 0 0; 0 0 0 0 0 0 0 0 1 0",
                        "1; 0; 0; 0; 0; 0; 0; 0; 0; 0",
                        "0 0 0 0 0 0 0 0 0 9.094947017729282e-13")
                    .withSampleTime(1)));
  }

  @Test
  void normOfASeventhOrderFilter() {
    unlessIllConditioned(
        () ->
            hasNormOne(
                system(
                        "6.9453125 -20.67315673828125 34.18607950210571 -33.91900075599551"
                            + " 20.19240513755358 -6.678217324138814 0.9465776787562827; 1 0 0 0 0"
                            + " 0 0; 0 1 0 0 0 0 0; 0 0 1 0 0 0 0; 0 0 0 1 0 0 0; 0 0 0 0 1 0 0; 0"
                            + " 0 0 0 0 1 0",
                        "1; 0; 0; 0; 0; 0; 0",
                        "0 0 0 0 0 0 1.7763568394002505e-15")
                    .withSampleTime(1)));
  }

  private static StateSpace system(String a, String b, String c) {
    return StateSpace.of(mat(a), mat(b), mat(c));
  }

  private static void hasZeros(StateSpace plant, List<Complex> zeros) {
    Polynomial.withRoots(Zeros.invariant(plant)).assertNear(Polynomial.withRoots(zeros), 1e-7);
    Polynomial.withRoots(Zeros.transmission(plant)).assertNear(Polynomial.withRoots(zeros), 1e-7);
  }

  private static void respondsAtOne(StateSpace plant, double real, double imag) {
    Complex g = FrequencyResponse.of(plant).at(1).get(0, 0);
    assertClose(Matrix.row(g.real(), g.imag()), Matrix.row(real, imag), 1e-9);
  }

  private static void hasNormOne(StateSpace plant) {
    NormResult norm = Norm.of(plant).hInfinity();
    require(
        norm.value() <= 1 + 1e-6 && norm.upperBound() >= 1 - 1e-6,
        "the bracket is %s to %s",
        norm.value(),
        norm.upperBound());
  }
}
