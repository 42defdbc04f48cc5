package dev.poleshift.internal.shift;

import static java.util.Objects.requireNonNull;

import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.request.PoleRequest;
import dev.poleshift.internal.shift.joint.JointSolve;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.KalmanInequality;
import dev.poleshift.internal.shift.model.ShiftFailures;
import dev.poleshift.internal.shift.model.ShiftMethod;
import dev.poleshift.internal.shift.model.ShiftOptions;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.internal.shift.model.ShiftSolution;
import dev.poleshift.internal.shift.sequence.StepLog;
import dev.poleshift.internal.shift.sequence.StepSearch;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Solves a pole-shifting problem by trying the methods in turn: the sweep, other sequences of
 * steps, the joint solve, an indefinite Q and the nearest poles. Each takes the plan and returns a
 * checked candidate or the reason why it has none. Reusable.
 */
public final class ShiftSolver {
  private static final int MAX_SWEEPS = 24;

  private final ShiftPlan plan;
  private final ShiftOptions options;
  private final CandidateCheck check;
  private final SweepMethod sweep;
  private Attempt.@Nullable Candidate answer;
  private boolean reachedTargets;

  public ShiftSolver(ShiftProblem problem, ShiftOptions options) {
    this.options = options;
    plan = new ShiftPlan(problem, options);
    check = new CandidateCheck(plan);
    sweep = new SweepMethod(plan, check);
  }

  /** Returns a checked design, or refuses. The next call may overwrite the design. */
  public Design solve(PoleRequest request) {
    return solve(request, null);
  }

  /**
   * As {@link #solve(PoleRequest)}; the joint solve starts from the last Q if it also found that
   * one.
   */
  public Design solveAgain(PoleRequest request) {
    return solve(
        request,
        answer != null && answer.method() == ShiftMethod.JOINT ? answer.design().q.factor : null);
  }

  /** Describes the design that the last successful call returned. */
  public ShiftSolution solution() {
    return ShiftReport.of(
        plan, requireNonNull(answer), reachedTargets, check.lastPoles(), sweep.log());
  }

  private Design solve(PoleRequest request, @Nullable Slice start) {
    answer = null;
    reachedTargets = true;
    Attempt.Candidate found;
    try {
      plan.start(request);
      found = inSequence(start);
    } catch (NoSolutionException refusal) {
      found = onControllablePart(refusal);
    }
    options.progress.report("done", 1);
    answer = found;
    return found.design();
  }

  private Attempt.Candidate inSequence(@Nullable Slice start) {
    Attempt attempt = sweep.attempt();
    for (int count = 1; attempt instanceof Attempt.FailedCheck failed; count++) {
      changePlanOrRefuse(failed.fault(), count < MAX_SWEEPS);
      plan.renew();
      attempt = sweep.attempt();
    }
    return attempt instanceof Attempt.UnreachableStep step
        ? beyondTheSweep(step, start)
        : improved((Attempt.Candidate) attempt, start);
  }

  /** The sweep's Q has a low rank. With several inputs another Q may give less sensitive poles. */
  private Attempt.Candidate improved(Attempt.Candidate swept, @Nullable Slice start) {
    if (swept.isAccurate()
        || !plan.listsAllTargets()
        || plan.states() > StepSearch.MAX_POLES
        || options.skipWeak
        || options.objective != null) {
      return swept;
    }
    Attempt first = SweepMethod.withStepsListed(swept);
    plan.renewKeepingUncontrollable();
    return checkedLast(
        (Attempt.Candidate) first.orBetter(JointMethod.attempt(plan, check, false, start)));
  }

