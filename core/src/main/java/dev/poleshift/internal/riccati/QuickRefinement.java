package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.Dense.addTo;
import static dev.poleshift.internal.Dense.addToDiagonal;
import static dev.poleshift.internal.Dense.norm;

import dev.poleshift.internal.Failures;
import dev.poleshift.internal.Lu;
import dev.poleshift.internal.Symmetric;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import org.jspecify.annotations.Nullable;

/**
 * One Newton step without a Schur form, for a large equation whose loop is well damped. The step's
 * Lyapunov equation is summed by squaring (Smith 1968), which ends only if the loop is stable with
 * a margin. Whatever is less clear-cut is left to {@link Newton}.
 */
final class QuickRefinement {
  /** Below this order Schur forms cost too little to avoid. */
  static final int LEAST_ORDER = 128;

  /** More squarings mean a pole near the boundary. */
  private static final int MAX_SQUARINGS = 11;

  /** The step needs only this many digits, as it is small itself. */
  private static final double STEP_ACCURACY = 1e-6;

  /** After a step this small, relative to S, what is left is rounding. */
  private static final double SMALL_STEP = 1e-8;

  private static final double RESIDUAL_LIMIT = 1e-12;

  private QuickRefinement() {}

  /**
   * Improves S in place. Returns its gain and residual if that settles the matter, and else null.
   */
  static @Nullable RiccatiResidual run(RiccatiUnits units, Slice s, double cayleyShift) {
    RiccatiProblem problem = units.scaled;
    RiccatiResidual before = new RiccatiResidual(problem, s, true);
    Slice sum =
        stein(
            problem.transposedLoop(before.k),
            before.matrix,
            problem.isDiscrete() ? 0 : cayleyShift);
    if (sum == null) {
      return null;
    }
    Slice step = problem.restored(sum);
    if (!(norm(step) <= SMALL_STEP * norm(s)
        && norm(units.callersS(step)) <= SMALL_STEP * norm(units.callersS(s)))) {
      return null;
    }
    addTo(s, 1, step);
    RiccatiResidual after = new RiccatiResidual(problem, s, false);
    return after.relative <= RESIDUAL_LIMIT ? after : null;
  }

  /** Solves X = AXAᵀ + C, or with a shift AX + XAᵀ + C = 0. Both arguments are destroyed. */
  private static @Nullable Slice stein(Slice a, Slice c, double shift) {
    Slice work = Slice.zeros(a.rows(), a.rows());
    Slice term = Slice.zeros(a.rows(), a.rows());
    if (shift > 0) {
      addToDiagonal(a, -shift);
      Lu factors = Lu.of(a);
      a.setIdentity();
      factors.solveInPlace(Op.N, a);
      a.scale(2 * shift);
      Blas.dgemm(Op.N, Op.N, 1 / (2 * shift), a, c, 0, work);
      Symmetric.product(Op.N, work, Op.T, a, c);
      addToDiagonal(a, 1);
    }
    for (int k = 0; k <= MAX_SQUARINGS; k++) {
      Failures.stopIfInterrupted();
      Blas.dgemm(Op.N, Op.N, 1, a, c, 0, work);
      Symmetric.product(Op.N, work, Op.T, a, term);
      addTo(c, 1, term);
      Blas.dgemm(Op.N, Op.N, 1, a, a, 0, work);
      a.copyFrom(work);
      if (norm(a) <= Math.sqrt(STEP_ACCURACY)) {
        return c;
      }
    }
    return null;
  }
}
