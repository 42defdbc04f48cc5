package dev.poleshift.lapack;

import static dev.poleshift.lapack.Fixtures.assertClose;
import static dev.poleshift.lapack.Fixtures.assertOrthogonal;
import static dev.poleshift.lapack.Fixtures.assertSurroundingsUntouched;
import static dev.poleshift.lapack.Fixtures.embedded;
import static dev.poleshift.lapack.Fixtures.identity;
import static dev.poleshift.lapack.Fixtures.matrix;
import static dev.poleshift.lapack.Fixtures.random;
import static dev.poleshift.lapack.Fixtures.sandwich;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SchurTest {
  private final Random random = new Random(4);
  private final Workspace space = new Workspace();

  @ParameterizedTest
  @CsvSource({"0,1", "1,1", "2,1", "13,1", "13,1e300", "13,1e-300", "120,1"})
  void orderedFormMultipliesBack(int n, double scale) {
    Slice t = random(random, n, n);
    t.scale(scale);
    Slice a = t.copy();
    Slice u = embedded(n, n);
    double[] re = new double[n];
    int stable = Schur.dgees(t, u, (x, y) -> x < 0, re, new double[n], space);
    assertOrthogonal(u);
    assertClose(sandwich(u, t, u), a, 1e-12);
    for (int i = 0; i < n; i++) {
      assertThat(re[i] < 0).isEqualTo(i < stable);
      assertThat(t.get(i, i)).isEqualTo(re[i]);
    }
    assertSurroundingsUntouched(t);
    assertSurroundingsUntouched(u);
  }

  @Test
  void isolatedEigenvaluesArePermutedBack() {
    Slice a =
        matrix(
            new double[] {1, 0, 0, 0},
            new double[] {2, 3, 4, 0},
            new double[] {5, -6, 7, 0},
            new double[] {1, 1, 1, 9});
    Slice t = a.copy();
    Slice u = Slice.zeros(4, 4);
    Schur.dgees(t, u, new double[4], new double[4], space);
    assertClose(sandwich(u, t, u), a, 1e-14);
  }

  @Test
  void aFormInOrderKeepsDiagonalBlocksApart() {
    Slice a = random(random, 7, 7);
    a.part(3, 0, 4, 3).fill(0);
    a.part(4, 3, 3, 1).fill(0);
    Slice t = a.copy();
    Slice u = Slice.zeros(7, 7);
    Schur.dgeesInOrder(t, u, new double[7], new double[7], space);
    assertOrthogonal(u);
    assertClose(sandwich(u, t, u), a, 1e-13);
    assertThat(u.part(3, 0, 4, 3).maxAbs()).isZero();
    assertThat(t.get(3, 3)).isEqualTo(a.get(3, 3));
  }

  @Test
  void eigenvaluesOfABadlyScaledCompanionMatrix() {
    // (s + 1)(s² + 4s + 13), in units 1e8 apart.
    Slice a =
        matrix(
            new double[] {0, 1e8, 0}, new double[] {0, 0, 1e8}, new double[] {-13e-16, -17e-8, -5});
    double[] re = new double[3];
    double[] im = new double[3];
    Schur.dgeev(a, re, im, space);
    Arrays.sort(re);
    Arrays.sort(im);
    assertThat(re).containsExactly(new double[] {-2, -2, -1}, within(1e-12));
    assertThat(im).containsExactly(new double[] {-3, 0, 3}, within(1e-12));
  }

  @Test
  void balancingIsAnExactSimilarity() {
    Slice a = matrix(new double[] {1, 1e10}, new double[] {1e-10, 1});
    double[] d = new double[2];
    Schur.dgebal(a, d, new Workspace());
    assertThat(a.maxAbs()).isLessThan(10);
    assertThat(a.get(0, 1)).isEqualTo(1e10 * d[1] / d[0]);
  }

  @Test
  void exchangeMovesAPairPastRealEigenvalues() {
    Slice a =
        matrix(
            new double[] {1, 2, 3, 4},
            new double[] {0, 5, 6, 7},
            new double[] {0, 0, -1, 2},
            new double[] {0, 0, -2, -1});
    Slice t = embedded(4, 4);
    t.copyFrom(a);
    Slice u = identity(4);
    assertThat(Schur.dtrexc(t, u, 3, 0, space)).isZero();
    assertThat(new double[] {t.get(0, 0), t.get(2, 2), t.get(3, 3)})
        .containsExactly(new double[] {-1, 1, 5}, within(1e-13));
    assertClose(sandwich(u, t, u), a, 1e-14);
  }

  @Test
  void workspaceIsQueriedOnceAndReused() {
    Schur.dgees(random(random, 60, 60), Slice.zeros(60, 60), new double[60], new double[60], space);
    double[] first = space.doubles(0);
    assertThat(space.capacity()).isGreaterThan(60);
    Schur.dgees(random(random, 60, 60), Slice.zeros(60, 60), new double[60], new double[60], space);
    assertThat(space.doubles(0)).isSameAs(first);
  }

  @Test
  void illegalArgumentsNeverReachLapack() {
    Slice bad = identity(3);
    bad.set(1, 2, Double.NaN);
    double[] re = new double[3];
    double[] im = new double[3];
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Schur.dgees(bad, identity(3), re, im, space))
        .withMessage("a contains NaN or infinity");
    assertThatIllegalArgumentException().isThrownBy(() -> Schur.dgebal(bad, re, new Workspace()));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Schur.dgeev(identity(3), re, new double[2], space))
        .withMessageContaining("im");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Schur.dtrexc(identity(3), identity(3), 0, 3, space))
        .withMessageContaining("to must be a row index");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Schur.dtrexc(identity(3), identity(2), 0, 1, space))
        .withMessageContaining("u is 2x2");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Schur.dtrexc(random(random, 3, 3), identity(3), 0, 1, space))
        .withMessageContaining("Schur form");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Schur.dtrsen(new boolean[2], identity(3), identity(3), re, im, space))
        .withMessageContaining("select");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 13, 120})
  void theDriversTwoHalvesGiveItsEigenvalues(int n) {
    Slice a = random(random, n, n);
    Slice whole = a.copy();
    double[][] parts = new double[4][n];
    Schur.dgeev(whole, parts[0], parts[1], space);
    Hessenberg.balanceAndReduce(a, space);
    Schur.dhseqr(a, parts[2], parts[3], space);
    Arrays.stream(parts).forEach(Arrays::sort);
    assertThat(parts[2]).containsExactly(parts[0], within(1e-10));
    assertThat(parts[3]).containsExactly(parts[1], within(1e-10));
    assertSurroundingsUntouched(a);
  }
}
