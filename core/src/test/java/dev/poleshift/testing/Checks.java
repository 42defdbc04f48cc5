package dev.poleshift.testing;

import static dev.poleshift.testing.Fixtures.frobenius;
import static dev.poleshift.testing.Fixtures.loopPoles;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.poleshift.InvalidInputException;
import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.shift.ShiftResult;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/** Assertions that recompute what a result claims. */
public final class Checks {
  private Checks() {}

  public static void assertClose(Matrix got, Matrix want, double relative) {
    assertThat(frobenius(sum(got, -1, want)))
        .as("%s against %s", got, want)
        .isBetween(0.0, relative * frobenius(want));
  }

  /**
   * Every wanted pole is among those found; a repeated one is compared with the mean of its copies.
   */
  public static void assertPoles(List<Complex> got, List<Complex> want, double relative) {
    List<Complex> left = new ArrayList<>(got);
    for (Complex target : new LinkedHashSet<>(want)) {
      int copies = Collections.frequency(want, target);
      left.sort(Comparator.comparingDouble(pole -> pole.subtract(target).abs()));
      Complex mean =
          left.subList(0, copies).stream().reduce(Complex.ZERO, Complex::add).divide(copies);
      assertThat(mean.subtract(target).abs())
          .as("%s for %s", mean, target)
          .isLessThanOrEqualTo(relative * (target.abs() == 0 ? 1 : target.abs()));
      left.subList(0, copies).clear();
    }
  }

  /**
   * K is the stabilizing gain of the Riccati equation with these weights. Returns the loop's poles.
   */
  public static List<Complex> assertRiccati(
      StateSpace plant, Matrix q, Matrix r, Matrix s, Matrix k, double relative) {
    Matrix a = plant.a();
    Matrix b = plant.b();
    Matrix e = plant.e().orElse(Matrix.identity(plant.states()));
    Matrix right = mul(s, plant.isDiscrete() ? a : e);
    Matrix weight = plant.isDiscrete() ? sum(r, 1, mul(b.transpose(), s, b)) : r;
    Matrix first = mul(a.transpose(), right);
    Matrix second = plant.isDiscrete() ? mul(-1, mul(e.transpose(), s, e)) : first.transpose();
    Matrix cost = mul(k.transpose(), weight, k);
    assertThat(s).isEqualTo(s.transpose());
    assertThat(frobenius(sum(sum(first, 1, second), 1, sum(q, -1, cost))))
        .isBetween(
            0.0,
            relative
                * (frobenius(a) * frobenius(right)
                    + frobenius(second)
                    + frobenius(q)
                    + frobenius(cost)));
    assertThat(frobenius(sum(mul(weight, k), -1, mul(b.transpose(), right))))
        .isBetween(0.0, relative * frobenius(b) * frobenius(right));
    List<Complex> poles = loopPoles(plant, k);
    assertThat(poles).allMatch(pole -> plant.isDiscrete() ? pole.abs() < 1 : pole.real() < 0);
    return poles;
  }

  /** The design is the LQR of a semidefinite Q. Returns the loop's poles. */
  public static List<Complex> assertOptimal(StateSpace plant, ShiftResult design) {
    assertThat(design.q()).isEqualTo(design.q().transpose());
    assertThat(Symmetric.isSemidefinite(Dense.copyOf(design.q()))).as("Q is semidefinite").isTrue();
    return assertRiccati(plant, design.q(), design.r(), design.s(), design.k(), 1e-10);
  }

  public static NoSolutionException assertRefused(Runnable call, Reason reason, String... words) {
    NoSolutionException failure = catchThrowableOfType(NoSolutionException.class, call::run);
    assertThat(failure).as("a refusal").isNotNull();
    assertThat(failure.reason()).as(failure.getMessage()).isEqualTo(reason);
    Arrays.stream(words).forEach(word -> assertThat(failure).hasMessageContaining(word));
    return failure;
  }

  public static void assertInvalid(Runnable call, String argument, String... words) {
    InvalidInputException failure = catchThrowableOfType(InvalidInputException.class, call::run);
    assertThat(failure)
        .as("a complaint about " + argument)
        .isNotNull()
        .hasMessageContaining(argument);
    assertThat(failure.argument()).isEqualTo(argument);
    Arrays.stream(words).forEach(word -> assertThat(failure).hasMessageContaining(word));
  }
}
