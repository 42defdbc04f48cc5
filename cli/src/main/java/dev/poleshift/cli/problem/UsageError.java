package dev.poleshift.cli.problem;

import dev.poleshift.cli.files.data.FileFault;
import java.util.function.Supplier;

/** Invalid usage or input: exit code 2. The message is complete. */
public final class UsageError extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public UsageError(String message) {
    super(message);
  }

  UsageError(String message, Throwable cause) {
    super(message, cause);
  }

  /** Does some work on a file, and puts the file's name before any fault. */
  public static <T> T naming(Object file, Supplier<T> work) {
    try {
      return work.get();
    } catch (FileFault fault) {
      throw new UsageError(file + ": " + fault.getMessage(), fault);
    }
  }
}
