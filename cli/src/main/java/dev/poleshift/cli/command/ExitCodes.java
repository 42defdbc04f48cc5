package dev.poleshift.cli.command;

/** The exit codes of the program. Scripts depend on these values. */
public final class ExitCodes {
  static final int SUCCESS = 0;

  /** {@code compare} found a difference. */
  static final int DIFFERENT = 1;

  /** The usage or the input is invalid. */
  public static final int INVALID_INPUT = 2;

  /** The problem is valid, but has no solution that double precision can deliver. */
  public static final int NO_SOLUTION = 3;

  /** The program itself has a bug. */
  public static final int INTERNAL_ERROR = 70;

  private ExitCodes() {}
}
