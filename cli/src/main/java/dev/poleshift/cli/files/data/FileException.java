package dev.poleshift.cli.files.data;

/** A file cannot be read or written. The code that catches this adds the file name. */
public final class FileException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Returns the exception for an incomplete or corrupt file, with advice for the user. */
  public static FileException damaged(String detail) {
    return new FileException(damageMessage(detail));
  }

  /** As {@link #damaged(String)}, with the failure that revealed the damage. */
  public static FileException damaged(String detail, Throwable cause) {
    return new FileException(damageMessage(detail), cause);
  }

  public FileException(String message) {
    super(message);
  }

  public FileException(String message, Throwable cause) {
    super(message, cause);
  }

  private static String damageMessage(String detail) {
    return "the file is truncated or damaged (" + detail + "); save or copy it again";
  }
}
