package dev.poleshift.internal.sparse;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.schur.SchurWindow;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * The Krylov-Schur method (Stewart 2001), which computes the leading eigenvalues of an operator and
 * an orthonormal basis of their invariant subspace. Leading means of highest priority.
 *
 * <p>The method runs in rounds. Each round starts from a new random vector that is orthogonal to
 * the locked (converged) vectors, so it also finds further copies of a repeated eigenvalue.
 */
final class KrylovSchur {
  /** A vector is locked once its residual is this fraction of its eigenvalue. */
  static final double CONVERGED = 1e-13;

  /** At this relative residual, the leading eigenvalue is accurate enough for the stopping test. */
  private static final double ROUGHLY_CONVERGED = 1e-3;

  private static final int BATCH = 10;
  private static final int BASIS_SIZE = 36;

  /**
   * After this many restarts, a round locks the converged vectors even if the batch is not full.
   */
  private static final int RESTARTS_FOR_FULL_BATCH = 6;

  /** If orthogonalization shrinks a vector to this fraction, it lies in the current subspace. */
  private static final double BREAKDOWN = 1e-14;

  private static final int ROW_BLOCK = 4096;

  /** How a round ended. */
  enum Outcome {
    ENOUGH,
    LOCKED,
    EXHAUSTED,
    STALLED
  }

  final List<Slice> locked = new ArrayList<>();

  /**
   * The latest estimate of the leading eigenvalue among those that were not locked when its round
   * began. All eigenvalues of higher priority are locked.
   */
  @Nullable Complex nextEigenvalue;

  private final int size;
  private final Consumer<double[]> operator;
  private final ToDoubleFunction<Complex> priority;
  private final boolean inverted;
  private final SplittableRandom random = new SplittableRandom(1);
  private final Buffer basis = new Buffer();

  /**
   * Creates an iteration for an operator that overwrites its argument. Residuals are relative to
   * the eigenvalue if the operator is {@code inverted}, and otherwise to the norm of the operator.
   */
  KrylovSchur(
      int size, Consumer<double[]> operator, ToDoubleFunction<Complex> priority, boolean inverted) {
    this.size = size;
    this.operator = operator;
    this.priority = priority;
    this.inverted = inverted;
  }

  /**
   * Computes and locks the next few eigenvalues, unless the leading one satisfies the stopping test
   * {@code enough}.
   */
  Outcome round(Predicate<Complex> enough, int maxRestarts) {
    int remaining = size - locked.stream().mapToInt(Slice::cols).sum();
    int width = Math.min(BASIS_SIZE, remaining);
    if (width == 0) {
      return Outcome.EXHAUSTED;
    }
    Slice v = basis.shaped(size, width + 1);
    Slice h = Slice.zeros(width + 1, width);
    setRandomVector(v, 0);
    int kept = 0;
    for (int restart = 0; restart < maxRestarts; restart++) {
      for (int j = kept; j < width; j++) {
        arnoldiStep(v, h, j, j + 1 == remaining);
      }
      Spectrum values = new Spectrum(width);
      SchurWindow form = sorted(h.part(0, 0, width, width).copy(), values);
      Slice residuals = times(rowsOf(h, width, 1), form.v());
      IntToDoubleFunction error =
          row ->
              Math.abs(residuals.get(0, row))
                  / (inverted ? values.modulus(form.label(row)) : norm(h));
      int converged =
          wholeBlocks(
              form,
              (int)
                  IntStream.range(0, width)
                      .takeWhile(row -> error.applyAsDouble(row) <= CONVERGED)
                      .count());
      Complex leading = values.get(form.label(0));
      double leadingResidual = norm(colsOf(residuals, 0, form.startsPair(0) ? 2 : 1));
      if (converged > 0 || leadingResidual <= ROUGHLY_CONVERGED * leading.abs()) {
        nextEigenvalue = leading;
        if (enough.test(leading)) {
          return Outcome.ENOUGH;
        }
      }
      boolean done =
          converged >= Math.min(BATCH, width)
              || (converged > 0 && restart >= Math.min(RESTARTS_FOR_FULL_BATCH, maxRestarts - 1));
      kept = done ? converged : wholeBlocks(form, Math.min(width - 1, (width + BATCH) / 2));
      rotate(v, colsOf(form.v(), 0, kept));
      if (done) {
        locked.add(colsOf(v, 0, kept).copy());
        return Outcome.LOCKED;
      }
      colsOf(v, kept, 1).copyFrom(colsOf(v, width, 1));
      h.fill(0);
      h.part(0, 0, kept, kept).copyFrom(form.t().part(0, 0, kept, kept));
      h.part(kept, 0, 1, kept).copyFrom(colsOf(residuals, 0, kept));
    }
    return Outcome.STALLED;
  }

