package dev.poleshift.cli.command;

import dev.poleshift.StateSpace;
import dev.poleshift.cli.output.CommandResult;
import dev.poleshift.cli.output.Console;
import dev.poleshift.cli.problem.InputVariables;
import dev.poleshift.cli.problem.Problem;
import dev.poleshift.equations.Riccati;
import dev.poleshift.equations.RiccatiResult;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "riccati",
    description = {
      "Solve an algebraic Riccati equation; Q and R need only be symmetric.",
      "Reads A B Q [R N E Ts]. Writes K S P residual."
    })
public final class RiccatiCommand extends ProblemCommand {
  @Option(
      names = "--method",
      paramLabel = "m",
      description = "One of automatic (the default), doubling, schur and qz.")
  Riccati.Method method = Riccati.Method.AUTOMATIC;

  @Option(
      names = "--decay",
      paramLabel = "a",
      description = "Make every pole decay faster than exp(-at).")
  double decay;

  @Option(names = "--estimate", description = "Also write condition and forwardError.")
  boolean estimate;

  @Override
  InputVariables inputVariables() {
    return InputVariables.of("A B Q", "R N E Ts");
  }

  @Override
  CommandResult solve(Problem problem, Console console) {
    StateSpace plant = problem.plant();
    Riccati riccati =
        Riccati.of(plant, problem.matrix("Q")).method(method).decay(decay).estimateError(estimate);
    problem.optional("R").ifPresent(riccati::r);
    problem.crossWeight(plant).ifPresent(riccati::n);
    RiccatiResult result = riccati.solve();
    result.warnings().forEach(console::warn);
    CommandResult commandResult =
        LqrCommand.summarize(
            plant, result.k(), result.s(), result.poles(), result.residual(), console);
    if (estimate) {
      console.scientific("Condition number", result.condition().orElseThrow());
      console.scientific("Forward error", result.forwardError().orElseThrow());
      commandResult
          .number("condition", result.condition().orElseThrow())
          .number("forwardError", result.forwardError().orElseThrow());
    }
    return commandResult;
  }
}
