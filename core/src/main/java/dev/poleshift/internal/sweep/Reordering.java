package dev.poleshift.internal.sweep;

import static dev.poleshift.internal.Dense.rowsOf;

import dev.poleshift.internal.Buffer;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * Blocked reordering of a Schur form (Kressner 2006): swaps happen in a small window, and dgemm
 * carries the window's rotation to the rest of T and B. Reusable.
 */
final class Reordering {
  final RotationLog log = new RotationLog();

  private final SchurWindow window;
  private final int[] labels;
  private final int capacity;
  private final Buffer scratch = new Buffer();

  Reordering(SchurWindow window, int[] labels, int capacity) {
    this.window = window;
    this.labels = labels;
    this.capacity = capacity;
  }

  /**
   * Brings the rows below {@code to} whose key is under {@code limit} up to it, sorted by key. They
   * must fill less than a window.
   *
   * @param top the first row of T that is still needed
   */
  void raise(SchurPlant plant, int[] keyOfLabel, int limit, int top, int to) {
    Slice t = plant.t();
    int end = t.rows();
    while (end > to && keyOfLabel[labels[end - 1]] >= limit) {
      end--;
    }
    for (int start = end; start > to; ) {
      start = Math.max(to, end - capacity);
      if (start > to && t.get(start, start - 1) != 0) {
        start++;
      }
      if (start == to && isSorted(keyOfLabel, start, end)) {
        return;
      }
      window.load(t, labels, start, end - start);
      int raised = window.raiseSorted(keyOfLabel, limit);
      commit(plant, top, start);
      end = start + raised;
    }
  }

  /** Stores the window at row {@code start}, and rotates what lies beside and above it. */
  void commit(SchurPlant plant, int top, int start) {
    Slice t = plant.t();
    Slice v = window.v();
    int size = window.size();
    window.store(t, labels, start);
    Slice above = t.part(top, start, start - top, size);
    Blas.dgemm(Op.N, Op.N, 1, scratch.holding(above), v, 0, above);
    Slice beside = t.part(start, start + size, size, t.cols() - start - size);
    Blas.dgemm(Op.T, Op.N, 1, v, scratch.holding(beside), 0, beside);
    Slice inputs = rowsOf(plant.b(), start, size);
    Blas.dgemm(Op.T, Op.N, 1, v, scratch.holding(inputs), 0, inputs);
    log.add(start, v);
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
