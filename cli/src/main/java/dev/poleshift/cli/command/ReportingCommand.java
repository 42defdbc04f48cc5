package dev.poleshift.cli.command;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that can also write a page to look at. */
abstract class ReportingCommand extends ProblemCommand {
  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Write a page with charts and the evidence. It works offline.")
  @Nullable Path report;

  @Override
  @Nullable Path reportPath() {
    return report;
  }
}
