package dev.poleshift.internal.place;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.dot;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.timesT;

import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.optim.QuasiNewton;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses a unit vector from each of several subspaces so that together they are well conditioned.
 * It minimizes ‖X‖‖X⁻¹‖ in the Frobenius norm, as Byers and Nash (1989) do, and then in Schatten
 * norms that approach the 2-norm.
 */
public final class EigenvectorConditioning {
  private static final int MAX_STEPS = 150;

  /** Up to this order, several starting points are tried. */
  private static final int MAX_ORDER_FOR_RESTARTS = 12;

  /** Up to this order, the Schatten norms are used too. Each evaluation of one needs an SVD. */
  private static final int MAX_ORDER_FOR_SCHATTEN = 40;

  private static final int STARTS = 6;
  private static final double[] POWERS = {2, 8, 64};

  private final List<AssignableEigenvectors.Subspace> subspaces;
  private final @Nullable Slice outputMatrix;
  private final int rows;
  private final int cols;

  /**
   * If an output matrix C is given, the condition number of CX is minimized instead of that of X.
   */
  public EigenvectorConditioning(
      List<AssignableEigenvectors.Subspace> subspaces, @Nullable Slice outputMatrix) {
    this.subspaces = subspaces;
    this.outputMatrix = outputMatrix;
    rows = subspaces.get(0).basis().rows() / subspaces.get(0).width();
    cols = subspaces.stream().mapToInt(AssignableEigenvectors.Subspace::width).sum();
  }

  /**
   * Returns the best X found. A complex vector is stored as its real and imaginary parts, each
   * multiplied by √2, so that X has the singular values of the complex eigenvector matrix.
   */
  public Slice best() {
    return IntStream.range(0, cols <= MAX_ORDER_FOR_RESTARTS ? STARTS : 1)
        .mapToObj(seed -> vectors(minimizeFrom(random(new SplittableRandom(seed)))))
        .min(Comparator.comparingDouble(this::condition))
        .orElseThrow();
  }

  public double condition(Slice x) {
    double[] values = Svd.valuesOf(timesOutputMatrix(x));
    return values[cols - 1] == 0 ? Double.POSITIVE_INFINITY : values[0] / values[cols - 1];
  }

  public Slice randomVectors(SplittableRandom random) {
    return vectors(random(random));
  }

  private Slice random(SplittableRandom random) {
    Slice z =
        Slice.zeros(subspaces.stream().mapToInt(subspace -> subspace.basis().cols()).sum(), 1);
    Arrays.setAll(z.data(), i -> random.nextGaussian());
    return z;
  }

  private Slice minimizeFrom(Slice start) {
    Slice z = start;
    for (int stage = 0; stage < (cols <= MAX_ORDER_FOR_SCHATTEN ? POWERS.length : 1); stage++) {
      double power = POWERS[stage];
      z = QuasiNewton.minimize(at -> sample(at, power), z, MAX_STEPS);
    }
    return z;
  }

  private Slice timesOutputMatrix(Slice x) {
    return outputMatrix == null ? x : times(outputMatrix, x);
  }

  private Slice vectors(Slice z) {
    Slice x = Slice.zeros(rows, cols);
    int first = 0;
    int col = 0;
    for (AssignableEigenvectors.Subspace subspace : subspaces) {
      Slice part = rowsOf(z, first, subspace.basis().cols());
      Blas.dgemm(
          Op.N,
          Op.N,
          Math.sqrt(subspace.width()) / norm(part),
          subspace.basis(),
          part,
          0,
          stackedColumns(x, col, subspace));
      first += part.rows();
      col += subspace.width();
    }
    return x;
  }

  private QuasiNewton.Sample sample(Slice z, double power) {
    Slice x = timesOutputMatrix(vectors(z));
    QuasiNewton.Sample byX = power == 2 && x.rows() == cols ? frobenius(x) : schatten(x, power);
    Slice slope = outputMatrix == null ? byX.gradient() : tTimes(outputMatrix, byX.gradient());
    Slice gradient = Slice.zeros(z.rows(), 1);
    int first = 0;
    int col = 0;
    for (AssignableEigenvectors.Subspace subspace : subspaces) {
      Slice part = rowsOf(z, first, subspace.basis().cols());
      Slice partGradient = rowsOf(gradient, first, part.rows());
      double length = norm(part);
      Blas.dgemm(
          Op.T,
          Op.N,
          Math.sqrt(subspace.width()) / length,
          subspace.basis(),
          stackedColumns(slope, col, subspace),
          0,
          partGradient);
      addTo(partGradient, -dot(partGradient, part) / (length * length), part);
      first += part.rows();
      col += subspace.width();
    }
    return new QuasiNewton.Sample(byX.value(), gradient);
  }

  private Slice stackedColumns(Slice whole, int col, AssignableEigenvectors.Subspace subspace) {
    return Slice.of(whole.data(), col * rows, subspace.basis().rows(), 1, subspace.basis().rows());
  }

  private static QuasiNewton.Sample frobenius(Slice x) {
    Lu factors = Lu.of(x);
    if (factors.reciprocalCondition() == 0) {
      return new QuasiNewton.Sample(Double.POSITIVE_INFINITY, x);
    }
    Slice inverse = factors.solved(Op.T, identity(x.rows()));
    double size = norm(inverse);
    Slice normalized = scaled(1 / size, inverse);
    return new QuasiNewton.Sample(
        Math.log(size), scaled(-1, times(normalized, tTimes(normalized, inverse))));
  }

  private static QuasiNewton.Sample schatten(Slice x, double power) {
    Svd svd = Svd.thin(x);
    double[] s = svd.values;
    double least = s[s.length - 1];
    double large = Arrays.stream(s).map(value -> Math.pow(value / s[0], power)).sum();
    double small = Arrays.stream(s).map(value -> Math.pow(least / value, power)).sum();
    scaleCols(
        svd.u,
        Arrays.stream(s)
            .map(
                value ->
                    (Math.pow(value / s[0], power) / large - Math.pow(least / value, power) / small)
                        / value)
            .toArray());
    return new QuasiNewton.Sample(
        Math.log(s[0] / least) + Math.log(large * small) / power, timesT(svd.u, svd.v));
  }
}
