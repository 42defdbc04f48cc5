package dev.poleshift.cli.command;

import dev.poleshift.Matrix;
import dev.poleshift.SparseMatrix;
import dev.poleshift.StateSpace;
import dev.poleshift.cli.output.Console;
import dev.poleshift.cli.output.Outcome;
import dev.poleshift.cli.problem.Problem;
import dev.poleshift.cli.report.Chart;
import dev.poleshift.cli.report.PoleMap;
import dev.poleshift.cli.report.Report;
import dev.poleshift.shift.LowRankResult;
import dev.poleshift.shift.LowRankShift;
import dev.poleshift.shift.Region;
import java.util.Optional;

/** The path of {@code shift --low-rank} for a large sparse plant. */
final class SparseShift {
  /** From this order on, a search is faster than a Schur form. */
  static final int LEAST_ORDER = 2000;

  private SparseShift() {}

  static LowRankShift start(Problem problem) {
    SparseMatrix a = problem.sparse("A");
    Matrix b = problem.inputs(a.rows());
    LowRankShift shift =
        problem.has("E") ? LowRankShift.of(a, b, problem.sparse("E")) : LowRankShift.of(a, b);
    problem.optional("R").ifPresent(shift::r);
    return shift.sampleTime(problem.sampleTime());
  }

  static Outcome summarize(
      LowRankResult design, double sampleTime, Optional<Region> region, Console console) {
    design.warnings().forEach(console::warn);
    console.figure("Plant", design.k().cols() + " states, sparse");
    console.figure("Searched", design.searched().toString());
    console.figure(
        "Poles moved",
        design.movedPoles().size() + " of the " + design.startingPoles().size() + " found");
    console.error("Subspace residual", design.subspaceResidual());
    console.error("Riccati residual", design.residual());
    console.error("Pole error", design.poleError());
    console.poles("Moved poles", design.movedPoles(), sampleTime);
    console.line("Poles outside the searched area were not looked at; --near adds places.");
    PoleMap map =
        new PoleMap(
                StateSpace.of(Matrix.zeros(0, 0), Matrix.zeros(0, 0)).withSampleTime(sampleTime))
            .poles("found", Chart.Style.CROSSES, design.startingPoles())
            .poles("moved", Chart.Style.DOTS, design.movedPoles());
    region.ifPresent(map::asked);
    return new Outcome()
        .report(() -> new Report().add("the poles", map::chart))
        .matrix("Qfactor", design::qFactor)
        .matrix("R", design::r)
        .matrix("K", design::k)
        .matrix("Sfactor", design::sFactor)
        .poles("P", design.movedPoles())
        .number("residual", design.residual())
        .number("poleError", design.poleError());
  }
}
