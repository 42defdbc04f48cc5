package dev.poleshift.cli.command;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.cli.output.Console;
import dev.poleshift.cli.output.Outcome;
import dev.poleshift.cli.output.Show;
import dev.poleshift.cli.problem.Problem;
import dev.poleshift.cli.problem.Wanted;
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

@Command(
    name = "lqr",
    description = {
      "Find the optimal regulator u = -Kx for given weights.",
      "Reads A B Q [R N E Ts]. Writes K S P residual."
    })
public final class LqrCommand extends ReportingCommand {
  @Option(
      names = "--decay",
      paramLabel = "a",
      description = "Make every pole decay faster than exp(-at).")
  double decay;

  @Override
  Wanted wanted() {
    return Wanted.of("A B Q", "R N E Ts");
  }

  @Override
  Outcome solve(Problem problem, Console console) {
    StateSpace plant = problem.plant();
    Lqr lqr = Lqr.of(plant, problem.matrix("Q")).decay(decay);
    problem.optional("R").ifPresent(lqr::r);
    problem.cross(plant).ifPresent(lqr::n);
    LqrResult result = lqr.solve();
    result.warnings().forEach(console::warn);
    return summarize(plant, result.k(), result.s(), result.poles(), result.residual(), console)
        .report(
            () -> {
              PoleMap map =
                  PoleMap.ofPlant(plant, "before").poles("after", Chart.Style.DOTS, result.poles());
              if (decay > 0) {
                map.asked(Region.stable().withDecay(decay));
              }
              if (problem.cross(plant).isEmpty()) {
                map.bounds(
                    () -> problem.matrix("Q"),
                    problem.optional("R").orElse(Matrix.identity(plant.inputs())),
                    decay);
              }
              return Charts.responses(
                  new Report().add("the poles", map::chart), plant, result.k(), result.poles());
            });
  }

  static Outcome summarize(
      StateSpace plant, Matrix k, Matrix s, List<Complex> poles, double residual, Console console) {
    console.figure("Plant", Show.plant(plant));
    console.error("Riccati residual", residual);
    console.poles("Closed-loop poles", poles, plant.sampleTime());
    console.matrix("S", s);
    console.matrix("K", k);
    return new Outcome()
        .matrix("K", () -> k)
        .matrix("S", () -> s)
        .poles("P", poles)
        .number("residual", residual);
  }
}
