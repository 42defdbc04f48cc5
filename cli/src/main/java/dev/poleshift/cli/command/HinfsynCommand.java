package dev.poleshift.cli.command;

import dev.poleshift.StateSpace;
import dev.poleshift.analysis.Mode;
import dev.poleshift.cli.output.Console;
import dev.poleshift.cli.output.Outcome;
import dev.poleshift.cli.output.Show;
import dev.poleshift.cli.problem.Problem;
import dev.poleshift.cli.problem.Wanted;
import dev.poleshift.hinf.HInfinity;
import dev.poleshift.hinf.HInfinityResult;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "hinfsyn",
    description = {
      "Find an H-infinity controller u = K(s)y, for a given gamma or the least one.",
      "Reads A B C D nmeas ncon [gamma E]. Writes Ak Bk Ck Dk gamma."
    })
public final class HinfsynCommand extends ProblemCommand {
  @Option(
      names = "--tolerance",
      paramLabel = "e",
      description = "How close the search comes to the least gamma (default 1e-4).")
  @Nullable Double tolerance;

  @Override
  Wanted wanted() {
    return Wanted.of("A B C D nmeas ncon", "gamma E Ts");
  }

  @Override
  Outcome solve(Problem problem, Console console) {
    StateSpace plant = problem.plant();
    HInfinity synthesis =
        HInfinity.outputFeedback(plant, problem.count("nmeas"), problem.count("ncon"));
    Optional.ofNullable(tolerance).ifPresent(synthesis::tolerance);
    if (problem.has("gamma")) {
      synthesis.gamma(problem.scalar("gamma"));
    }
    HInfinityResult result = synthesis.solve();
    result.warnings().forEach(console::warn);
    StateSpace k = result.controller();
    console.figure("Plant", Show.plant(plant));
    console.figure("Design level", Show.number(result.level()));
    console.figure("Verified loop norm", Show.number(result.gamma()));
    console.poles(
        "Closed-loop poles", Mode.allOf(result.closedLoop()).stream().map(Mode::pole).toList(), 0);
    return new Outcome()
        .matrix("Ak", k::a)
        .matrix("Bk", k::b)
        .matrix("Ck", k::c)
        .matrix("Dk", k::d)
        .number("gamma", result.gamma());
  }
}
