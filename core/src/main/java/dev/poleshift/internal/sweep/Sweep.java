package dev.poleshift.internal.sweep;

import static dev.poleshift.internal.Dense.colsOf;
import static dev.poleshift.internal.Dense.rowsOf;
import static dev.poleshift.internal.Dense.timesT;

import dev.poleshift.internal.Buffer;
import dev.poleshift.internal.Dense;
import dev.poleshift.internal.Failures;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.function.DoubleConsumer;

/**
 * Moves poles one block at a time (Varga 1981; Di Ruscio and Balchen 1990), a window at a time.
 *
 * <p>Poles that stay are ordered to the top. The poles of the last window are moved inside a copy
 * of it, then chased up past the waiting ones; rows that reach the top leave the problem. The
 * outcome is the gain K = gains · directionsᵀ. Reusable.
 */
public final class Sweep {
  /** A plant up to this order is one window. */
  public static final int WINDOW = 2 * Integer.getInteger("batch", 48);

  /** Rows that travel together. Half a window gives the fewest operations for each swap. */
  private static final int BATCH = WINDOW / 2;

  private final int n;
  private final int[] labels;
  private final int[] keys;
  private final SchurWindow window;
  private final WindowFeedback feedback;
  private final Reordering reordering;
  private final Buffer basis = new Buffer();
  private final Buffer local = new Buffer();
  private final Buffer directions = new Buffer();
  private final Buffer gains = new Buffer();
  private int done;

  public Sweep(int n, int inputCount) {
    this.n = n;
    labels = new int[n];
    keys = new int[n];
    window = new SchurWindow(Math.min(n, WINDOW));
    feedback = new WindowFeedback(inputCount);
    reordering = new Reordering(window, labels, WINDOW);
  }

  /**
   * Runs the sweep, which spoils the plant's matrices. Progress is the fraction of the work done.
   */
  public void run(SchurPlant plant, Moves moves, BlockRule rule, DoubleConsumer progress) {
    int count = moves.count();
    int top = n - count;
    for (int i = 0; i < n; i++) {
      labels[i] = i;
    }
    moves.arrange(keys);
    directions.shaped(n, count);
    gains.shaped(plant.b().cols(), count);
    Dense.scaleRows(plant.u(), plant.balancing.inverse);
    reordering.log.clear();
    done = 0;
    if (n <= WINDOW) {
      window.load(plant.t(), labels, 0, n);
      window.raiseSorted(keys, n);
      moveWindow(plant, moves, rule, top);
    } else if (count > 0) {
      order(plant, moves, top);
      while (top < n) {
        top += moveBatch(plant, moves, rule, top);
        progress.accept(1 - Math.pow((n - top) / (double) count, 3));
      }
      reordering.log.clear();
    }
    directions().scale(1 / plant.inputUnit());
  }

  /**
   * Returns the directions of all steps in the caller's coordinates, n by the count of moved poles.
   */
  public Slice directions() {
    return directions.current();
  }

  /** Returns the gain of each direction, m by the count of moved poles. */
  public Slice gains() {
    return gains.current();
  }

  /** Returns the block that the rule saw last. */
  public Block lastBlock() {
    return feedback.block;
  }

  private void order(SchurPlant plant, Moves moves, int staying) {
    int[] labelOfRow = new int[n];
    for (int i = 0; i < n; i++) {
      labelOfRow[keys[i]] = i;
    }
    for (int placed = 0; placed < n; ) {
      Failures.stopIfInterrupted();
      int limit = Math.min(n, placed + BATCH);
      if (limit < n && moves.partner(labelOfRow[limit]) == labelOfRow[limit - 1]) {
        limit++;
      }
      reordering.raise(plant, keys, limit, Math.min(placed, staying), placed);
      placed = limit;
    }
  }

  /** Moves the last poles and retires them at row {@code top}; returns how many there were. */
  private int moveBatch(SchurPlant plant, Moves moves, BlockRule rule, int top) {
    Failures.stopIfInterrupted();
    int start = Math.max(top, n - BATCH);
    if (start > top && moves.partner(labels[start]) == labels[start - 1]) {
      start--;
    }
    int size = n - start;
    window.load(plant.t(), labels, start, size);
    moveWindow(plant, moves, rule, 0);
    if (start > top) {
      Slice windowGain = timesT(colsOf(gains(), done - size, size), local.current());
      Blas.dgemm(
          Op.N,
          Op.N,
          -1,
          rowsOf(plant.b(), top, start - top),
          windowGain,
          1,
          plant.t().part(top, start, start - top, size));
      reordering.commit(plant, top, start);
      for (int row = start; row < n; row++) {
        keys[labels[row]] = -1;
      }
      reordering.raise(plant, keys, 0, top, top);
    }
    return size;
  }

  /** Moves the poles of the loaded window, which ends the form, from its row {@code first} on. */
  private void moveWindow(SchurPlant plant, Moves moves, BlockRule rule, int first) {
    int size = window.size();
    int count = size - first;
    reordering.log.lastColumns(plant.u(), basis.shaped(n, size));
    feedback.open(rowsOf(plant.b(), n - size, size), basis.current());
    Slice windowGains = colsOf(gains(), done, count);
    local.shaped(size, count);
    for (int moved = 0; moved < count; ) {
      int last = window.label(size - 1);
      int height = moves.partner(last) == last ? 1 : 2;
      feedback.block.column = done + moved;
      feedback.move(window, height, rule, local.current(), windowGains, moved);
      window.raise(size - height, height, first + moved);
      moved += height;
    }
    Blas.dgemm(
        Op.N, Op.N, 1, basis.current(), local.current(), 0, colsOf(directions(), done, count));
    done += count;
  }
}
