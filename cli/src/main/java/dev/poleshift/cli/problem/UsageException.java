package dev.poleshift.cli.problem;

import dev.poleshift.cli.files.data.FileException;
import java.util.function.Supplier;

/** Invalid usage or input (exit code 2). The message is printed as it is. */
public final class UsageException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public UsageException(String message) {
    super(message);
  }

  UsageException(String message, Throwable cause) {
    super(message, cause);
  }

  /** Runs an operation on a file, and adds the file name to the message if it fails. */
  public static <T> T withFileName(Object file, Supplier<T> work) {
    try {
      return work.get();
    } catch (FileException failure) {
      throw new UsageException(file + ": " + failure.getMessage(), failure);
    }
  }
}
