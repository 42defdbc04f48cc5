package dev.poleshift.cli;

import dev.poleshift.cli.files.Formats;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gathers a command's variables from its files. */
final class ProblemLoader {
  private ProblemLoader() {}

  static Path pathOf(String argument) {
    return Path.of(argument);
  }

  static Problem load(List<String> arguments, Wanted wanted, Console console) {
    Map<String, Problem.Found> found = new HashMap<>();
    for (String file : arguments) {
      UsageError.naming(file, () -> Formats.read(pathOf(file), wanted::reads))
          .forEach(
              (name, value) -> {
                if (found.put(name, new Problem.Found(file, value)) != null) {
                  throw new UsageError(file + ": " + name + " is also in an earlier file");
                }
              });
    }
    return new Problem(found, String.join(", ", arguments));
  }
}
