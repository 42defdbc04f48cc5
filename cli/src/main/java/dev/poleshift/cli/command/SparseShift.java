package dev.poleshift.cli.command;

import dev.poleshift.Matrix;
import dev.poleshift.SparseMatrix;
import dev.poleshift.StateSpace;
import dev.poleshift.cli.output.CommandResult;
import dev.poleshift.cli.output.Console;
import dev.poleshift.cli.problem.Problem;
import dev.poleshift.cli.report.Chart;
import dev.poleshift.cli.report.PoleMap;
import dev.poleshift.cli.report.Report;
import dev.poleshift.shift.LowRankResult;
import dev.poleshift.shift.LowRankShift;
import dev.poleshift.shift.Region;
import java.util.Optional;

/** Sets up and summarizes {@code shift --low-rank} for a large sparse plant. */
final class SparseShift {
  /** From this order on, a Krylov search is faster than computing the real Schur form. */
  static final int MIN_ORDER = 2000;

  private SparseShift() {}

  static LowRankShift configure(Problem problem) {
    SparseMatrix a = problem.sparse("A");
    Matrix b = problem.inputMatrix(a.rows());
    LowRankShift shift =
        problem.has("E") ? LowRankShift.of(a, b, problem.sparse("E")) : LowRankShift.of(a, b);
    problem.optional("R").ifPresent(shift::r);
    return shift.sampleTime(problem.sampleTime());
  }

  static CommandResult summarize(
      LowRankResult design, double sampleTime, Optional<Region> region, Console console) {
    design.warnings().forEach(console::warn);
    console.field("Plant", design.k().cols() + " states, sparse");
    console.field("Area searched for poles", design.searched().toString());
    console.field(
        "Poles moved",
        design.movedPoles().size() + " of the " + design.startingPoles().size() + " found");
    console.scientific("Subspace residual", design.subspaceResidual());
    console.scientific("Riccati residual", design.residual());
    console.scientific("Pole error", design.poleError());
    console.poles("Moved poles", design.movedPoles(), sampleTime);
    console.line(
        "Poles outside the searched area were not checked. Use --near to search near other"
            + " frequencies.");
    PoleMap map =
        new PoleMap(
                StateSpace.of(Matrix.zeros(0, 0), Matrix.zeros(0, 0)).withSampleTime(sampleTime))
            .poles("open loop (found)", Chart.Style.CROSSES, design.startingPoles())
            .poles("closed loop (moved)", Chart.Style.DOTS, design.movedPoles());
    region.ifPresent(map::requestedRegion);
    return new CommandResult()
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
