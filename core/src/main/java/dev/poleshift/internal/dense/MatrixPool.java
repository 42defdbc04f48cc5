package dev.poleshift.internal.dense;

import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.List;

/**
 * Matrices that one stage of a solve is done with, kept for the next. The first touch of fresh
 * memory can cost as much as a product of that size.
 */
public final class MatrixPool {
  /** More would only pile up in a solver that is reused on other shapes. */
  private static final int MOST_KEPT = 16;

  private final List<double[]> spare = new ArrayList<>();

  /** Returns a whole matrix whose entries are arbitrary. */
  public Slice take(int rows, int cols) {
    for (int k = spare.size() - 1; k >= 0; k--) {
      if (spare.get(k).length == (long) rows * cols) {
        return Slice.of(spare.remove(k), 0, rows, cols, Math.max(1, rows));
      }
    }
    return Slice.zeros(rows, cols);
  }

  public Slice copyOf(Slice a) {
    Slice copy = take(a.rows(), a.cols());
    copy.copyFrom(a);
    return copy;
  }

  /** Takes back matrices whose arrays nobody will use again. */
  public void recycle(Slice... spent) {
    for (Slice matrix : spent) {
      if (spare.stream().anyMatch(array -> array == matrix.data())) {
        throw new IllegalStateException("a matrix was recycled twice");
      }
      if (spare.size() == MOST_KEPT) {
        spare.remove(0);
      }
      spare.add(matrix.data());
    }
  }
}
