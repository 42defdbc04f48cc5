package dev.poleshift.cli.command;

import static java.util.Objects.requireNonNull;

import dev.poleshift.cli.files.Formats;
import dev.poleshift.cli.files.data.FileFault;
import dev.poleshift.cli.files.data.Limits;
import dev.poleshift.cli.files.data.Numbers;
import dev.poleshift.cli.files.data.SparseNumbers;
import dev.poleshift.cli.files.data.Value;
import dev.poleshift.cli.output.Show;
import dev.poleshift.cli.problem.UsageError;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
    name = "compare",
    description = {
      "Compare the variables that two result files share. Exits with 1 if any differs."
    })
public final class CompareCommand implements Callable<Integer> {
  /** These measure a program's own rounding, so two right answers do not share them. */
  private static final Set<String> EVIDENCE = Set.of("residual", "poleError", "forwardError");

  private static final int MAX_VARIABLES = 100_000;

  @ParentCommand CommandContext context;

  @Parameters(index = "0", paramLabel = "RESULT", description = "The file to judge.")
  Path result;

  @Parameters(index = "1", paramLabel = "REFERENCE", description = "The file to judge it by.")
  Path reference;

  @Option(
      names = "--rtol",
      paramLabel = "r",
      description = "Allowed difference, relative to a variable's largest entry (default 1e-8).")
  double rtol = 1e-8;

  @Option(
      names = "--atol",
      paramLabel = "a",
      description = "Allowed difference besides that (default 0).")
  double atol;

  @Override
  public Integer call() {
    if (!(rtol >= 0 && atol >= 0 && Double.isFinite(rtol + atol))) {
      throw new UsageError("--rtol and --atol must be finite and not negative");
    }
    Set<String> unusable = new HashSet<>();
    Map<String, Numbers> ours = variables(result, unusable);
    Map<String, Numbers> theirs = variables(reference, unusable);
    List<String> shared = ours.keySet().stream().filter(theirs::containsKey).toList();
    if (shared.isEmpty()) {
      throw new UsageError(result + " and " + reference + " have no numeric variable in common");
    }
    boolean onlyEvidence = EVIDENCE.containsAll(shared);
    int differing = 0;
    for (String name : shared) {
      Comparison row =
          Comparison.of(
              name, requireNonNull(ours.get(name)), requireNonNull(theirs.get(name)), rtol, atol);
      boolean judged = onlyEvidence || !EVIDENCE.contains(name);
      differing += judged && !row.agrees() ? 1 : 0;
      context
          .console()
          .figure(
              label(name),
              judged
                  ? String.format(
                          Locale.ROOT,
                          "%-8s %.1e  %s",
                          row.agrees() ? "agrees" : "DIFFERS",
                          row.error(),
                          row.note())
                      .strip()
                  : "not compared: it measures rounding");
    }
    for (String name :
        Stream.concat(ours.keySet().stream(), theirs.keySet().stream())
            .filter(name -> !shared.contains(name))
            .toList()) {
      differing += unusable.contains(name) ? 1 : 0;
      context
          .console()
          .figure(
              label(name),
              (unusable.contains(name) ? "DIFFERS  a matrix only in " : "only in ")
                  + (ours.containsKey(name) ? result : reference));
    }
    return differing == 0 ? ExitCodes.SUCCESS : ExitCodes.DIFFERENT;
  }

  private static String label(String name) {
    return name.isEmpty() ? "(the matrix)" : Show.name(name);
  }

  /** Returns a file's numeric variables, with a struct's fields as name.field. */
  static Map<String, Numbers> variables(Path file) {
    return variables(file, new HashSet<>());
  }

  private static Map<String, Numbers> variables(Path file, Set<String> unusable) {
    Map<String, Numbers> all = new LinkedHashMap<>();
    return UsageError.naming(
        file,
        () -> {
          gather("", Formats.read(file, name -> true), all, unusable, new AtomicInteger(), 0);
          return all;
        });
  }

  private static void gather(
      String prefix,
      Map<String, Value> variables,
      Map<String, Numbers> into,
      Set<String> unusable,
      AtomicInteger seen,
      int depth) {
    if (depth > Limits.MAX_DEPTH || seen.addAndGet(variables.size()) > MAX_VARIABLES) {
      throw new FileFault(
          "it is past the limit of "
              + Limits.MAX_DEPTH
              + " levels or "
              + MAX_VARIABLES
              + " variables; save only what is to be compared");
    }
    variables.forEach(
        (name, value) -> {
          if (value instanceof Value.Struct struct) {
            gather(prefix + name + ".", struct.fields().get(), into, unusable, seen, depth + 1);
          } else if (value instanceof SparseNumbers sparse) {
            into.put(prefix + name, sparse.dense());
          } else if (value instanceof Numbers numbers) {
            into.put(prefix + name, numbers);
          } else {
            unusable.add(prefix + name);
          }
        });
  }
}
