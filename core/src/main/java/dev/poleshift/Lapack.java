package dev.poleshift;

import dev.poleshift.lapack.Backend;
import java.util.Locale;
import java.util.OptionalInt;

/**
 * The BLAS and LAPACK implementation that this JVM uses. It is chosen once, at the first call, in
 * this order: a library that the user names, the bundled OpenBLAS, the system's LAPACK, and a pure
 * Java implementation.
 *
 * <p>The system property {@code poleshift.lapack}, or the environment variable {@code
 * POLESHIFT_LAPACK}, holds a library's path or one of {@code bundled}, {@code system} and {@code
 * java}. {@code poleshift.threads} or {@code POLESHIFT_THREADS} sets the initial number of threads.
 */
public final class Lapack {
  private Lapack() {}

  /** Returns where the routines come from, for a person to read. */
  public static String description() {
    return Backend.current().kind().name().toLowerCase(Locale.ROOT)
        + ": "
        + Backend.current().library();
  }

  /** Tells whether the routines are native. Those in Java are many times slower. */
  public static boolean isNative() {
    return Backend.current().kind() != Backend.Kind.JAVA;
  }

  /** Returns how many threads a solver may use; empty where the library alone decides. */
  public static OptionalInt threads() {
    return Backend.current().threads();
  }

  /**
   * Sets how many threads a solver may use, for the whole process. Call it while no solver runs.
   * The setting affects only the bundled library. With another native library, this method logs a
   * warning.
   *
   * @throws InvalidInputException if the count is not positive
   */
  public static void setThreads(int count) {
    if (count < 1) {
      throw new InvalidInputException("count", "count is " + count + " but must be positive");
    }
    Backend.current().setThreads(count);
  }
}
