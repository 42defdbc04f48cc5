package dev.poleshift.internal.dense;

import static dev.poleshift.testing.Fixtures.gaussian;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.lapack.Slice;
import java.math.BigDecimal;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ExtendedTest {
  private static final int N = 37;

  /** AᵀX + XᵀA less its own rounding is all error, and double arithmetic has no digit of it. */
  @Test
  void aResidualMatchesExactArithmetic() {
    Random random = new Random(2);
    Slice a = Dense.copyOf(gaussian(random, N, N));
    Slice x = Dense.copyOf(gaussian(random, N, N));
    Slice rounded = Dense.plus(Dense.tTimes(a, x), Dense.tTimes(x, a));
    MatrixPool pool = new MatrixPool();
    for (int k = 0; k < 4; k++) {
      pool.recycle(Dense.scaled(Double.NaN, a));
    }
    Slice residual =
        Extended.of(a, pool)
            .transposedTimes(Extended.of(x))
            .addTranspose()
            .add(-1, Extended.of(rounded))
            .release();
    for (int i = 0; i < N; i++) {
      for (int j = 0; j < N; j++) {
        BigDecimal exact =
            entry(a, i, x, j).add(entry(x, i, a, j)).subtract(new BigDecimal(rounded.get(i, j)));
        assertThat(residual.get(i, j)).isCloseTo(exact.doubleValue(), within(1e-19));
      }
    }
  }

  @Test
  void aViewIsNeverOverwritten() {
    assertThatThrownBy(() -> Extended.of(Dense.identity(2)).addTranspose())
        .isInstanceOf(IllegalStateException.class);
  }

  @Test
  void aPoolLendsEachArrayOnce() {
    MatrixPool pool = new MatrixPool();
    Slice spent = Slice.zeros(2, 3);
    pool.recycle(spent);
    assertThatThrownBy(() -> pool.recycle(spent)).isInstanceOf(IllegalStateException.class);
    assertThat(pool.take(2, 2).data()).isNotSameAs(spent.data());
    assertThat(pool.take(3, 2).data()).isSameAs(spent.data());
    assertThat(pool.take(3, 2).data()).isNotSameAs(spent.data());
  }

  private static BigDecimal entry(Slice left, int i, Slice right, int j) {
    return IntStream.range(0, N)
        .mapToObj(k -> new BigDecimal(left.get(k, i)).multiply(new BigDecimal(right.get(k, j))))
        .reduce(BigDecimal.ZERO, BigDecimal::add);
  }
}
