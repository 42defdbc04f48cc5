package dev.poleshift.internal.shift;

import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.ShiftMethod;
import dev.poleshift.internal.shift.model.ShiftSolution;
import dev.poleshift.internal.shift.sequence.StepLog;
import dev.poleshift.internal.sweep.Moves;
import dev.poleshift.internal.verify.PoleCheck;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/** Lists the poles and the warnings of a finished design. */
final class ShiftReport {
  private ShiftReport() {}

  /**
   * Requires that {@code achieved} holds the poles of this candidate, unless they were not
   * recomputed.
   */
  static ShiftSolution of(
      ShiftPlan plan,
      Attempt.Candidate candidate,
      boolean reachedTargets,
      PoleCheck achieved,
      StepLog log) {
    Planner planner = plan.planner;
    Moves moves = planner.moves;
    Design design = candidate.design();
    List<String> warnings = new ArrayList<>();
    List<Complex> mirrored =
        IntStream.range(0, plan.states())
            .filter(plan::isMirrored)
            .mapToObj(planner.poles::get)
            .toList();
    if (!mirrored.isEmpty()) {
      warnings.add(
          "unstable poles without a target were moved to their mirror images, as any LQR would do: "
              + Text.modes(mirrored)
              + "; give them targets to put them elsewhere");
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
    if (!design.q.isSemidefinite()) {
      warnings.add(
          "Q is indefinite, so the closed loop may lack the gain and phase margins of an LQ"
              + " regulator; check them with the analyze command (in Java: Margins.of)");
    }
    if (!reachedTargets) {
      warnings.add(
          "the targets were not reached; the design has the nearest reachable poles that were"
              + " found, with a relative pole error of "
              + Text.magnitude(design.poleError)
              + "; check that they suit you");
    } else if (design.poleError > Tolerances.ACCURATE) {
      warnings.add(PoleCheck.warningMessage(design.poleError));
    }
    boolean recomputed = !Double.isNaN(design.poleError);
    if (recomputed) {
      warnings.addAll(achieved.clusterWarnings(planner.domain));
    }
    IntFunction<Complex> outcome = recomputed ? achieved::achievedFor : moves.targets::get;
    return new ShiftSolution(
        design,
        plan.problem.r,
        new ShiftSolution.Poles(
            planner.poles.sorted(),
            Spectrum.sorted(IntStream.range(0, plan.states()).mapToObj(outcome).toList()),
            Spectrum.sorted(Arrays.stream(plan.movingPoles()).mapToObj(outcome).toList()),
            skipped),
        candidate.method(),
        candidate.steps().get(),
        reachedTargets,
        List.copyOf(warnings));
  }
}
