package dev.poleshift;

import dev.poleshift.lapack.Backend;
import java.util.Locale;
import java.util.OptionalInt;

/**
 * The BLAS and LAPACK that this JVM uses. They are chosen once, at the first call: a library that
 * the user names, the bundled OpenBLAS, the system's LAPACK, or else Java.
 *
 * <p>The system property {@code poleshift.lapack}, or the environment variable {@code
 * POLESHIFT_LAPACK}, holds a library's path or one of {@code bundled}, {@code system} and {@code
 * java}. {@code poleshift.threads} or {@code POLESHIFT_THREADS} sets the first thread count.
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
   * Only the bundled library obeys; for another native one this logs a warning.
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
