package dev.poleshift.internal.schur;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.mul;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poleshift.Matrix;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.lapack.Slice;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SchurWindowTest {
  @ParameterizedTest
  @ValueSource(doubles = {1e-150, 1, 1e150})
  void swapsKeepTheFormAndCarryTheLabels(double scale) {
    int n = 30;
    SchurPlant plant =
        SchurPlant.of(
            Dense.copyOf(mul(scale, gaussian(new Random(3), n, n))),
            Slice.zeros(n, 1),
            Domain.CONTINUOUS,
            0);
    SchurWindow window = reversed(plant.t());
    for (int row = 0; row < n; row += window.startsPair(row) ? 2 : 1) {
      int size = window.startsPair(row) ? 2 : 1;
      assertPoles(
          Spectrum.of(window.t().part(row, row, size, size)).toList(),
          List.of(plant.poles.get(window.label(row))),
          1e-11);
    }
    assertThat(window.label(n - 1)).isLessThan(2);
  }

  @Test
  void equalAndNearlyEqualPairsSwap() {
    Random random = new Random(4);
    for (int trial = 0; trial < 3000; trial++) {
      Slice t = Dense.copyOf(gaussian(random, 4, 4));
      double imaginary = Math.pow(10, -random.nextInt(6));
      for (int corner = 0; corner < 4; corner += 2) {
        double skew = Math.pow(10, random.nextInt(3));
        double re = 1 + (trial % 2) * Math.pow(10, -4 - random.nextInt(12));
        t.part(corner, corner, 2, 2)
            .copyFrom(new Mat2().set(re, imaginary * skew, -imaginary / skew, re).toSlice());
      }
      t.part(2, 0, 2, 2).fill(0);
      assertThat(reversed(t).label(0)).isEqualTo(2);
    }
  }

  private static SchurWindow reversed(Slice t) {
    int n = t.rows();
    SchurWindow window = new SchurWindow(n);
    window.load(t, IntStream.range(0, n).toArray(), 0, n);
    for (int placed = 0; placed < n; ) {
      int height = window.startsPair(n - 2) ? 2 : 1;
      window.raise(n - height, height, placed);
      placed += height;
    }
    Matrix v = Dense.toMatrix(window.v());
    assertClose(mul(v, Dense.toMatrix(window.t()), v.transpose()), Dense.toMatrix(t), 1e-11);
    return window;
  }
}
