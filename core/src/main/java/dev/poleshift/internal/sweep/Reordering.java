package dev.poleshift.internal.sweep;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.rowsOf;

import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.schur.SchurWindow;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.List;

/**
 * Blocked reordering of a real Schur form (Kressner 2006). Blocks are swapped inside a small
 * window. The accumulated orthogonal transformation is applied to the rest of T and B by dgemm, in
 * parallel with the swaps in the next window.
 */
final class Reordering {
  final RotationLog log = new RotationLog();

  private final Slice t;
  private final Slice b;
  private final SchurWindow window;
  private final int[] labels;
  private final WorkerPool workers;
  private final Buffer ownScratch = new Buffer();

  Reordering(SchurPlant plant, SchurWindow window, int[] labels, WorkerPool workers) {
    t = plant.t();
    b = plant.b();
    this.window = window;
    this.labels = labels;
    this.workers = workers;
  }

  /**
   * Moves the rows whose key is less than {@code limit} up to row {@code to}, sorted by key. Only
   * rows from {@code to} on are considered, and those that move must be fewer than fit in a window.
   *
   * @param top the first row of T that is still needed
   */
  void raise(int[] keyOfLabel, int limit, int top, int to) {
    int end = t.rows();
    while (end > to && keyOfLabel[labels[end - 1]] >= limit) {
      end--;
    }
    for (int start = end; start > to; ) {
      start = Math.max(to, end - Sweep.WINDOW);
      if (start > to && t.get(start, start - 1) != 0) {
        start++;
      }
      if (start == to && isSorted(keyOfLabel, start, end)) {
        break;
      }
      window.load(t, labels, start, end - start);
      end = start + window.raiseSorted(keyOfLabel, limit);
      commit(top, start, Math.max(to, end - Sweep.WINDOW));
    }
    workers.finish();
  }

  /**
   * Stores the last window, in which the feedback u = −gain · x was applied, and updates the rest
   * of T and B to match.
   */
  void commitFeedback(int top, int start, Slice gain) {
    List<WorkerPool.Tile> tiles = new ArrayList<>();
    int height =
        Math.max(Sweep.WINDOW / 2, WorkerPool.TILE_WORK / Math.max(1, gain.rows() * gain.cols()));
    for (int row = top; row < start; row += height) {
      Slice inputs = rowsOf(b, row, Math.min(height, start - row));
      Slice columns = t.part(row, start, inputs.rows(), gain.cols());
      tiles.add(scratch -> Blas.dgemm(Op.N, Op.N, -1, inputs, gain, 1, columns));
    }
    workers.start(tiles);
    commit(top, start, start);
    workers.finish();
  }

  /**
   * Stores the window at row {@code start}. Only the rows from {@code next} on, which the next
   * window needs, are updated immediately; the workers update the rest.
   */
  private void commit(int top, int start, int next) {
    Slice v = window.v().copy();
    int size = window.size();
    log.add(start, v, window.topRows());
    window.store(t, labels, start);
    List<WorkerPool.Tile> tiles = new ArrayList<>();
    int length = WorkerPool.TILE_WORK / (size * size) / 12 * 12;
    for (int row = top; row < next; row += length) {
      tiles.add(rotatingColumns(t.part(row, start, Math.min(length, next - row), size), v));
    }
    for (Slice beside :
        List.of(
            t.part(start, start + size, size, t.cols() - start - size), rowsOf(b, start, size))) {
      for (int col = 0; col < beside.cols(); col += length) {
        Slice rows = colsOf(beside, col, Math.min(length, beside.cols() - col));
        tiles.add(scratch -> Blas.dgemm(Op.T, Op.N, 1, v, scratch.copyOf(rows), 0, rows));
      }
    }
    workers.start(tiles);
    rotatingColumns(t.part(next, start, start - next, size), v).run(ownScratch);
  }

  private static WorkerPool.Tile rotatingColumns(Slice columns, Slice v) {
    return scratch -> Blas.dgemm(Op.N, Op.N, 1, scratch.copyOf(columns), v, 0, columns);
  }

  private boolean isSorted(int[] keyOfLabel, int start, int end) {
    for (int row = start + 1; row < end; row++) {
      if (keyOfLabel[labels[row - 1]] > keyOfLabel[labels[row]]) {
        return false;
      }
    }
    return true;
  }
}
