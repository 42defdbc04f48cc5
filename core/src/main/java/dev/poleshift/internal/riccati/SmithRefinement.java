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
 * One Newton step without a Schur form, for a large equation with a well-damped closed loop. The
 * Lyapunov equation of the step is solved by the squared Smith iteration (Smith 1968), which
 * converges quickly only if the closed loop has a clear stability margin. All other cases are left
 * to {@link NewtonRefinement}.
 */
final class SmithRefinement {
  /** Below this order, a Schur form is too cheap to be worth avoiding. */
  static final int MIN_ORDER = 128;

  /** More squarings are needed only if a pole is near the stability boundary. */
  private static final int MAX_SQUARINGS = 11;

  /** The relative accuracy of the step. It can be low, because the step itself is small. */
  private static final double STEP_ACCURACY = 1e-7;

  /**
   * If a power of the closed-loop matrix has a norm this small, the closed loop is stable, and all
   * terms after the next one are negligible.
   */
  private static final double NEGLIGIBLE_POWER = 0.03;

  /** After a step this small, relative to S, only rounding error remains. */
  private static final double SMALL_STEP = 1e-8;

  private static final double RESIDUAL_LIMIT = 1e-12;

  private SmithRefinement() {}

  /**
   * Refines S in place. Returns its gain and residual if one step was enough, and otherwise null.
   */
  static @Nullable RiccatiResidual run(RiccatiScaling scaling, Doubling.Outcome first) {
    RiccatiProblem problem = scaling.scaled;
    Slice s = first.s();
    RiccatiResidual before = new RiccatiResidual(scaling, s, null, true);
    if (!solveBySquaring(
        problem.transposedClosedLoop(before.k, scaling.pool),
        before.matrix,
        problem.isDiscrete() ? 0 : first.shift(),
        scaling.pool)) {
      return null;
    }
    Slice step = problem.recoverS(before.matrix);
    if (!(norm(step) <= SMALL_STEP * norm(s)
        && scaling.unscaledNorm(step) <= SMALL_STEP * scaling.unscaledNorm(s))) {
      return null;
    }
    addTo(s, 1, step);
    scaling.pool.recycle(before.matrix);
    RiccatiResidual after = new RiccatiResidual(scaling, s, null, false);
    return after.relative <= RESIDUAL_LIMIT ? after : null;
  }

  /**
   * Overwrites C with the solution of X = AXAᵀ + C or, if the Cayley parameter {@code shift} is
   * positive, of AX + XAᵀ + C = 0. Returns false if the series does not converge. The storage of A
   * is returned to the pool.
   */
  private static boolean solveBySquaring(Slice a, Slice c, double shift, MatrixPool pool) {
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
    boolean converged = false;
    for (int k = 0; !converged && k <= MAX_SQUARINGS; k++) {
      Failures.stopIfInterrupted();
      Blas.dgemm(Op.N, Op.N, 1, a, c, 0, work);
      Symmetric.product(Op.N, work, Op.T, a, term);
      addTo(c, 1, term);
      Blas.dgemm(Op.N, Op.N, 1, a, a, 0, work);
      converged =
          norm(work) <= NEGLIGIBLE_POWER
              && NextTermEstimate.norm(Op.N, a, term) <= STEP_ACCURACY * norm(c);
      a.copyFrom(work);
    }
    pool.recycle(a, work, term);
    return converged;
  }
}
