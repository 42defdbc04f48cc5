package dev.poleshift.cli.command;

import dev.poleshift.InvalidInputException;
import dev.poleshift.cli.files.ResultFile;
import dev.poleshift.cli.files.data.FileFault;
import dev.poleshift.cli.output.Console;
import dev.poleshift.cli.output.Outcome;
import dev.poleshift.cli.problem.Problem;
import dev.poleshift.cli.problem.ProblemLoader;
import dev.poleshift.cli.problem.UsageError;
import dev.poleshift.cli.problem.Wanted;
import dev.poleshift.cli.report.Report;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/** A command that reads a problem from files, solves it, prints a summary and writes a result. */
abstract class ProblemCommand implements Callable<Integer> {
  @ParentCommand CommandContext context;

  @Parameters(
      arity = "1..*",
      paramLabel = "PROBLEM",
      description = "Files with named matrices, or NAME=FILE for one matrix, or NAME=NUMBER.")
  List<String> files;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "RESULT",
      description = "Write the result's variables to this .mat, .m or .json file.")
  @Nullable Path output;

  abstract Wanted wanted();

  /** Prints the summary, and returns the result's variables. */
  abstract Outcome solve(Problem problem, Console console);

  @Nullable Path reportPath() {
    return null;
  }

  @Spec CommandSpec spec;

  @Override
  public Integer call() {
    Path target = output;
    Path page = reportPath();
    Console console = context.console();
    ResultFile file =
        target == null
            ? null
            : UsageError.naming(
                target,
                () -> {
                  ResultFile.formatOf(target);
                  return besideInputs(target);
                });
    ResultFile pageFile = page == null ? null : UsageError.naming(page, () -> besideInputs(page));
    if (page != null && !page.toString().toLowerCase(Locale.ROOT).matches("(?s).*\\.html?")) {
      throw new UsageError(page + ": a report's name must end in .html");
    }
    Problem problem = ProblemLoader.load(files, wanted(), console);
    Outcome outcome;
    try {
      outcome = solve(problem, console);
    } catch (InvalidInputException e) {
      throw problem.fault(e);
    }
    // Both files are whole before either replaces an old one.
    ResultFile.Draft result =
        target == null || file == null
            ? null
            : UsageError.naming(
                target, () -> file.draft(ResultFile.formatOf(target).apply(outcome.variables())));
    if (page != null && pageFile != null) {
      Report report = outcome.report();
      String title = "poleshift " + spec.name() + " " + String.join(" ", files);
      UsageError.naming(
              page,
              () ->
                  pageFile.draft(
                      out -> report.write(title, console.figures(), console.warnings(), out)))
          .publish();
      console.line("Wrote the report to " + page);
    }
    if (result != null) {
      result.publish();
      console.line("Wrote " + String.join(", ", outcome.names()) + " to " + target);
    }
    return ExitCodes.SUCCESS;
  }

  private ResultFile besideInputs(Path target) {
    ResultFile file = new ResultFile(target);
    if (files.stream().map(ProblemLoader::pathOf).anyMatch(file::isSameAs)) {
      throw new FileFault("it is also an input, which would be lost; choose another name");
    }
    return file;
  }
}
