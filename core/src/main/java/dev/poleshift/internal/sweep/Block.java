package dev.poleshift.internal.sweep;

import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.lapack.Slice;

/**
 * The last diagonal block of the Schur form, as a {@link BlockRule} sees it: a plant of one or two
 * states. For one state, second rows and columns are zero. Reusable.
 */
public final class Block {
  public final Mat2 t = new Mat2();

  /** The block's rows of B, transposed: m by 2. */
  public final Slice inputs;

  /** The rule's answer, m by 2, zero on entry: the block becomes T − inputsᵀ · gain. */
  public final Slice gain;

  /** YᵀY, where the columns of Y are the block's directions in the caller's coordinates. */
  public final Mat2 metric = new Mat2();

  public int size;
  public int firstLabel;
  public int lastLabel;

  /** The index of the block's first column among the directions and gains of the whole sweep. */
  public int column;

  final Buffer direction = new Buffer();
  Slice basis = Slice.zeros(0, 0);

  Block(int inputCount) {
    inputs = Slice.zeros(inputCount, 2);
    gain = Slice.zeros(inputCount, 2);
  }

  /** Returns Y, n by 2, up to the plant's input unit. */
  public Slice directions() {
    return Dense.times(basis, direction.current());
  }
}
