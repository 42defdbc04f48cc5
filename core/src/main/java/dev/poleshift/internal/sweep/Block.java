package dev.poleshift.internal.sweep;

import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.lapack.Slice;

/**
 * The last diagonal block of the real Schur form, which a {@link BlockRule} treats as a plant with
 * one or two states. With one state, the second rows and columns are zero. Reusable.
 */
public final class Block {
  public final Mat2 t = new Mat2();

  /** The block's rows of B, transposed: m by 2. */
  public final Slice inputs;

  /**
   * The gain that the rule computes, m by 2 and zero on entry. The closed-loop block is T − inputsᵀ
   * · gain.
   */
  public final Slice gain;

  /** YᵀY, where Yᵀx is the state of the block and x is the state in the original coordinates. */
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

  /** Returns Y, n by 2, without the division by the plant's input scale. */
  public Slice directions() {
    return Dense.times(basis, direction.current());
  }
}
