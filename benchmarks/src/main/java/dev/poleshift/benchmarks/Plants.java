package dev.poleshift.benchmarks;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.internal.verify.PoleCheck;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.apache.commons.numbers.complex.Complex;

/** The benchmark plants. Their random entries come from fixed seeds, so runs are repeatable. */
final class Plants {
  private Plants() {}

  /**
   * Returns a plant with m = n/10 inputs, whose A and B have Gaussian entries of variance 1/n. Its
   * poles approximately fill the unit disc.
   */
  static StateSpace gaussian(int n) {
    return gaussian(n, Math.max(1, n / 10));
  }

  static StateSpace gaussian(int n, int m) {
    Random random = new Random(n);
    return StateSpace.of(
        noise(random, n, n, 1 / Math.sqrt(n)), noise(random, n, m, 1 / Math.sqrt(n)));
  }

  /**
   * Returns a lightly damped chain of n/2 masses and springs, with four inputs that apply random
   * distributions of force.
   */
  static StateSpace springChain(int n) {
    int masses = n / 2;
    Random random = new Random(n);
    double[][] a = new double[n][n];
    double[][] b = new double[n][4];
    for (int i = 0; i < masses; i++) {
      a[i][masses + i] = 1;
      for (int j = Math.max(0, i - 1); j <= Math.min(masses - 1, i + 1); j++) {
        a[masses + i][j] = i == j ? -2 : 1;
        a[masses + i][masses + j] = 0.002 * a[masses + i][j];
      }
      Arrays.setAll(b[masses + i], j -> random.nextGaussian());
    }
    return StateSpace.of(Matrix.of(a), Matrix.of(b));
  }

  static Matrix noise(Random random, int rows, int cols, double scale) {
    return Matrix.wrap(
        rows,
        cols,
        DoubleStream.generate(() -> scale * random.nextGaussian())
            .limit((long) rows * cols)
            .toArray());
  }

  static void verify(boolean condition, String failure) {
    if (!condition) {
      throw new IllegalStateException(
          "the benchmark's result is wrong, so its timing is not valid: " + failure);
    }
  }

  /** Returns the mass-spring chain with two outputs. It has n/2 sharp resonances. */
  static StateSpace resonant(int n) {
    StateSpace chain = springChain(n);
    return StateSpace.of(chain.a(), chain.b(), noise(new Random(1), 2, n, 1));
  }

  /** Returns stable targets: the plant's poles, with each real part x replaced by −|x| − 0.1. */
  static List<Complex> mirrored(StateSpace plant) {
    return Spectrum.of(Dense.copyOf(plant.a())).toList().stream()
        .map(pole -> Complex.ofCartesian(-Math.abs(pole.real()) - 0.1, pole.imag()))
        .toList();
  }

  static double poleError(StateSpace plant, Matrix k, List<Complex> targets) {
    return new PoleCheck(targets.size())
        .measure(
            Dense.copyOf(plant.closedBy(k).a()),
            AllTargets.of("p", targets, targets.size()).targets,
            0);
  }

  static Slice schurVectors(Matrix a) {
    Slice u = Slice.zeros(a.rows(), a.rows());
    new Spectrum(a.rows()).computeSchur(Dense.copyOf(a), u, new Workspace());
    return u;
  }
}
