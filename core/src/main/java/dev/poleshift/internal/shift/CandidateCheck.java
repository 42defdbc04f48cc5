package dev.poleshift.internal.shift;

import dev.poleshift.internal.verify.DesignCheck;
import dev.poleshift.internal.verify.PoleCheck;

/** Turns an unchecked design into an {@link Attempt}, by checking it against its plan. Reusable. */
final class CandidateCheck {
  private final ShiftPlan plan;
  private final DesignCheck check;

  CandidateCheck(ShiftPlan plan) {
    this.plan = plan;
    check = new DesignCheck(plan.states(), plan.problem.plant.m(), plan.planner.plant.pool);
  }

  /** Checks the residual and the poles. */
  Attempt of(Attempt.Candidate unchecked) {
    return of(unchecked, true, plan.options.tolerance);
  }

  Attempt of(Attempt.Candidate unchecked, boolean checkPoles, double tolerance) {
    String fault =
        check.fault(plan.problem, unchecked.design(), plan.planner, checkPoles, tolerance);
    return fault == null ? unchecked : new Attempt.FailedCheck(fault);
  }

  /**
   * Returns the pole error, however large; it is infinite for a design that fails in another way.
   */
  double poleError(Attempt.Candidate unchecked) {
    return of(unchecked, true, Double.POSITIVE_INFINITY) instanceof Attempt.Candidate
        ? unchecked.design().poleError
        : Double.POSITIVE_INFINITY;
  }

  /** Returns the closed-loop poles of the design that was checked last. */
  PoleCheck lastPoles() {
    return check.poles;
  }
}