  private static int wholeBlocks(SchurWindow form, int rows) {
    return form.startsPair(rows - 1) ? rows - 1 : rows;
  }

  /**
   * Returns the real Schur form in order of decreasing priority, with the Schur vectors as the
   * window's V.
   */
  private SchurWindow sorted(Slice h, Spectrum values) {
    Slice u = Slice.zeros(h.rows(), h.rows());
    values.computeSchur(h, u, new Workspace());
    int[] keys = new int[h.rows()];
    Arrays.setAll(
        keys,
        i ->
            (int)
                IntStream.range(0, keys.length)
                    .filter(
                        j ->
                            priority.applyAsDouble(values.get(j))
                                > priority.applyAsDouble(values.get(i)))
                    .count());
    SchurWindow form = SchurWindow.of(h);
    form.raiseSorted(keys, keys.length);
    form.v().copyFrom(times(u, form.v()));
    return form;
  }

  private void arnoldiStep(Slice v, Slice h, int j, boolean last) {
    Failures.stopIfInterrupted();
    Slice w = colsOf(v, j, 1).copy();
    operator.accept(w.data());
    double before = norm(Failures.requireInRange(w));
    orthogonalize(w, colsOf(v, 0, j + 1), h.part(0, j, j + 1, 1));
    double length = norm(w);
    if (length > BREAKDOWN * before && !last) {
      h.set(j + 1, j, length);
      w.scale(1 / length);
      colsOf(v, j + 1, 1).copyFrom(w);
    } else if (!last) {
      setRandomVector(v, j + 1);
    }
  }

  private void setRandomVector(Slice v, int j) {
    Slice w = Slice.zeros(size, 1);
    Arrays.setAll(w.data(), i -> random.nextDouble(-1, 1));
    orthogonalize(w, colsOf(v, 0, j), Slice.zeros(j, 1));
    colsOf(v, j, 1).copyFrom(scaled(1 / norm(w), w));
  }

  /** Two passes of classical Gram-Schmidt are enough, and run on BLAS. */
  private void orthogonalize(Slice w, Slice earlier, Slice coefficients) {
    for (int pass = 0; pass < 2; pass++) {
      locked.forEach(block -> projectOut(block, w));
      addTo(coefficients, 1, projectOut(earlier, w));
    }
  }

  /**
   * Subtracts from W its projection onto an orthonormal basis, and returns the coefficients of that
   * projection.
   */
  static Slice projectOut(Slice orthonormal, Slice w) {
    Slice coefficients = tTimes(orthonormal, w);
    Blas.dgemm(Op.N, Op.N, -1, orthonormal, coefficients, 1, w);
    return coefficients;
  }

  /** Multiplies the basis by a rotation in blocks of rows, so that no second basis is needed. */
  private void rotate(Slice v, Slice rotation) {
    for (int row = 0; row < size; row += ROW_BLOCK) {
      Slice rows = rowsOf(v, row, Math.min(ROW_BLOCK, size - row));
      colsOf(rows, 0, rotation.cols()).copyFrom(times(colsOf(rows, 0, rotation.rows()), rotation));
    }
  }
}
