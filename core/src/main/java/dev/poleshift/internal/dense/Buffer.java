package dev.poleshift.internal.dense;

import dev.poleshift.lapack.Slice;
import org.jspecify.annotations.Nullable;

/**
 * Storage for a matrix whose shape varies. It never shrinks, so a solver that is reused on problems
 * of the same size allocates nothing.
 */
public final class Buffer {
  private final @Nullable MatrixPool pool;
  private Slice last = Slice.zeros(0, 0);

  public Buffer() {
    this(null);
  }

  /** Creates a buffer that takes its storage from a pool, and returns it there when released. */
  public Buffer(@Nullable MatrixPool pool) {
    this.pool = pool;
  }

  /**
   * Returns the storage as a contiguous matrix. The entries are preserved only if the shape is the
   * same as in the last call.
   */
  public Slice shaped(int rows, int cols) {
    if (last.rows() != rows || last.cols() != cols) {
      last =
          last.data().length >= (long) rows * cols
              ? Slice.of(last.data(), 0, rows, cols, Math.max(1, rows))
              : pool == null ? Slice.zeros(rows, cols) : pool.take(rows, cols);
    }
    return last;
  }

  /** Returns the storage, filled with a copy of {@code source}. */
  public Slice copyOf(Slice source) {
    shaped(source.rows(), source.cols()).copyFrom(source);
    return last;
  }

  /** Returns the matrix that was requested last. */
  public Slice current() {
    return last;
  }

  /** Releases the storage. */
  public void release() {
    if (pool != null) {
      pool.recycle(last);
    }
    last = Slice.zeros(0, 0);
  }
}
