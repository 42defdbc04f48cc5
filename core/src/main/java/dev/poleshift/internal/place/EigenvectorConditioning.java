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
  private static final int STEPS = 150;

  /** Up to this order, several starts and singular values are cheap. */
  private static final int FEW = 12;

  private static final int SOME = 40;
  private static final int STARTS = 6;
  private static final double[] POWERS = {2, 8, 64};

  private final List<AssignableEigenvectors.Subspace> choices;
  private final @Nullable Slice view;
  private final int rows;
  private final int cols;

  /** With a {@code view} C, it is CX that should be well conditioned. */
  public EigenvectorConditioning(
      List<AssignableEigenvectors.Subspace> choices, @Nullable Slice view) {
    this.choices = choices;
    this.view = view;
    rows = choices.get(0).basis().rows() / choices.get(0).width();
    cols = choices.stream().mapToInt(AssignableEigenvectors.Subspace::width).sum();
  }

  /**
   * Returns X. A complex vector takes two columns, times √2, which gives X the singular values of
   * the complex matrix.
   */
  public Slice best() {
    return IntStream.range(0, cols <= FEW ? STARTS : 1)
        .mapToObj(seed -> vectors(descended(random(new SplittableRandom(seed)))))
        .min(Comparator.comparingDouble(this::condition))
        .orElseThrow();
  }

  public double condition(Slice x) {
    double[] values = Svd.valuesOf(seen(x));
    return values[cols - 1] == 0 ? Double.POSITIVE_INFINITY : values[0] / values[cols - 1];
  }

  public Slice randomVectors(SplittableRandom random) {
    return vectors(random(random));
  }

  private Slice random(SplittableRandom random) {
    Slice z = Slice.zeros(choices.stream().mapToInt(choice -> choice.basis().cols()).sum(), 1);
    Arrays.setAll(z.data(), i -> random.nextGaussian());
    return z;
  }

  private Slice descended(Slice start) {
    Slice z = start;
    for (int stage = 0; stage < (cols <= SOME ? POWERS.length : 1); stage++) {
      double power = POWERS[stage];
      z = QuasiNewton.minimize(at -> sample(at, power), z, STEPS);
    }
    return z;
  }

  private Slice seen(Slice x) {
    return view == null ? x : times(view, x);
  }

  private Slice vectors(Slice z) {
    Slice x = Slice.zeros(rows, cols);
    int first = 0;
    int col = 0;
    for (AssignableEigenvectors.Subspace choice : choices) {
      Slice part = rowsOf(z, first, choice.basis().cols());
      Blas.dgemm(
          Op.N,
          Op.N,
          Math.sqrt(choice.width()) / norm(part),
          choice.basis(),
          part,
          0,
          flat(x, col, choice));
      first += part.rows();
      col += choice.width();
    }
    return x;
  }

  private QuasiNewton.Sample sample(Slice z, double power) {
    Slice x = seen(vectors(z));
    QuasiNewton.Sample byX = power == 2 && x.rows() == cols ? frobenius(x) : schatten(x, power);
    Slice slope = view == null ? byX.gradient() : tTimes(view, byX.gradient());
    Slice gradient = Slice.zeros(z.rows(), 1);
    int first = 0;
    int col = 0;
    for (AssignableEigenvectors.Subspace choice : choices) {
      Slice part = rowsOf(z, first, choice.basis().cols());
      Slice own = rowsOf(gradient, first, part.rows());
      double length = norm(part);
      Blas.dgemm(
          Op.T,
          Op.N,
          Math.sqrt(choice.width()) / length,
          choice.basis(),
          flat(slope, col, choice),
          0,
          own);
      addTo(own, -dot(own, part) / (length * length), part);
      first += part.rows();
      col += choice.width();
    }
    return new QuasiNewton.Sample(byX.value(), gradient);
  }

  private Slice flat(Slice whole, int col, AssignableEigenvectors.Subspace choice) {
    return Slice.of(whole.data(), col * rows, choice.basis().rows(), 1, choice.basis().rows());
  }

  private static QuasiNewton.Sample frobenius(Slice x) {
    Lu factors = Lu.of(x);
    if (factors.reciprocalCondition() == 0) {
      return new QuasiNewton.Sample(Double.POSITIVE_INFINITY, x);
    }
    Slice inverse = factors.solved(Op.T, identity(x.rows()));
    double size = norm(inverse);
    Slice unit = scaled(1 / size, inverse);
    return new QuasiNewton.Sample(Math.log(size), scaled(-1, times(unit, tTimes(unit, inverse))));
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
