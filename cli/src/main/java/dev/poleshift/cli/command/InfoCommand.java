package dev.poleshift.cli.command;

import dev.poleshift.Lapack;
import dev.poleshift.cli.output.Console;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParentCommand;

@Command(name = "info", description = "Show the version and the LAPACK in use.")
public final class InfoCommand implements Runnable {
  @ParentCommand CommandContext context;

  @Override
  public void run() {
    Console console = context.console();
    console.figure("poleshift", Version.number());
    console.figure(
        "Java",
        Runtime.version()
            + ", "
            + System.getProperty("os.name")
            + " "
            + System.getProperty("os.arch"));
    console.figure("Heap limit", (Runtime.getRuntime().maxMemory() >> 20) + " MB");
    console.figure("LAPACK", Lapack.description());
    console.figure(
        "Threads",
        Lapack.threads().isPresent()
            ? Integer.toString(Lapack.threads().getAsInt())
            : "set by the library");
  }
}
