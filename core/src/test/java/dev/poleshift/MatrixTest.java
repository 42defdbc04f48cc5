package dev.poleshift;

import static dev.poleshift.testing.Checks.assertInvalid;
import static dev.poleshift.testing.Fixtures.plant;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MatrixTest {
  @Test
  void rowsGoInAndColumnsComeOut() {
    Matrix a = Matrix.of(new double[][] {{1, 2, 3}, {4, 5, 6}});
    assertThat(a.toColumnMajor()).containsExactly(1, 4, 2, 5, 3, 6);
    assertThat(a.transpose().toRows()).isDeepEqualTo(new double[][] {{1, 4}, {2, 5}, {3, 6}});
    assertThat(a)
        .isEqualTo(Matrix.wrap(2, 3, a.toColumnMajor()))
        .isNotEqualTo(Matrix.wrap(3, 2, a.toColumnMajor()));
  }

  @Test
  void aWrappedArrayIsSharedAndAnExportedOneIsNot() {
    double[] entries = {1, 2};
    Matrix a = Matrix.wrap(2, 1, entries);
    entries[1] = 7;
    a.toColumnMajor()[0] = 9;
    assertThat(a).isEqualTo(Matrix.column(1, 7));
  }

  @Test
  void wrongShapesAreNamed() {
    assertInvalid(() -> Matrix.of(new double[][] {{1, 2}, {3}}), "rows", "rows[1]");
    assertInvalid(() -> Matrix.wrap(2, 2, new double[3]), "columnMajor", "2x2");
    assertInvalid(() -> plant("1 2", "1"), "A", "square");
    assertInvalid(() -> plant("1 2; 3 4", "1; 2; 3"), "B", "3x1", "2x1");
    assertInvalid(() -> plant("1", "1").withE(Matrix.identity(2)), "E");
  }
}
