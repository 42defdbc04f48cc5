package dev.poleshift.lapack;

/** A LAPACK routine returned a nonzero {@code info}. Its operands may be partly overwritten. */
public final class LapackException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What a nonzero {@code info} meant. Later releases may add kinds. */
  public enum Kind {
    /** A pivot is exactly zero. */
    SINGULAR,
    /** A leading principal minor is not positive. */
    NOT_POSITIVE_DEFINITE,
    /** An iteration did not converge within its iteration limit. */
    NO_CONVERGENCE,
    /** Eigenvalues are too close to be swapped or separated. */
    CLOSE_EIGENVALUES,
    /** The routine rejected an argument that passed this module's checks. That is a bug here. */
    ILLEGAL_ARGUMENT
  }

  private final String routine;
  private final int info;
  private final Kind kind;

  private LapackException(String routine, int info, Kind kind) {
    super("the LAPACK routine " + routine + " failed with info = " + info + ": " + describe(kind));
    this.routine = routine;
    this.info = info;
    this.kind = kind;
  }

  private static String describe(Kind kind) {
    return switch (kind) {
      case SINGULAR -> "the matrix is singular";
      case NOT_POSITIVE_DEFINITE -> "the matrix is not positive definite";
      case NO_CONVERGENCE -> "the iteration did not converge";
      case CLOSE_EIGENVALUES -> "two eigenvalues are too close to be reordered";
      case ILLEGAL_ARGUMENT -> "an argument is illegal; please report this as a bug in poleshift";
    };
  }

  static void check(String routine, int info, Kind ifPositive) {
    if (info != 0) {
      throw new LapackException(routine, info, info > 0 ? ifPositive : Kind.ILLEGAL_ARGUMENT);
    }
  }

  /** Checks a routine that can fail only because of an illegal argument. */
  static void check(String routine, int info) {
    check(routine, info, Kind.ILLEGAL_ARGUMENT);
  }

  /** Returns the routine's name, such as {@code dgetrf}. */
  public String routine() {
    return routine;
  }

  /** Returns {@code info} as LAPACK defines it for the routine. */
  public int info() {
    return info;
  }

  /** Returns what {@link #info()} means. */
  public Kind kind() {
    return kind;
  }
}
