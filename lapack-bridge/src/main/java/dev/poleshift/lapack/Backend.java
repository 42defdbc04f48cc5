package dev.poleshift.lapack;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.lapack.LAPACK;
import java.lang.System.Logger.Level;
import java.util.OptionalInt;

/**
 * The BLAS and LAPACK that this JVM uses, chosen once, at the first call.
 *
 * <p>The settings that choose them are described at {@code dev.poleshift.Lapack}.
 */
public final class Backend {
  /** Where the routines come from. Later releases may add kinds. */
  public enum Kind {
    /** A library that the user named. */
    NAMED,
    /** The OpenBLAS that ships with poleshift. */
    BUNDLED,
    /** The operating system's LAPACK. */
    SYSTEM,
    /** LAPACK translated to Java: always there, and many times slower. */
    JAVA
  }

  static final System.Logger LOG = System.getLogger("dev.poleshift.lapack");

  /** Class initialization makes every caller wait until the backend is loaded and warmed up. */
  private static final class Chosen {
    static final Backend BACKEND = BackendLoader.load();
  }

  private final Kind kind;
  private final String library;
  private final Netlib netlib;

  Backend(Kind kind, String library, Netlib netlib) {
    this.kind = kind;
    this.library = library;
    this.netlib = netlib;
  }

  /** Returns the backend, loading it if this is the first call. */
  public static Backend current() {
    return Chosen.BACKEND;
  }

  /** Returns where the routines come from. */
  public Kind kind() {
    return kind;
  }

  /** Returns the library's name or path, for a person to read. */
  public String library() {
    return library;
  }

  /** Returns how many threads a call may use; empty where the library alone decides. */
  public OptionalInt threads() {
    return switch (kind) {
      case BUNDLED -> OptionalInt.of(BundledOpenBlas.threads());
      case JAVA -> OptionalInt.of(1);
      case NAMED, SYSTEM -> OptionalInt.empty();
    };
  }

  /**
   * Sets how many threads a call may use, for the whole process. Call it while no solver runs. Only
   * the bundled library obeys; for another native one this logs a warning.
   *
   * @throws IllegalArgumentException if {@code count} is below 1
   */
  public void setThreads(int count) {
    Arguments.require(count >= 1, "count of threads must be at least 1");
    if (kind == Kind.BUNDLED) {
      BundledOpenBlas.setThreads(count);
    } else if (kind != Kind.JAVA) {
      LOG.log(
          Level.WARNING,
          "cannot set the thread count of "
              + library
              + "; use its own variable, such as OPENBLAS_NUM_THREADS or MKL_NUM_THREADS");
    }
  }

  static BLAS blas() {
    return current().netlib.blas();
  }

  static LAPACK lapack() {
    return current().netlib.lapack();
  }
}
