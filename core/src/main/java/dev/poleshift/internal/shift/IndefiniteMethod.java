package dev.poleshift.internal.shift;

import dev.poleshift.internal.shift.sequence.LqRule;
import dev.poleshift.lapack.Slice;
import org.jspecify.annotations.Nullable;

/**
 * The fourth method, on request: the sweep and then the joint solve, with a Q that may be
 * indefinite.
 */
final class IndefiniteMethod {
  private IndefiniteMethod() {}

  static Attempt attempt(
      ShiftPlan plan, CandidateCheck check, SweepMethod sweep, @Nullable Slice start) {
    Attempt swept =
        sweep
            .unchecked(LqRule.IfUnreachable.INDEFINITE)
            .map(check::of)
            .orElseGet(Attempt.NotFound::new);
    if (swept instanceof Attempt.Candidate) {
      return swept;
    }
    plan.renewKeepingUncontrollable();
    return JointMethod.attempt(plan, check, true, start);
  }
}
