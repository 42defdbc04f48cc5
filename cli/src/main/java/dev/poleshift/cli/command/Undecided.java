package dev.poleshift.cli.command;

import dev.poleshift.NoSolutionException;
import dev.poleshift.cli.output.Console;
import java.util.Optional;
import java.util.function.Supplier;

/** Lets a command with several results go on when double precision cannot decide one of them. */
final class Undecided {
  private Undecided() {}

  /** Runs one analysis. If double precision cannot decide it, this warns and returns nothing. */
  static <T> Optional<T> leaveOut(String subject, Console console, Supplier<T> analysis) {
    try {
      return Optional.of(analysis.get());
    } catch (NoSolutionException refusal) {
      if (refusal.reason() != NoSolutionException.Reason.ILL_CONDITIONED) {
        throw refusal;
      }
      console.warn(
          "the result leaves out what double precision cannot decide, namely "
              + subject
              + ": "
              + refusal.getMessage());
      return Optional.empty();
    }
  }
}
