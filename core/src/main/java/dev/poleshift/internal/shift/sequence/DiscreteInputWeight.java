package dev.poleshift.internal.shift.sequence;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.internal.sweep.BlockInputs;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * The effective input weight in discrete time, where each step adds BᵀXB to R. It starts from R = I
 * and updates a factor F with FFᵀ = R⁻¹, in O(m²) time for each step. Reusable.
 */
final class DiscreteInputWeight {
  private final Slice factor;
  private final Slice whitened;
  private final Slice axes;
  private final Slice images;
  private final Mat2 work = new Mat2();

  DiscreteInputWeight(int m) {
    factor = Dense.identity(m);
    whitened = Slice.zeros(m, 2);
    axes = Slice.zeros(m, 2);
    images = Slice.zeros(m, 2);
  }

  void reset() {
    factor.setIdentity();
  }

  void copyFrom(DiscreteInputWeight other) {
    factor.copyFrom(other.factor);
  }

  /** Returns a block's rows of B, transposed, in the input coordinates in which R = I. */
  Slice whiten(Slice inputs) {
    Blas.dgemm(Op.T, Op.N, 1, factor, inputs, 0, whitened);
    return whitened;
  }

  /** Converts a gain for the whitened inputs into a gain for the plant's inputs. */
  void restore(Slice gain) {
    images.copyFrom(gain);
    Blas.dgemm(Op.N, Op.N, 1, factor, images, 0, gain);
  }

  /**
   * Adds a step whose X is scaled so that the stronger input direction has norm 1. Returns false if
   * R would not stay positive definite.
   */
  boolean add(BlockInputs inputs, Mat2 x) {
    double sigma = inputs.weak / inputs.strong;
    double top = Math.sqrt(1 + x.a);
    double offDiagonal = sigma * x.b / top;
    double bottom = Math.sqrt(1 + sigma * sigma * x.d - offDiagonal * offDiagonal);
    if (!(top > 0 && bottom > 0)) {
      return false;
    }
    BlockInputs.combine(
        inputs.rows,
        work.setDiagonal(1 / inputs.strong, inputs.weak == 0 ? 0 : 1 / inputs.weak),
        axes);
    Blas.dgemm(Op.N, Op.N, 1, factor, axes, 0, images);
    BlockInputs.combine(
        images, work.set(1 / top - 1, -offDiagonal / (top * bottom), 0, 1 / bottom - 1), images);
    Blas.dgemm(Op.N, Op.T, 1, images, axes, 1, factor);
    return true;
  }
}
