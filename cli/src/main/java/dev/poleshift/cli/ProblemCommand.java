package dev.poleshift.cli;

import dev.poleshift.InvalidInputException;
import dev.poleshift.cli.files.FileFault;
import dev.poleshift.cli.files.ResultFile;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** A command that reads a problem from files, solves it, prints a summary and writes a result. */
abstract class ProblemCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Parameters(arity = "1..*", paramLabel = "PROBLEM", description = "Files with named matrices.")
  List<String> files;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "RESULT",
      description = "Write the result's variables to this .mat file.")
  @Nullable Path output;

  abstract Wanted wanted();

  /** Prints the summary, and returns the result's variables. */
  abstract Outcome solve(Problem problem, Console console);

  @Override
  public Integer call() {
    Path target = output;
    ResultFile file =
        target == null
            ? null
            : UsageError.naming(
                target,
                () -> {
                  ResultFile.formatOf(target);
                  return besideInputs(target);
                });
    Problem problem = ProblemLoader.load(files, wanted(), main.console);
    Outcome outcome;
    try {
      outcome = solve(problem, main.console);
    } catch (InvalidInputException e) {
      throw problem.fault(e);
    }
    if (target != null && file != null) {
      UsageError.naming(
              target, () -> file.draft(ResultFile.formatOf(target).apply(outcome.variables())))
          .publish();
      main.console.line("Wrote " + String.join(", ", outcome.names()) + " to " + target);
    }
    return 0;
  }

  private ResultFile besideInputs(Path target) {
    ResultFile file = new ResultFile(target);
    if (files.stream().map(ProblemLoader::pathOf).anyMatch(file::isSameAs)) {
      throw new FileFault("it is also an input, which would be lost; choose another name");
    }
    return file;
  }
}
