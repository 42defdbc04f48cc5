package dev.poleshift;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertInvalid;
import static dev.poleshift.testing.Fixtures.frobenius;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.reals;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Every entry point gives a right answer or a clear error. The build runs this on both backends.
 */
@Tag("backends")
class EdgeCasesTest {
  private static final String A = "-1 2; -0.5 -0.7";

  private static EntryPoints.Case ordinary(double rate, double inputUnit) {
    return new EntryPoints.Case(
        StateSpace.of(
            mul(rate, mat(A)),
            mul(rate * inputUnit, mat("0.3; 1")),
            mul(1 / inputUnit, mat("1 0.4"))),
        mul(1 / inputUnit / inputUnit, Matrix.identity(2)),
        mat("1"),
        reals(-3 * rate, -4 * rate),
        rate);
  }

  /** Returns null for a clear refusal. Any other exception fails the test. */
  private static Matrix answer(EntryPoints entry, EntryPoints.Case problem) {
    try {
      Matrix answer = entry.solve(problem);
      assertThat(Arrays.stream(answer.toColumnMajor())).noneMatch(x -> x.isNaN());
      return answer;
    } catch (InvalidInputException | NoSolutionException clear) {
      assertThat(clear.getMessage()).hasSizeGreaterThan(15).doesNotContain("null");
      return null;
    }
  }

  @ParameterizedTest
  @EnumSource
  void emptyAndTinyPlants(EntryPoints entry) {
    for (int n = 0; n <= 2; n++) {
      for (int m = 0; m <= 1; m++) {
        StateSpace plant =
            StateSpace.of(
                Matrix.diagonal(Arrays.copyOf(new double[] {-1, -1.5}, n)),
                Matrix.wrap(n, m, Arrays.copyOf(new double[] {1, 2}, n * m)),
                Matrix.wrap(m, n, Arrays.copyOf(new double[] {1, 2}, n * m)));
        Matrix answer =
            answer(
                entry,
                new EntryPoints.Case(
                    plant, Matrix.identity(n), Matrix.identity(m), reals(-3, -4).subList(0, n), 1));
        if (n == 1 && m == 1 && entry != EntryPoints.SECOND_ORDER) {
          assertThat(answer).isNotNull();
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void entriesThatAreNotFiniteAreNamed(EntryPoints entry) {
    EntryPoints.Case good = ordinary(1, 1);
    for (String bad : List.of("NaN", "Infinity")) {
      assertInvalid(
          () ->
              entry.solve(
                  new EntryPoints.Case(
                      StateSpace.of(mat("-1 0; 0 " + bad), good.plant().b(), good.plant().c()),
                      good.q(),
                      good.r(),
                      good.targets(),
                      1)),
          "A",
          bad);
    }
  }

  @ParameterizedTest
  @EnumSource
  void anArgumentOfTheWrongShapeIsRefusedOrUnused(EntryPoints entry) {
    EntryPoints.Case good = ordinary(1, 1);
    for (EntryPoints.Case bad :
        List.of(
            new EntryPoints.Case(good.plant(), Matrix.identity(3), good.r(), good.targets(), 1),
            new EntryPoints.Case(good.plant(), good.q(), mat("1 1"), good.targets(), 1),
            new EntryPoints.Case(good.plant(), good.q(), good.r(), reals(-3, -4, -5), 1))) {
      assertThat(answer(entry, bad)).isIn(null, entry.solve(good));
    }
  }

  /**
   * The unit of time changes none of the summaries. The unit of the state changes only their scale.
   */
  @ParameterizedTest
  @EnumSource
  void extremeScalesGiveTheScaledAnswerOrARefusal(EntryPoints entry) {
    Matrix want = entry.solve(ordinary(1, 1));
    for (double scale : new double[] {1e150, 1e-150, 1e20, 1e-20}) {
      Matrix inTime = answer(entry, ordinary(scale, 1));
      Matrix inState = answer(entry, ordinary(1, scale));
      if (Math.abs(Math.log10(scale)) < 100) {
        assertThat(Arrays.asList(inTime, inState)).as("scale %g", scale).doesNotContainNull();
      }
      if (inTime != null) {
        assertClose(inTime, want, 1e-6);
      }
      if (inState != null) {
        assertClose(
            mul(
                Math.pow(
                    scale,
                    -Math.rint(Math.log(frobenius(inState) / frobenius(want)) / Math.log(scale))),
                inState),
            want,
            1e-6);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void oneArrayMayStandForSeveralArgumentsAndIsLeftAlone(EntryPoints entry) {
    double[] shared = {2};
    Matrix two = Matrix.wrap(1, 1, shared);
    assertThat(
            answer(
                entry, new EntryPoints.Case(StateSpace.of(two, two, two), two, two, reals(-3), 1)))
        .isEqualTo(
            answer(
                entry,
                new EntryPoints.Case(
                    StateSpace.of(mat("2"), mat("2"), mat("2")),
                    mat("2"),
                    mat("2"),
                    reals(-3),
                    1)));
    assertThat(shared).containsExactly(2);
  }
}
