package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.addToDiagonal;
import static dev.poleshift.internal.dense.Dense.norm;

import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.MatrixPool;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import org.jspecify.annotations.Nullable;

/**
 * One Newton step without a Schur form, for a large equation whose loop is well damped. The step's
 * Lyapunov equation is summed by squaring (Smith 1968), which ends only if the loop is stable with
 * a margin. Whatever is less clear-cut is left to {@link NewtonRefinement}.
 */
final class SmithRefinement {
  /** Below this order Schur forms cost too little to avoid. */
  static final int LEAST_ORDER = 128;

  /** More squarings mean a pole near the boundary. */
  private static final int MAX_SQUARINGS = 11;

  /** The step needs only this many digits, as it is small itself. */
  private static final double STEP_ACCURACY = 1e-7;

  /**
   * A power of the loop this small proves it stable, and all terms after the next one negligible.
   */
  private static final double SPENT_POWER = 0.03;

  /** After a step this small, relative to S, what is left is rounding. */
  private static final double SMALL_STEP = 1e-8;

  private static final double RESIDUAL_LIMIT = 1e-12;

  private SmithRefinement() {}

  /**
   * Improves S in place. Returns its gain and residual if that settles the matter, and else null.
   */
  static @Nullable RiccatiResidual run(RiccatiScaling units, Doubling.Outcome first) {
    RiccatiProblem problem = units.scaled;
    Slice s = first.s();
    RiccatiResidual before = new RiccatiResidual(units, s, true);
    if (!stein(
        problem.transposedLoop(before.k, units.pool),
        before.matrix,
        problem.isDiscrete() ? 0 : first.shift(),
        units.pool)) {
      return null;
    }
    Slice step = problem.restored(before.matrix);
    if (!(norm(step) <= SMALL_STEP * norm(s)
        && units.unscaledNorm(step) <= SMALL_STEP * units.unscaledNorm(s))) {
      return null;
    }
    addTo(s, 1, step);
    units.pool.recycle(before.matrix);
    RiccatiResidual after = new RiccatiResidual(units, s, false);
    return after.relative <= RESIDUAL_LIMIT ? after : null;
  }

  /**
   * Overwrites C with the X of X = AXAᵀ + C, or with a shift of AX + XAᵀ + C = 0; false if the sum
   * does not end. A goes to the pool.
   */
  private static boolean stein(Slice a, Slice c, double shift, MatrixPool pool) {
    int n = a.rows();
    Slice work = pool.take(n, n);
    Slice term = pool.take(n, n);
    if (shift > 0) {
      term.copyFrom(a);
      addToDiagonal(term, -shift);
      Lu factors = new Lu(n);
      factors.factorInPlace(term);
      a.setIdentity();
      factors.solveInPlace(Op.N, a);
      a.scale(2 * shift);
      Blas.dgemm(Op.N, Op.N, 1 / (2 * shift), a, c, 0, work);
      Symmetric.product(Op.N, work, Op.T, a, c);
      addToDiagonal(a, 1);
    }
    boolean ended = false;
    for (int k = 0; !ended && k <= MAX_SQUARINGS; k++) {
      Failures.stopIfInterrupted();
      Blas.dgemm(Op.N, Op.N, 1, a, c, 0, work);
      Symmetric.product(Op.N, work, Op.T, a, term);
      addTo(c, 1, term);
      Blas.dgemm(Op.N, Op.N, 1, a, a, 0, work);
      ended =
          norm(work) <= SPENT_POWER
              && NextTermEstimate.norm(Op.N, a, term) <= STEP_ACCURACY * norm(c);
      a.copyFrom(work);
    }
    pool.recycle(a, work, term);
    return ended;
  }
}
