package dev.poleshift.cli.command;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.cli.output.CommandResult;
import dev.poleshift.cli.output.Console;
import dev.poleshift.cli.output.DisplayText;
import dev.poleshift.cli.problem.InputVariables;
import dev.poleshift.cli.problem.Problem;
import dev.poleshift.cli.report.Chart;
import dev.poleshift.cli.report.Charts;
import dev.poleshift.cli.report.PoleMap;
import dev.poleshift.cli.report.Report;
import dev.poleshift.lqr.Lqr;
import dev.poleshift.lqr.LqrResult;
import dev.poleshift.shift.Region;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Computes the linear-quadratic regulator for given weights. */
@Command(
    name = "lqr",
    description = {
      "Find the linear-quadratic regulator (LQR) u = -Kx for given weights.",
      "Reads A B Q [R N E Ts]. Writes K S P residual."
    })
public final class LqrCommand extends ReportingCommand {
  @Option(
      names = "--decay",
      paramLabel = "a",
      description =
          "Prescribe a degree of stability: every closed-loop mode decays faster than exp(-at).")
  double decay;

  @Override
  InputVariables inputVariables() {
    return InputVariables.of("A B Q", "R N E Ts");
  }

  @Override
  CommandResult solve(Problem problem, Console console) {
    StateSpace plant = problem.plant();
    Lqr lqr = Lqr.of(plant, problem.matrix("Q")).decay(decay);
    problem.optional("R").ifPresent(lqr::r);
    problem.crossWeight(plant).ifPresent(lqr::n);
    LqrResult result = lqr.solve();
    result.warnings().forEach(console::warn);
    return summarize(plant, result.k(), result.s(), result.poles(), result.residual(), console)
        .report(
            () -> {
              PoleMap map =
                  PoleMap.ofPlant(plant, "open loop")
                      .poles("closed loop", Chart.Style.DOTS, result.poles());
              if (decay > 0) {
                map.requestedRegion(Region.stable().withDecay(decay));
              }
              if (problem.crossWeight(plant).isEmpty()) {
                map.bounds(
                    () -> problem.matrix("Q"),
                    problem.optional("R").orElse(Matrix.identity(plant.inputs())),
                    decay);
              }
              return Charts.responses(
                  new Report().add("the poles", map::chart), plant, result.k(), result.poles());
            });
  }

  static CommandResult summarize(
      StateSpace plant, Matrix k, Matrix s, List<Complex> poles, double residual, Console console) {
    console.field("Plant", DisplayText.plant(plant));
    console.scientific("Riccati residual", residual);
    console.poles("Closed-loop poles", poles, plant.sampleTime());
    console.matrix("S", s);
    console.matrix("K", k);
    return new CommandResult()
        .matrix("K", () -> k)
        .matrix("S", () -> s)
        .poles("P", poles)
        .number("residual", residual);
  }
}
