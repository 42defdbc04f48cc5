package dev.poleshift.lapack;

/** A LAPACK routine returned a nonzero {@code info}. Its operands may be partly overwritten. */
public final class LapackException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What a nonzero {@code info} meant. Later releases may add kinds. */
  public enum Kind {
    /** A pivot is exactly zero. */
    SINGULAR,
    /** A leading minor is not positive. */
    NOT_POSITIVE_DEFINITE,
    /** An iteration reached its cap. */
    NO_CONVERGENCE,
    /** Eigenvalues are too close to be swapped or separated. */
    CLOSE_EIGENVALUES,
    /** The routine rejected an argument that the bridge let through: a fault in the bridge. */
    ILLEGAL_ARGUMENT
  }

  private final String routine;
  private final int info;
  private final Kind kind;

  private LapackException(String routine, int info, Kind kind) {
    super(routine + " failed with info = " + info + ": " + kind);
    this.routine = routine;
    this.info = info;
    this.kind = kind;
  }

  static void check(String routine, int info, Kind ifPositive) {
    if (info != 0) {
      throw new LapackException(routine, info, info > 0 ? ifPositive : Kind.ILLEGAL_ARGUMENT);
    }
  }

  /** For a routine that has no failure of its own. */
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
