package dev.poleshift.disguise;

import static dev.poleshift.testing.Fixtures.eig;
import static dev.poleshift.testing.Fixtures.inv;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.square;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.z;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/** Textbook formulas in double precision, which are accurate for small plants in plain units. */
final class Direct {
  private Direct() {}

  /** Gives the entry in a row and a column. */
  interface Entries {
    double at(int row, int col);
  }

  static Matrix build(int rows, int cols, Entries entries) {
    return Matrix.wrap(
        rows,
        cols,
        IntStream.range(0, rows * cols).mapToDouble(k -> entries.at(k % rows, k / rows)).toArray());
  }

  static Matrix beside(Matrix... blocks) {
    double[] all =
        Stream.of(blocks).flatMapToDouble(m -> Arrays.stream(m.toColumnMajor())).toArray();
    return Matrix.wrap(blocks[0].rows(), all.length / blocks[0].rows(), all);
  }

  static Matrix above(Matrix... blocks) {
    return beside(Stream.of(blocks).map(Matrix::transpose).toArray(Matrix[]::new)).transpose();
  }

  /** Solves AX + XB + C = 0 or AXB − X + C = 0 as one linear system, with one refinement. */
  static Matrix sylvester(Matrix a, Matrix b, Matrix c, boolean discrete) {
    int n = a.rows();
    int size = n * b.rows();
    Matrix operator =
        build(
            size,
            size,
            (i, j) -> {
              double left = a.get(i % n, j % n);
              double right = b.get(j / n, i / n);
              return discrete
                  ? (i == j ? 1 : 0) - left * right
                  : -(i / n == j / n ? left : 0) - (i % n == j % n ? right : 0);
            });
    Matrix inverse = inv(operator);
    Matrix column = Matrix.column(c.toColumnMajor());
    Matrix x = mul(inverse, column);
    x = sum(x, 1, mul(inverse, sum(column, -1, mul(operator, x))));
    return Matrix.wrap(n, b.rows(), x.toColumnMajor());
  }

  static Matrix lyapunov(Matrix a, Matrix q, boolean discrete) {
    return sylvester(a, a.transpose(), q, discrete);
  }

  /** Returns the real form [X −Y; Y X] of a complex matrix X + iY. */
  static Matrix realForm(Matrix x, Matrix y) {
    return above(beside(x, mul(-1, y)), beside(y, x));
  }

  /** Returns the real form of the frequency response of a plant without E. */
  static Matrix response(StateSpace plant, double frequency) {
    if (Double.isInfinite(frequency)) {
      return twice(plant.d());
    }
    Complex s = plant.isDiscrete() ? Complex.ofCis(frequency) : z(0, frequency);
    Matrix identity = Matrix.identity(plant.states());
    Matrix pencil = realForm(sum(mul(s.real(), identity), -1, plant.a()), mul(s.imag(), identity));
    return sum(twice(plant.d()), 1, mul(twice(plant.c()), inv(pencil), twice(plant.b())));
  }

  private static Matrix twice(Matrix x) {
    return realForm(x, mul(0, x));
  }

  static double gain(StateSpace plant, double frequency) {
    return Math.sqrt(eig(square(response(plant, frequency))).get(0).real());
  }

  /** Returns the largest gain on a grid of frequencies, which is a lower bound on the peak. */
  static double gridPeak(StateSpace plant) {
    return IntStream.rangeClosed(0, 24)
        .mapToDouble(k -> gain(plant, plant.isDiscrete() ? Math.PI * k / 24 : k * k / 60.0))
        .max()
        .orElseThrow();
  }

  /** Returns the zero-order-hold equivalent, by Taylor's series and squaring. */
  static StateSpace held(StateSpace plant, double period) {
    int n = plant.states();
    int size = n + plant.inputs();
    Matrix small =
        mul(period / 64, above(beside(plant.a(), plant.b()), Matrix.zeros(size - n, size)));
    Matrix series = Matrix.identity(size);
    for (int k = 16; k > 0; k--) {
      series = sum(Matrix.identity(size), 1.0 / k, mul(small, series));
    }
    Matrix power = Stream.iterate(series, x -> mul(x, x)).skip(6).findFirst().orElseThrow();
    return StateSpace.of(
        build(n, n, power::get),
        build(n, size - n, (i, j) -> power.get(i, n + j)),
        plant.c(),
        plant.d());
  }
}
