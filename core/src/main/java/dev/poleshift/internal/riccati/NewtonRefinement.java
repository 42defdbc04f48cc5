package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.magnitudes;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.perturbed;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.lyapunov.SylvesterOperator;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.lapack.Slice;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Refines an approximate solution of a CARE (Kleinman 1968) or DARE (Hewer 1971) by Newton's
 * method. Each step needs a real Schur form of the closed-loop matrix, which also gives the
 * closed-loop poles. The size of the last step estimates the error. The gain is an iterate of its
 * own, so that rounding S does not limit its accuracy.
 */
final class NewtonRefinement {
  /** Far from the solution each step only halves the error. */
  private static final int MAX_STEPS = 60;

  /** After a step this small, relative to S and to K, only rounding error remains. */
  private static final double CONVERGED = 1e-11;

  /** Steps below this relative size that no longer decrease are caused by rounding errors. */
  private static final double STAGNATION_LIMIT = 1e-4;

  /**
   * The poles need not be recomputed if the closed-loop matrix changes by less than this fraction
   * of its stability margin.
   */
  private static final double NEGLIGIBLE_CHANGE = 1e-6;

  /** If S or K is zero, errors are measured relative to this fraction of Q or of its root. */
  private static final double SOLUTION_FLOOR = 1e-8;

  /**
   * The iteration may still converge from a closed loop that is unstable by less than this fraction
   * of its norm.
   */
  private static final double BARELY_UNSTABLE = 1e-7;

  /**
   * The stability margin must change by less than this fraction in the last step. If the limit has
   * poles on the stability boundary, the margin is halved at every step instead.
   */
  private static final double MARGIN_TOLERANCE = 0.1;

  /** The number of roundings of a gain that a sensitive closed loop is tested with. */
  private static final int PERTURBATIONS = 4;

  final Slice s;
  RiccatiResidual residual;
  SylvesterOperator closedLoop;

  /**
   * The size of the last step relative to S or K, in scaled or in original coordinates, whichever
   * is larger.
   */
  double error = Double.POSITIVE_INFINITY;

  private final RiccatiScaling scaling;
  private final RiccatiProblem problem;

  NewtonRefinement(RiccatiScaling scaling, Slice start) {
    this.scaling = scaling;
    problem = scaling.scaled;
    s = Failures.requireInRange(start);
    residual = new RiccatiResidual(scaling, s, null, true);
    closedLoop = factorClosedLoop();
  }

  /** Runs the iteration, and returns true if it converges to a stabilizing solution. */
  boolean run() {
    for (int step = 0;
        step < MAX_STEPS && margin() > -BARELY_UNSTABLE * closedLoop.left.norm();
        step++) {
      double margin = margin();
      double previousError = error;
      Slice correction = correction();
      Slice gain = residual.gainAfter(Failures.requireInRange(correction));
      Slice gainStep = minus(gain, residual.k);
      error = Math.max(relativeSize(correction), relativeGainSize(gainStep));
      if (!Double.isFinite(error)) {
        return false;
      }
      addTo(s, 1, correction);
      scaling.pool.recycle(residual.matrix);
      residual = new RiccatiResidual(scaling, s, gain, true);
      double closedLoopChange = norm(times(problem.plant().standardB(), gainStep));
      if (error > CONVERGED
          || closedLoopChange
              > Math.min(NEGLIGIBLE_CHANGE * margin, CONVERGED * closedLoop.left.norm())) {
        closedLoop = factorClosedLoop();
      }
      boolean settled =
          error <= 4 * Dense.EPS
              || Math.abs(margin() - margin) <= MARGIN_TOLERANCE * Math.abs(margin);
      if (settled
          && (error <= CONVERGED || (error <= STAGNATION_LIMIT && error >= previousError))) {
        return margin() > 0;
      }
    }
    return false;
  }

  /**
   * Returns the stability margin of the least stable closed-loop pole; negative if it is unstable.
   */
  double margin() {
    Domain domain = problem.plant().domain;
    return s.rows() == 0
        ? 1
        : domain.margin(closedLoop.left.poles, domain.leastStable(closedLoop.left.poles));
  }

  /**
   * Returns the closed-loop poles for gains that differ from K in the last bits. Computing them
   * adds other rounding errors too, so they show what double precision leaves open.
   */
  List<Spectrum> perturbedPoles() {
    return IntStream.range(0, PERTURBATIONS)
        .mapToObj(seed -> problem.transposedClosedLoop(perturbed(residual.k, seed), scaling.pool))
        .map(Spectrum::of)
        .toList();
  }

  Slice correction() {
    return problem.recoverS(closedLoop.solve(residual.matrix));
  }

  private double relativeSize(Slice correction) {
    if (correction.maxAbs() == 0) {
      return 0;
    }
    Slice floor = scaled(SOLUTION_FLOOR, problem.q());
    return Math.max(
        norm(correction) / (norm(s) + norm(floor)),
        scaling.unscaledNorm(correction) / (scaling.unscaledNorm(s) + scaling.unscaledNorm(floor)));
  }

  private double relativeGainSize(Slice step) {
    if (step.maxAbs() == 0) {
      return 0;
    }
    Slice size = magnitudes(residual.k);
    for (int j = 0; j < size.cols(); j++) {
      for (int i = 0; i < size.rows(); i++) {
        size.set(
            i, j, size.get(i, j) + SOLUTION_FLOOR * Math.sqrt(Math.abs(problem.q().get(j, j))));
      }
    }
    return Math.max(
        norm(step) / norm(size), norm(scaling.unscaleK(step)) / norm(scaling.unscaleK(size)));
  }

  private SylvesterOperator factorClosedLoop() {
    return SylvesterOperator.lyapunov(
        problem.transposedClosedLoop(residual.k, scaling.pool), problem.plant().domain);
  }
}
