package dev.poleshift.internal.shift;

import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.shift.sequence.LqRule;
import dev.poleshift.internal.sweep.Moves;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The fourth method, on request: the sweep and then the joint solve, with a Q that may be
 * indefinite.
 */
final class IndefiniteMethod {
  private IndefiniteMethod() {}

  static Attempt attempt(
      ShiftPlan plan,
      CandidateCheck check,
      SweepMethod sweep,
      int[] movable,
      @Nullable Slice start) {
    joinPolesThatCrossZero(plan);
    Attempt swept =
        sweep
            .unchecked(LqRule.IfUnreachable.INDEFINITE)
            .map(check::of)
            .orElseGet(Attempt.NotFound::new);
    if (swept instanceof Attempt.Candidate) {
      return swept;
    }
    plan.renew();
    return JointMethod.attempt(plan, check, movable, true, start);
  }

  /**
   * A discrete step keeps the sign of the product of its poles, so real poles can change sign only
   * two at a time.
   */
  private static void joinPolesThatCrossZero(ShiftPlan plan) {
    Moves moves = plan.planner.moves;
    int[] crossing =
        Arrays.stream(plan.movingPoles())
            .filter(
                i ->
                    plan.planner.domain == Domain.DISCRETE
                        && moves.partner(i) == i
                        && moves.poles.re[i] * moves.targets.re[i] < 0)
            .toArray();
    for (int k = 0; k + 1 < crossing.length; k += 2) {
      moves.join(crossing[k], crossing[k + 1]);
    }
  }
}
