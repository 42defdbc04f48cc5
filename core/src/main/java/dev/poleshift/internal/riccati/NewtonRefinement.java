package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.lyapunov.SylvesterOperator;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * Newton's method (Kleinman 1968; Hewer 1971) from a trial solution. A step costs a Schur form of
 * the closed loop, which also gives its poles, and the step's size estimates the error.
 */
final class NewtonRefinement {
  /** Far from the solution each step only halves the error. */
  private static final int MAX_STEPS = 60;

  /** After a step this small, relative to S, what is left is rounding. */
  private static final double CONVERGED = 1e-11;

  /** Steps below this size that have stopped shrinking are noise. */
  private static final double NOISE = 1e-4;

  /**
   * A change of the loop below this fraction of its stability margin leaves its poles as they were
   * computed.
   */
  private static final double NEGLIGIBLE_MOVE = 1e-6;

  /** Where the solution is zero, errors are measured against this fraction of Q. */
  private static final double LEAST_SOLUTION = 1e-8;

  /** A start that is unstable by less than this fraction of the loop's norm may still converge. */
  private static final double BARELY_UNSTABLE = 1e-7;

  /**
   * Towards a solution with poles on the boundary the margin keeps halving; otherwise it settles
   * within this fraction.
   */
  private static final double SETTLED = 0.1;

  final Slice s;
  RiccatiResidual residual;
  SylvesterOperator loop;

  /** The last step relative to S: the larger of the figures in scaled units and in the caller's. */
  double error = Double.POSITIVE_INFINITY;

  private final RiccatiScaling units;
  private final RiccatiProblem problem;

  NewtonRefinement(RiccatiScaling units, Slice start) {
    this.units = units;
    problem = units.scaled;
    s = Failures.requireInRange(start);
    residual = new RiccatiResidual(units, s, true);
    loop = factorLoop();
  }

  /** Iterates; true if it ends at a stabilizing solution. */
  boolean run() {
    for (int step = 0; step < MAX_STEPS && margin() > -BARELY_UNSTABLE * loop.left.norm(); step++) {
      double margin = margin();
      double before = error;
      Slice correction = correction();
      error = relativeSize(correction);
      if (!Double.isFinite(error)) {
        return false;
      }
      addTo(s, 1, correction);
      Slice gain = residual.k;
      units.pool.recycle(residual.matrix);
      residual = new RiccatiResidual(units, s, true);
      double move =
          norm(problem.plant().solveE(Op.N, times(problem.plant().b, minus(residual.k, gain))));
      if (error > CONVERGED
          || move > Math.min(NEGLIGIBLE_MOVE * margin, CONVERGED * loop.left.norm())) {
        loop = factorLoop();
      }
      boolean settled =
          error <= 4 * Dense.EPS || Math.abs(margin() - margin) <= SETTLED * Math.abs(margin);
      if (settled && (error <= CONVERGED || (error <= NOISE && error >= before))) {
        return margin() > 0;
      }
    }
    return false;
  }

  /** Returns how far the least stable pole is from the boundary. */
  double margin() {
    Domain domain = problem.plant().domain;
    return s.rows() == 0 ? 1 : domain.margin(loop.left.poles, domain.leastStable(loop.left.poles));
  }

  Slice correction() {
    return problem.restored(loop.solve(residual.matrix));
  }

  private double relativeSize(Slice correction) {
    if (correction.maxAbs() == 0) {
      return 0;
    }
    Slice floor = scaled(LEAST_SOLUTION, problem.q());
    return Math.max(
        norm(correction) / (norm(s) + norm(floor)),
        units.unscaledNorm(correction) / (units.unscaledNorm(s) + units.unscaledNorm(floor)));
  }

  private SylvesterOperator factorLoop() {
    return SylvesterOperator.lyapunov(
        problem.transposedLoop(residual.k, units.pool), problem.plant().domain);
  }
}
