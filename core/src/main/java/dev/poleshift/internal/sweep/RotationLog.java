package dev.poleshift.internal.sweep;

import static dev.poleshift.internal.Dense.colsOf;
import static dev.poleshift.internal.Dense.rowsOf;

import dev.poleshift.internal.Buffer;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.List;

/**
 * The rotations of all windows so far. The Schur vectors are never updated: only each last window's
 * are needed, and replaying the log backwards on those costs about half as much.
 */
final class RotationLog {
  private record Entry(int start, Slice rotation) {}

  private final List<Entry> entries = new ArrayList<>();
  private final Buffer panel = new Buffer();
  private final Buffer scratch = new Buffer();

  void clear() {
    entries.clear();
  }

  void add(int start, Slice rotation) {
    entries.add(new Entry(start, rotation.copy()));
  }

  /** Fills {@code basis} with the last columns of U times all the rotations. */
  void lastColumns(Slice u, Slice basis) {
    int n = u.rows();
    int width = basis.cols();
    int first = n - width;
    if (entries.isEmpty()) {
      basis.copyFrom(colsOf(u, first, width));
      return;
    }
    Slice columns = panel.shaped(n, width);
    columns.fill(0);
    rowsOf(columns, first, width).setIdentity();
    for (int k = entries.size() - 1; k >= 0; k--) {
      Entry entry = entries.get(k);
      int size = entry.rotation.rows();
      int zeros = Math.max(0, first - entry.start);
      if (zeros < size) {
        Slice live = scratch.holding(rowsOf(columns, entry.start + zeros, size - zeros));
        Blas.dgemm(
            Op.N,
            Op.N,
            1,
            colsOf(entry.rotation, zeros, size - zeros),
            live,
            0,
            rowsOf(columns, entry.start, size));
        first -= zeros;
      }
    }
    Blas.dgemm(
        Op.N, Op.N, 1, colsOf(u, first, n - first), rowsOf(columns, first, n - first), 0, basis);
  }
}
