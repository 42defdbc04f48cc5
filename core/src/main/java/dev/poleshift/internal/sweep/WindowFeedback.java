package dev.poleshift.internal.sweep;

import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.schur.SchurWindow;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * Applies the feedback for one diagonal block inside a window. The rows of B stay in the initial
 * coordinates of the window, so swaps need not update them. Reusable.
 */
public final class WindowFeedback {
  public final Block block;

  private final Buffer gram = new Buffer();
  private final Buffer image = new Buffer();
  private final Buffer change = new Buffer();
  private final Slice metric = Slice.zeros(2, 2);
  private Slice inputs = Slice.zeros(0, 0);

  public WindowFeedback(int inputCount) {
    block = new Block(inputCount);
  }

  /**
   * Prepares for a window that has just been loaded.
   *
   * @param inputs the window's rows of B
   * @param basis the window's basis vectors in the original coordinates, n by the window's size
   */
  public void open(Slice inputs, Slice basis) {
    this.inputs = inputs;
    block.basis = basis;
    Blas.dgemm(Op.T, Op.N, 1, basis, basis, 0, gram.shaped(basis.cols(), basis.cols()));
  }

  /** Fills {@link #block} from the window's last {@code height} rows. */
  public Block inspect(SchurWindow window, int height) {
    int size = window.size();
    int first = size - height;
    Slice t = window.t();
    Slice direction = block.direction.shaped(size, 2);
    direction.fill(0);
    System.arraycopy(window.v().data(), first * size, direction.data(), 0, height * size);
    block.size = height;
    block.firstLabel = window.label(first);
    block.lastLabel = window.label(size - 1);
    if (height == 1) {
      block.t.setDiagonal(t.get(first, first), 0);
    } else {
      block.t.set(
          t.get(first, first),
          t.get(first, first + 1),
          t.get(first + 1, first),
          t.get(first + 1, first + 1));
    }
    Blas.dgemm(Op.T, Op.N, 1, inputs, direction, 0, block.inputs);
    Blas.dgemm(Op.N, Op.N, 1, gram.current(), direction, 0, image.shaped(size, 2));
    Blas.dgemm(Op.T, Op.N, 1, direction, image.current(), 0, metric);
    block.metric.set(metric);
    block.gain.fill(0);
    return block;
  }

  /**
   * Moves the poles of the window's last block by a rule, and stores the directions and gains of
   * that step from {@code column} on.
   */
  public void move(
      SchurWindow window, int height, BlockRule rule, Slice directions, Slice gains, int column) {
    int size = window.size();
    rule.move(inspect(window, height));
    System.arraycopy(
        block.direction.current().data(),
        0,
        directions.data(),
        directions.offset() + column * size,
        height * size);
    System.arraycopy(
        block.gain.data(),
        0,
        gains.data(),
        gains.offset() + column * gains.rows(),
        height * gains.rows());
    Blas.dgemm(Op.N, Op.N, 1, inputs, block.gain, 0, image.current());
    Blas.dgemm(Op.T, Op.N, 1, window.v(), image.current(), 0, change.shaped(size, 2));
    double[] t = window.t().data();
    double[] decrement = change.current().data();
    for (int i = 0; i < height * size; i++) {
      t[(size - height) * size + i] -= decrement[i];
    }
    if (height == 2) {
      window.splitIfReal(size - 2);
    }
  }
}
