package dev.poleshift.cli.files.data;

/** A file cannot be used. Whoever catches this adds the file's name to the message. */
public final class FileException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public FileException(String message) {
    super(message);
  }

  public FileException(String message, Throwable cause) {
    super(message, cause);
  }
}
