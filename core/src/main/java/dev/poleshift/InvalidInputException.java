package dev.poleshift;

/**
 * Thrown when an argument violates a solver's preconditions. The message names the argument and the
 * cause.
 */
public final class InvalidInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;
  private final String argument;

  /** Creates the exception. {@code message} is a whole sentence that names {@code argument}. */
  public InvalidInputException(String argument, String message) {
    super(message);
    this.argument = argument;
  }

  /** Returns the argument's name as the equations write it, such as {@code A} or {@code R}. */
  public String argument() {
    return argument;
  }
}
