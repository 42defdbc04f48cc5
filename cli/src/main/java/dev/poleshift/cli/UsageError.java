package dev.poleshift.cli;

import dev.poleshift.cli.files.FileFault;
import java.util.function.Supplier;

/** Invalid usage or input: exit code 2. The message is complete. */
final class UsageError extends RuntimeException {
  private static final long serialVersionUID = 1L;

  UsageError(String message) {
    super(message);
  }

  UsageError(String message, Throwable cause) {
    super(message, cause);
  }

  /** Does some work on a file, and puts the file's name before any fault. */
  static <T> T naming(Object file, Supplier<T> work) {
    try {
      return work.get();
    } catch (FileFault fault) {
      throw new UsageError(file + ": " + fault.getMessage(), fault);
    }
  }
}
