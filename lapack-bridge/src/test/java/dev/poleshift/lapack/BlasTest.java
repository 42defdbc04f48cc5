package dev.poleshift.lapack;

import static dev.poleshift.lapack.Fixtures.assertClose;
import static dev.poleshift.lapack.Fixtures.assertSurroundingsUntouched;
import static dev.poleshift.lapack.Fixtures.embedded;
import static dev.poleshift.lapack.Fixtures.lowerTriangle;
import static dev.poleshift.lapack.Fixtures.product;
import static dev.poleshift.lapack.Fixtures.random;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class BlasTest {
  private final Random random = new Random(2);

  @ParameterizedTest
  @CsvSource({"0,3,2", "3,2,0", "4,4,16", "4,5,13", "70,61,90", "1,300,2"})
  void productMatchesThePlainLoop(int m, int n, int k) {
    for (Op opA : Op.values()) {
      for (Op opB : Op.values()) {
        Slice a = opA == Op.N ? random(random, m, k) : random(random, k, m);
        Slice b = opB == Op.N ? random(random, k, n) : random(random, n, k);
        Slice c = embedded(m, n);
        Blas.dgemm(opA, opB, 2, a, b, 0, c);
        Blas.dgemm(opA, opB, -5, a, b, 3, c);
        assertClose(c, product(opA, a, opB, b), 1e-13);
        assertSurroundingsUntouched(c);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"9,5", "9,0", "0,4", "80,33"})
  void rankUpdateFillsTheLowerTriangle(int rows, int cols) {
    Slice a = random(random, rows, cols);
    for (Op op : Op.values()) {
      Slice c = random(random, op.rows(a), op.rows(a));
      Blas.dsyrk(op, 1, a, 0, c);
      assertClose(
          lowerTriangle(c), lowerTriangle(product(op, a, op == Op.N ? Op.T : Op.N, a)), 1e-13);
      assertSurroundingsUntouched(c);
    }
  }

  @ParameterizedTest
  @EnumSource
  void triangularSolvesUndoTheProduct(Op op) {
    Slice l = random(random, 7, 7);
    for (int i = 0; i < 7; i++) {
      l.set(i, i, 4);
    }
    Slice b = random(random, 7, 7);
    Slice before = b.copy();
    Blas.dtrsmLeft(op, l, b);
    Blas.dtrsmRight(op, l, b);
    assertClose(
        product(Op.N, product(op, lowerTriangle(l), Op.N, b), op, lowerTriangle(l)), before, 1e-13);
  }

  @Test
  void wrongShapesAndAliasingAreNamed() {
    Slice a = Slice.zeros(3, 3);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Blas.dgemm(Op.N, Op.N, 1, a, Slice.zeros(2, 3), 0, a.copy()))
        .withMessage("b is 2x3 but must be 3x3");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Blas.dgemm(Op.N, Op.N, 1, a, a.copy(), 0, a))
        .withMessage("a overlaps c; pass a copy of one of them");
  }
}
