package dev.poleshift.cli;

import dev.poleshift.Lapack;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParentCommand;

@Command(name = "info", description = "Show the version and the LAPACK in use.")
final class InfoCommand implements Runnable {
  @ParentCommand Main main;

  @Override
  public void run() {

    Console console = main.console;
    console.figure("poleshift", Main.version());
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
