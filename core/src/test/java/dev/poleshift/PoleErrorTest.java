package dev.poleshift;

import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Fixtures.loopPoles;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.transformed;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.place.Placement;
import dev.poleshift.shift.PoleShift;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A large entry elsewhere in the plant must not hide a missed target. */
class PoleErrorTest {
  /** One input cannot move this many real poles far in double precision. */
  private static final int TOO_MANY = 10;

  /** Returns poles at −1, −2, … on one input, then a block of two that the input does not reach. */
  private static StateSpace beside(int count, double coupling, double fast) {
    double[][] a = new double[count + 2][count + 2];
    double[][] b = new double[count + 2][1];
    for (int i = 0; i < count; i++) {
      a[i][i] = -1 - i;
      b[i][0] = 1;
    }
    a[count][count] = fast / 2;
    a[count][count + 1] = coupling;
    a[count + 1][count + 1] = fast;
    return StateSpace.of(Matrix.of(a), Matrix.of(b));
  }

  private static List<Complex> targets(int count, double fast) {
    return reals(
        IntStream.range(0, count + 2)
            .mapToDouble(i -> i < count ? -count - 1.5 - i : fast / (i - count + 1))
            .toArray());
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e12, 1e13})
  void aLargeCouplingDoesNotTurnAMissIntoASuccess(double coupling) {
    StateSpace plant = beside(TOO_MANY, coupling, -1000);
    List<Complex> targets = targets(TOO_MANY, -1000);
    assertRefused(() -> PoleShift.of(plant).place(targets), Reason.ILL_CONDITIONED);
    assertRefused(() -> Placement.of(plant).place(targets), Reason.ILL_CONDITIONED);
  }

  /**
   * States more than 15 decades apart may be refused, but even without the pole check no miss
   * passes.
   */
  @Test
  void noUnitsOfTheStatesGiveAWrongGain() {
    Random random = new Random(1);
    int answered = 0;
    for (int trial = 0; trial < 300; trial++) {
      StateSpace plain =
          plant("0.6 1 -0.5; 0 -1.4 0.8; 0 0 -0.3", trial % 2 == 0 ? "0; 0; 1" : "1; -1; 1");
      Matrix units =
          Matrix.diagonal(random.doubles(3, -12, 12).map(x -> Math.pow(10, x)).toArray());
      StateSpace plant = transformed(plain, units);
      List<Complex> targets = reals(-0.9, -1.7, -0.6);
      Matrix k;
      try {
        k = PoleShift.of(plant).checkPoles(false).place(targets).k();
      } catch (NoSolutionException allowed) {
        continue;
      }
      assertPoles(loopPoles(plain, mul(k, units)), targets, 1e-2);
      answered++;
    }
    assertThat(answered).isGreaterThan(200);
  }

  @Test
  void aHugeCouplingDoesNotPassAMoveOffAsDone() {
    StateSpace plant = plant("-1 1e16; 0 -2", "0; 1");
    Matrix k = PoleShift.of(plant).stepwise().move(reals(-1), reals(-3)).k();
    assertPoles(loopPoles(plant, k), reals(-2, -3), 1e-12);
  }

  @Test
  void aMissBesideAVeryFastPoleEarnsAWarning() {
    StateSpace plant = beside(TOO_MANY, 0, -1e12);
    List<Complex> targets = targets(TOO_MANY, -1e12);
    assertThat(PoleShift.of(plant).place(targets).warnings())
        .anyMatch(text -> text.contains("of their own size"));
    assertThat(Placement.of(plant).place(targets).warnings())
        .anyMatch(text -> text.contains("of their own size"));
  }

  @Test
  void aHitBesideAVeryFastPoleEarnsNone() {
    StateSpace plant = beside(3, 0, -1e12);
    var design = PoleShift.of(plant).place(targets(3, -1e12));
    assertThat(design.warnings()).isEmpty();
    assertPoles(loopPoles(plant, design.k()), targets(3, -1e12), 1e-9);
  }
}
