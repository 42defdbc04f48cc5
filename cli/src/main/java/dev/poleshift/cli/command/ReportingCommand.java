package dev.poleshift.cli.command;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that can also write an HTML report. */
abstract class ReportingCommand extends ProblemCommand {
  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description =
          "Write an HTML report with charts and the summary. It needs no network connection.")
  @Nullable Path report;

  @Override
  @Nullable Path reportPath() {
    return report;
  }
}
