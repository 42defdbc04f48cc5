package dev.poleshift.lapack;

import static dev.poleshift.lapack.Fixtures.assertClose;
import static dev.poleshift.lapack.Fixtures.assertSurroundingsUntouched;
import static dev.poleshift.lapack.Fixtures.embedded;
import static dev.poleshift.lapack.Fixtures.identity;
import static dev.poleshift.lapack.Fixtures.lowerTriangle;
import static dev.poleshift.lapack.Fixtures.matrix;
import static dev.poleshift.lapack.Fixtures.product;
import static dev.poleshift.lapack.Fixtures.random;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinearSystemsTest {
  private final Random random = new Random(3);

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 12, 160})
  void luSolvesBothWays(int n) {
    Slice lu = random(random, n, n);
    Slice a = lu.copy();
    int[] pivots = new int[n];
    LinearSystems.dgetrf(lu, pivots, new Workspace());
    for (Op op : Op.values()) {
      Slice x = random(random, n, 3);
      Slice b = x.copy();
      LinearSystems.dgetrs(op, lu, pivots, x, new Workspace());
      assertClose(product(op, a, Op.N, x), b, 1e-10);
      assertSurroundingsUntouched(x);
    }
  }

  @Test
  void conditionOfADiagonalMatrixIsItsRatio() {
    Slice a = matrix(new double[] {4, 0}, new double[] {0, 1e-6});
    LinearSystems.dgetrf(a, new int[2], new Workspace());
    assertThat(LinearSystems.dgecon(a, 4, new Workspace())).isCloseTo(2.5e-7, within(1e-20));
  }

  @Test
  void choleskyFactorMultipliesBack() {
    Slice root = random(random, 100, 130);
    Slice a = product(Op.N, root, Op.T, root);
    Slice l = embedded(100, 100);
    l.copyFrom(a);
    LinearSystems.dpotrf(l, new Workspace());
    assertClose(product(Op.N, lowerTriangle(l), Op.T, lowerTriangle(l)), a, 1e-13);
  }

  @Test
  void nonzeroInfoIsTyped() {
    assertThatExceptionOfType(LapackException.class)
        .isThrownBy(
            () ->
                LinearSystems.dgetrf(
                    matrix(new double[] {1, 2}, new double[] {2, 4}), new int[2], new Workspace()))
        .extracting(LapackException::routine, LapackException::info, LapackException::kind)
        .containsExactly("dgetrf", 2, LapackException.Kind.SINGULAR);
    assertThatExceptionOfType(LapackException.class)
        .isThrownBy(
            () ->
                LinearSystems.dpotrf(
                    matrix(new double[] {1, 3}, new double[] {3, 2}), new Workspace()))
        .extracting(LapackException::kind)
        .isEqualTo(LapackException.Kind.NOT_POSITIVE_DEFINITE);
  }

  @Test
  void pivotsThatWouldLeaveTheMatrixAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                LinearSystems.dgetrs(
                    Op.N, identity(2), new int[] {1, 9}, identity(2), new Workspace()))
        .withMessageContaining("pivots");
  }

  @Test
  void anInterruptStopsALargeCallFromStarting() {
    Thread.currentThread().interrupt();
    try {
      assertThatExceptionOfType(CancellationException.class)
          .isThrownBy(() -> LinearSystems.dgetrf(identity(200), new int[200], new Workspace()));
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }
}
