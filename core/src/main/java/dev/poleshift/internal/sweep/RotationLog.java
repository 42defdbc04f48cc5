package dev.poleshift.internal.sweep;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.rowsOf;

import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Records the orthogonal transformations of all windows. The Schur vectors U are never updated,
 * because only the feedback directions of the steps are needed. Applying the recorded
 * transformations to those directions, in reverse order, costs about half as much.
 */
final class RotationLog {
  /** The largest number of columns that are transformed together. */
  private static final int REPLAY_WIDTH = WorkerPool.TILE_WORK / (Sweep.WINDOW * Sweep.WINDOW);

  /**
   * The number of columns that are multiplied by U together. It is large enough for dgemm to be
   * efficient, and small enough that their leading zeros can be skipped.
   */
  private static final int PRODUCT_WIDTH = 192;

  /** From column j on, the rotation is zero above row {@code topRows[j]}. */
  @SuppressWarnings("ArrayRecordComponent") // Entries are never compared.
  private record Entry(int start, Slice rotation, int[] topRows) {}

  /** Columns that are given in the coordinates after the first {@code entryCount} entries. */
  private record Mark(int entryCount, int column, int width, int firstRow) {}

  private final List<Entry> entries = new ArrayList<>();
  private final List<Mark> marks = new ArrayList<>();

  void add(int start, Slice rotation, int[] topRows) {
    entries.add(new Entry(start, rotation, topRows));
  }

  /**
   * Stores directions from the last window in {@code all}, starting at {@code column}, for {@link
   * #backTransformDeferred}.
   */
  void defer(Slice local, Slice all, int column) {
    marks.add(place(local, all, column));
  }

  /** Transforms all deferred columns back to the initial Schur basis, and multiplies them by U. */
  void backTransformDeferred(Slice u, Slice all, WorkerPool workers) {
    int[] firstRow = new int[all.cols()];
    List<WorkerPool.Tile> tiles = new ArrayList<>();
    for (int end = marks.size(); end > 0; ) {
      int start = end - 1;
      while (start > 0
          && marks.get(end - 1).column - marks.get(start - 1).column + marks.get(end - 1).width
              <= REPLAY_WIDTH) {
        start--;
      }
      List<Mark> group = marks.subList(start, end);
      Mark last = marks.get(end - 1);
      // The last columns need the most work, so their tiles go to the two ends of the list, where
      // the threads start.
      tiles.add(
          tiles.size() / 2,
          scratch ->
              Arrays.fill(
                  firstRow,
                  group.get(0).column,
                  last.column + last.width,
                  replay(group, all, scratch)));
      end = start;
    }
    workers.start(tiles);
    workers.close(); // The remaining products are large, so BLAS uses its own threads.
    Buffer scratch = new Buffer();
    for (int end = marks.isEmpty() ? 0 : all.cols(); end > 0; end -= PRODUCT_WIDTH) {
      Failures.stopIfInterrupted();
      int start = Math.max(0, end - PRODUCT_WIDTH);
      multiply(
          u,
          colsOf(all, start, end - start),
          Arrays.stream(firstRow, start, end).min().orElseThrow(),
          scratch);
    }
  }

  /** Fills {@code basis} with the last columns of U times all the rotations. */
  void lastColumns(Slice u, Slice basis) {
    Buffer scratch = new Buffer();
    multiply(
        u,
        basis,
        replay(List.of(place(identity(basis.cols()), basis, 0)), basis, scratch),
        scratch);
  }

  private Mark place(Slice local, Slice all, int column) {
    int first = all.rows() - local.rows();
    all.part(0, column, first, local.cols()).fill(0);
    all.part(first, column, local.rows(), local.cols()).copyFrom(local);
    return new Mark(entries.size(), column, local.cols(), first);
  }

  /**
   * Applies the recorded transformations to a group of columns, and returns the first row that is
   * not zero afterwards.
   */
  private int replay(List<Mark> group, Slice all, Buffer scratch) {
    Mark last = group.get(group.size() - 1);
    int first = all.rows();
    for (int g = group.size() - 1; g >= 0; g--) {
      Mark mark = group.get(g);
      Slice columns = colsOf(all, mark.column, last.column + last.width - mark.column);
      first = Math.min(first, mark.firstRow);
      for (int k = mark.entryCount - 1; k >= (g == 0 ? 0 : group.get(g - 1).entryCount); k--) {
        Entry entry = entries.get(k);
        int size = entry.rotation.rows();
        int zeros = Math.max(0, first - entry.start);
        if (zeros < size) {
          Slice nonzeroRows = scratch.copyOf(rowsOf(columns, entry.start + zeros, size - zeros));
          int top = entry.topRows[zeros];
          Blas.dgemm(
              Op.N,
              Op.N,
              1,
              entry.rotation.part(top, zeros, size - top, size - zeros),
              nonzeroRows,
              0,
              rowsOf(columns, entry.start + top, size - top));
          first = Math.min(first, entry.start + top);
        }
      }
    }
    return first;
  }

  private static void multiply(Slice u, Slice columns, int firstRow, Buffer scratch) {
    int count = u.cols() - firstRow;
    Blas.dgemm(
        Op.N,
        Op.N,
        1,
        colsOf(u, firstRow, count),
        scratch.copyOf(rowsOf(columns, firstRow, count)),
        0,
        columns);
  }
}
