package dev.poleshift.cli.command;

import dev.poleshift.StateSpace;
import dev.poleshift.analysis.Mode;
import dev.poleshift.analysis.Norm;
import dev.poleshift.analysis.NormResult;
import dev.poleshift.cli.output.CommandResult;
import dev.poleshift.cli.output.Console;
import dev.poleshift.cli.output.DisplayText;
import dev.poleshift.cli.problem.InputVariables;
import dev.poleshift.cli.problem.Problem;
import dev.poleshift.cli.report.Charts;
import dev.poleshift.cli.report.PoleMap;
import dev.poleshift.cli.report.Report;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "norm",
    description = {
      "Find the H-infinity and H2 norms of a plant.",
      "Reads A B C [D E Ts]. Writes hinf frequency h2."
    })
public final class NormCommand extends ReportingCommand {
  @Option(
      names = "--linf",
      description =
          "Write linf, the peak gain of a plant that need not be stable, instead of hinf.")
  boolean linf;

  @Option(
      names = "--method",
      paramLabel = "m",
      description = "One of climbing (the default), two_step and bisection.")
  Norm.Method method = Norm.Method.CLIMBING;

  @Option(
      names = "--tolerance",
      paramLabel = "e",
      description = "The relative width of the bracket (default 1e-10).")
  @Nullable Double tolerance;

  @Option(
      names = "--band",
      arity = "2",
      paramLabel = "w",
      description = "Seek the peak only between two frequencies, in rad/s.")
  double @Nullable [] band;

  @Override
  InputVariables inputVariables() {
    return InputVariables.of("A B C", "D E Ts");
  }

  @Override
  CommandResult solve(Problem problem, Console console) {
    StateSpace plant = problem.plant();
    Norm norm = Norm.of(plant).method(method);
    Optional.ofNullable(tolerance).ifPresent(norm::tolerance);
    Optional.ofNullable(band)
        .ifPresent(ends -> norm.between(ends[ends.length - 2], ends[ends.length - 1]));
    NormResult peak = linf ? norm.lInfinity() : norm.hInfinity();
    double h2 = norm.h2();
    if (!linf && Double.isInfinite(peak.value())) {
      console.warn(
          "the plant is not stable, so its norms are infinite; --linf gives its peak gain");
    }
    console.field("Plant", DisplayText.plant(plant));
    console.field(linf ? "L-infinity norm" : "H-infinity norm", DisplayText.precise(peak.value()));
    console.field("Certified below", DisplayText.precise(peak.upperBound()));
    console.field("Peak frequency, rad/s", DisplayText.number(peak.frequency()));
    console.field("H2 norm", DisplayText.precise(h2));
    return new CommandResult()
        .report(
            () ->
                Charts.responses(
                    new Report().add("the poles", PoleMap.ofPlant(plant, "poles")::chart),
                    plant,
                    null,
                    Mode.allOf(plant).stream().map(Mode::pole).toList()))
        .number(linf ? "linf" : "hinf", peak.value())
        .number("frequency", peak.frequency())
        .number("h2", h2);
  }
}
