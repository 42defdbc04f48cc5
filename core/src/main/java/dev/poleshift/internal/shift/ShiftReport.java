package dev.poleshift.internal.shift;

import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.ShiftMethod;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.internal.shift.model.ShiftSolution;
import dev.poleshift.internal.shift.sequence.StepLog;
import dev.poleshift.internal.sweep.Moves;
import dev.poleshift.internal.verify.Verifier;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/** Lists the poles and the warnings of a finished design. */
final class ShiftReport {
  private ShiftReport() {}

  /** Requires that the verifier saw this candidate last, unless its poles were not recomputed. */
  static ShiftSolution of(
      ShiftPlan plan,
      Attempt.Candidate candidate,
      boolean reachedTargets,
      Verifier verifier,
      StepLog log) {
    Planner planner = plan.planner;
    Moves moves = planner.moves;
    List<String> warnings = new ArrayList<>();
    List<Complex> mirrored =
        IntStream.range(0, plan.states())
            .filter(plan::isMirrored)
            .mapToObj(planner.poles::get)
            .toList();
    if (!mirrored.isEmpty()) {
      warnings.add(
          "the unstable poles at "
              + Text.modes(mirrored)
              + " had no target and were moved to their mirror images, as any LQR would do; give"
              + " them targets to put them elsewhere");
    }
    List<Complex> skipped =
        candidate.method() == ShiftMethod.SWEEP && plan.options.skipWeak
            ? log.skipped(moves)
            : List.of();
    if (!skipped.isEmpty()) {
      warnings.add(
          "weakly controllable poles were left in place ("
              + Text.count(skipped.size(), "stable pole")
              + "): "
              + Text.modes(skipped)
              + "; moving them needs another input");
    }
    if (planner.zeroedTarget > Tolerances.ACCURATE) {
      warnings.add(
          "targets with a modulus of up to "
              + Text.magnitude(planner.zeroedTarget)
              + " were taken as rounded copies of the plant's poles at zero, which no LQ regulator"
              + " moves; give them as exact zeros");
    }
    return solution(
        plan.problem,
        candidate,
        Verifier.Goal.of(planner),
        verifier,
        reachedTargets,
        planner.poles.sorted(),
        skipped,
        warnings);
  }

  /**
   * Completes the report of any design. {@code notes} are the warnings about how the request was
   * read.
   */
  static ShiftSolution solution(
      ShiftProblem problem,
      Attempt.Candidate candidate,
      Verifier.Goal goal,
      Verifier verifier,
      boolean reachedTargets,
      List<Complex> starting,
      List<Complex> skipped,
      List<String> notes) {
    Design design = candidate.design();
    List<String> warnings = new ArrayList<>(notes);
    if (!design.q.isSemidefinite()) {
      warnings.add(
          "Q is indefinite, so the closed loop may lack the gain and phase margins of an LQ"
              + " regulator; check them with the analyze command (in Java: Margins.of)");
    }
    boolean recomputed = !Double.isNaN(design.poleError);
    if (recomputed) {
      warnings.addAll(verifier.warnings(reachedTargets));
    }
    IntFunction<Complex> outcome = recomputed ? verifier::achievedFor : goal.targets()::get;
    List<Complex> all = IntStream.range(0, starting.size()).mapToObj(outcome).toList();
    List<Complex> moved =
        IntStream.range(0, starting.size()).filter(i -> !goal.stays(i)).mapToObj(outcome).toList();
    return new ShiftSolution(
        design,
        problem.r,
        new ShiftSolution.Poles(starting, Spectrum.sorted(all), Spectrum.sorted(moved), skipped),
        candidate.method(),
        candidate.steps().get(),
        reachedTargets,
        List.copyOf(warnings));
  }
}
