package dev.poleshift.internal.dense;

import dev.poleshift.lapack.Slice;
import org.jspecify.annotations.Nullable;

/**
 * Storage for a matrix whose shape varies. It only grows, so a solver in steady state allocates
 * nothing.
 */
public final class Buffer {
  private final @Nullable MatrixPool pool;
  private Slice last = Slice.zeros(0, 0);

  public Buffer() {
    this(null);
  }

  /** Makes a buffer that grows from a pool, and gives its storage back when it is released. */
  public Buffer(@Nullable MatrixPool pool) {
    this.pool = pool;
  }

  /**
   * Returns the storage as a matrix without gaps. Its entries survive only if the shape is the last
   * one.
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
  public Slice holding(Slice source) {
    shaped(source.rows(), source.cols()).copyFrom(source);
    return last;
  }

  /** Returns the matrix that was last asked for. */
  public Slice current() {
    return last;
  }

  /** Lets go of the storage. */
  public void release() {
    if (pool != null) {
      pool.recycle(last);
    }
    last = Slice.zeros(0, 0);
  }
}
