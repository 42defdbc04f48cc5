package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.Dense.beside;
import static dev.poleshift.internal.Dense.shifted;
import static dev.poleshift.internal.Dense.tTimes;
import static dev.poleshift.internal.Dense.times;

import dev.poleshift.internal.Lu;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * The doubling's G as UVᵀ. Its rank starts at the number of inputs and doubles at each step, so the
 * first steps need no solve of order n.
 */
final class ThinFactors {
  /** Beyond this share of the order, the factors cost more than G itself. */
  private static final double WIDEST = 0.45;

  Slice u;
  Slice v;

  /** I + VᵀHU, from the last solve. */
  private Lu core = new Lu(0);

  ThinFactors(Slice u, Slice v) {
    this.u = u;
    this.v = v;
  }

  boolean areThin() {
    return u.cols() <= WIDEST * u.rows();
  }

  /** X ← (I + GH)⁻¹X by Woodbury's identity; false if that matrix is singular. */
  boolean solveInPlace(Slice h, Slice x) {
    Slice weighted = times(h, v);
    core = new Lu(u.cols());
    if (!core.factor(shifted(tTimes(weighted, u), 1))) {
      return false;
    }
    Blas.dgemm(Op.N, Op.N, -1, u, core.solved(Op.N, tTimes(weighted, x)), 1, x);
    return true;
  }

  /** G ← G + A(I + GH)⁻¹GAᵀ, with the H of the last solve. */
  void grow(Slice a) {
    u = beside(u, core.divided(times(a, u)));
    v = beside(v, times(a, v));
  }
}
