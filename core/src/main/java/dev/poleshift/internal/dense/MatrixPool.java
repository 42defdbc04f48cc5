package dev.poleshift.internal.dense;

import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps the matrices that one stage of a solver no longer needs, for reuse by the next stage. The
 * first access to newly allocated memory can cost as much as a matrix product of that size.
 */
public final class MatrixPool {
  /** Limits the memory that accumulates when a solver is reused on problems of different sizes. */
  private static final int CAPACITY = 16;

  private final List<double[]> spare = new ArrayList<>();

  /** Returns a contiguous matrix whose entries are arbitrary. */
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

  /** Returns matrices to the pool. Their arrays must not be used afterwards. */
  public void recycle(Slice... unused) {
    for (Slice matrix : unused) {
      if (spare.stream().anyMatch(array -> array == matrix.data())) {
        throw new IllegalStateException("a matrix was recycled twice");
      }
      if (spare.size() == CAPACITY) {
        spare.remove(0);
      }
      spare.add(matrix.data());
    }
  }
}
