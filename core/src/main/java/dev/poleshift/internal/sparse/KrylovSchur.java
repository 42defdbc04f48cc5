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
 * Finds the leading eigenvalues of an operator with an orthonormal basis of their invariant
 * subspace (Stewart 2001).
 *
 * <p>It works in rounds. Each starts from a fresh random vector, deflated by what is locked, so it
 * also finds further copies of a repeated eigenvalue.
 */
final class KrylovSchur {
  /** A vector is locked once its residual is this fraction of its eigenvalue. */
  static final double CONVERGED = 1e-13;

  /**
   * The leading eigenvalue is known well enough to judge it once its residual is this fraction of
   * it.
   */
  private static final double LOCATED = 1e-3;

  private static final int BATCH = 10;
  private static final int WIDTH = 36;

  /** A round settles for part of its batch after this many restarts. */
  private static final int PATIENCE = 6;

  /** A vector that shrinks to this fraction in orthogonalization has nothing new in it. */
  private static final double BREAKDOWN = 1e-14;

  private static final int CHUNK = 4096;

  /** How a round ended. */
  enum End {
    ENOUGH,
    LOCKED,
    EXHAUSTED,
    STALLED
  }

  final List<Slice> locked = new ArrayList<>();

  /**
   * The leading eigenvalue that was left when a round last located it. All that rank above it are
   * locked.
   */
  @Nullable Complex frontier;

  private final int size;
  private final Consumer<double[]> operator;
  private final ToDoubleFunction<Complex> rank;
  private final boolean inverted;
  private final SplittableRandom random = new SplittableRandom(1);
  private final Buffer basis = new Buffer();

  /**
   * The operator works in place. Unless it is {@code inverted}, residuals are measured against its
   * norm.
   */
  KrylovSchur(
      int size, Consumer<double[]> operator, ToDoubleFunction<Complex> rank, boolean inverted) {
    this.size = size;
    this.operator = operator;
    this.rank = rank;
    this.inverted = inverted;
  }

  /** Locks the next few eigenvalues, unless the leading one shows that there are {@code enough}. */
  End round(Predicate<Complex> enough, int maxRestarts) {
    int left = size - locked.stream().mapToInt(Slice::cols).sum();
    int width = Math.min(WIDTH, left);
    if (width == 0) {
      return End.EXHAUSTED;
    }
    Slice v = basis.shaped(size, width + 1);
    Slice h = Slice.zeros(width + 1, width);
    restartFromNoise(v, 0);
    int kept = 0;
    for (int restart = 0; restart < maxRestarts; restart++) {
      for (int j = kept; j < width; j++) {
        expand(v, h, j, j + 1 == left);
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
      double doubt = norm(colsOf(residuals, 0, form.joined(0) ? 2 : 1));
      if (converged > 0 || doubt <= LOCATED * leading.abs()) {
        frontier = leading;
        if (enough.test(leading)) {
          return End.ENOUGH;
        }
      }
      boolean done =
          converged >= Math.min(BATCH, width)
              || (converged > 0 && restart >= Math.min(PATIENCE, maxRestarts - 1));
      kept = done ? converged : wholeBlocks(form, Math.min(width - 1, (width + BATCH) / 2));
      rotate(v, colsOf(form.v(), 0, kept));
      if (done) {
        locked.add(colsOf(v, 0, kept).copy());
        return End.LOCKED;
      }
      colsOf(v, kept, 1).copyFrom(colsOf(v, width, 1));
      h.fill(0);
      h.part(0, 0, kept, kept).copyFrom(form.t().part(0, 0, kept, kept));
      h.part(kept, 0, 1, kept).copyFrom(colsOf(residuals, 0, kept));
    }
    return End.STALLED;
  }

  private static int wholeBlocks(SchurWindow form, int rows) {
    return form.joined(rows - 1) ? rows - 1 : rows;
  }

  /** Returns the Schur form by falling rank, with its vectors as the window's rotation. */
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
                        j -> rank.applyAsDouble(values.get(j)) > rank.applyAsDouble(values.get(i)))
                    .count());
    SchurWindow form = SchurWindow.of(h);
    form.raiseSorted(keys, keys.length);
    form.v().copyFrom(times(u, form.v()));
    return form;
  }

  private void expand(Slice v, Slice h, int j, boolean last) {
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
      restartFromNoise(v, j + 1);
    }
  }

  private void restartFromNoise(Slice v, int j) {
    Slice w = Slice.zeros(size, 1);
    Arrays.setAll(w.data(), i -> random.nextDouble(-1, 1));
    orthogonalize(w, colsOf(v, 0, j), Slice.zeros(j, 1));
    colsOf(v, j, 1).copyFrom(scaled(1 / norm(w), w));
  }

  /** Two passes of classical Gram-Schmidt are enough, and run on BLAS. */
  private void orthogonalize(Slice w, Slice earlier, Slice coefficients) {
    for (int pass = 0; pass < 2; pass++) {
      locked.forEach(block -> removeAlong(block, w));
      addTo(coefficients, 1, removeAlong(earlier, w));
    }
  }

  /** Removes from W its part in an orthonormal basis, and returns that part's coefficients. */
  static Slice removeAlong(Slice orthonormal, Slice w) {
    Slice along = tTimes(orthonormal, w);
    Blas.dgemm(Op.N, Op.N, -1, orthonormal, along, 1, w);
    return along;
  }

  /** Works by rows, so that no second basis is needed. */
  private void rotate(Slice v, Slice rotation) {
    for (int row = 0; row < size; row += CHUNK) {
      Slice rows = rowsOf(v, row, Math.min(CHUNK, size - row));
      colsOf(rows, 0, rotation.cols()).copyFrom(times(colsOf(rows, 0, rotation.rows()), rotation));
    }
  }
}
