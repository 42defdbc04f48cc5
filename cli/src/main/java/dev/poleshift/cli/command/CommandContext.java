package dev.poleshift.cli.command;

import dev.poleshift.cli.output.Console;

/** What a command needs from the program that runs it. */
public interface CommandContext {
  /** Returns the console for the summary and the warnings. */
  Console console();
}
