package dev.poleshift.cli.problem;

import dev.poleshift.cli.files.data.FileException;
import java.util.function.Supplier;

/** Invalid usage or input: exit code 2. The message is complete. */
public final class UsageException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public UsageException(String message) {
    super(message);
  }

  UsageException(String message, Throwable cause) {
    super(message, cause);
  }

  /** Does some work on a file, and puts the file's name before any fault. */
  public static <T> T withFileName(Object file, Supplier<T> work) {
    try {
      return work.get();
    } catch (FileException failure) {
      throw new UsageException(file + ": " + failure.getMessage(), failure);
    }
  }
}