  private Attempt.Candidate beyondTheSweep(Attempt.UnreachableStep step, @Nullable Slice start) {
    boolean stepIsExact = plan.isOneStep();
    plan.renewKeepingUncontrollable();
    String proof = proofThatNoWeightExists(stepIsExact);
    options.progress.report("searching", SweepMethod.END);

    Attempt best = new Attempt.NotFound();
    if (proof == null && start == null) {
      best = SequenceMethod.attempt(plan, check);
    }
    if (proof == null && !best.isAccurate()) {
      best = best.orBetter(JointMethod.attempt(plan, check, false, start));
    }
    if (options.indefinite && best instanceof Attempt.NotFound) {
      best = IndefiniteMethod.attempt(plan, check, sweep, start);
    }
    if (best instanceof Attempt.Candidate candidate) {
      return checkedLast(candidate);
    }
    if (best instanceof Attempt.FailedCheck failed) {
      throw ShiftFailures.illConditionedWeight(failed.fault());
    }

    Optional<NearestMethod.Nearest> nearest =
        NearestMethod.attempt(plan, check, sweep, stepIsExact);
    if (!options.acceptNearest || nearest.isEmpty()) {
      throw ShiftFailures.unreachable(
          proof,
          ShiftFailures.unreachableStep(step.from(), step.to(), plan.planner.domain),
          step.from().get(0),
          nearest.map(NearestMethod.Nearest::poles).orElse(List.of()),
          plan.problem.hasInitialWeight(),
          options.indefinite);
    }
    reachedTargets = false;
    return checkedLast(nearest.get().candidate());
  }

  private @Nullable String proofThatNoWeightExists(boolean stepIsExact) {
    Planner planner = plan.planner;
    // With a singular A, the poles of a discrete closed loop do not fix the size of its return
    // difference.
    boolean delayed =
        planner.domain == Domain.DISCRETE
            && Lu.of(plan.problem.a).reciprocalCondition() <= KalmanInequality.ZERO;
    int[] moving = plan.movingPoles();
    String proof =
        delayed
            ? null
            : new KalmanInequality(
                    planner.domain,
                    Arrays.stream(moving).mapToObj(planner.poles::get).toList(),
                    Arrays.stream(moving).mapToObj(planner.moves.targets::get).toList())
                .violation(plan.problem.sampleTime);
    return proof == null && stepIsExact ? "for two states the test of one step is exact" : proof;
  }

  private Attempt.Candidate onControllablePart(NoSolutionException refusal) {
    if (refusal.reason() == Reason.UNCONTROLLABLE
        && plan.states() <= JointSolve.MAX_POLES
        && !options.skipWeak) {
      plan.forgetUncontrollable();
      plan.renew();
      if (ControllablePartMethod.attempt(
              plan,
              check,
              (part, request) -> new ShiftSolver(part, new ShiftOptions()).solve(request))
          instanceof Attempt.Candidate candidate) {
        return candidate;
      }
    }
    throw refusal;
  }

  /** Checks the chosen candidate once more, so that the recomputed poles are its own. */
  private Attempt.Candidate checkedLast(Attempt.Candidate candidate) {
    check.poleError(candidate);
    return candidate;
  }

  private void changePlanOrRefuse(String fault, boolean mayRetry) {
    StepLog log = sweep.log();
    Spectrum poles = plan.planner.poles;
    int hardest = log.worstStep();
    if (hardest < 0) {
      throw ShiftFailures.illConditionedPlant(fault);
    }
    for (int pole : new int[] {log.lastLabel(hardest), log.firstLabel(hardest)}) {
      if (plan.isUncontrollable(pole)) {
        boolean stable = plan.isClearlyStable(pole);
        if (!stable || !mayRetry || plan.planner.uncontrollable[pole]) {
          throw ShiftFailures.uncontrollable(poles.get(pole), stable);
        }
        // Another copy of the pole, or another pairing, may meet the request without moving it.
        plan.keepInPlace(pole);
        return;
      }
    }
    if (plan.planner.plant.balancing.isTrivial() || !mayRetry) {
      throw ShiftFailures.illConditioned(
          fault,
          plan.planner.moves.count(),
          plan.problem.plant.m(),
          poles.get(log.firstLabel(hardest)),
          log.controllability(hardest));
    }
    // Errors that are small in the scaled states may be large in the caller's.
    plan.stopScaling();
  }
}
