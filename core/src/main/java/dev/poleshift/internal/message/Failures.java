package dev.poleshift.internal.message;

import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.lapack.LapackException;
import dev.poleshift.lapack.Slice;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/** Creates the exceptions that several solvers share. */
public final class Failures {
  private Failures() {}

  public static NoSolutionException of(Reason reason, String message) {
    return new NoSolutionException(reason, message, null, List.of());
  }

  public static NoSolutionException at(Reason reason, Complex mode, String message) {
    return new NoSolutionException(
        reason, message, mode.imag() < 0 ? mode.conj() : mode, List.of());
  }

  public static NoSolutionException illConditioned(String message) {
    return of(Reason.ILL_CONDITIONED, message);
  }

  /** Returns an intermediate or final result unchanged, or throws if it has overflowed. */
  public static Slice requireInRange(Slice result) {
    if (!Double.isFinite(result.maxAbs())) {
      throw illConditioned(
          "the result overflows double precision; rescale the states, the inputs or time");
    }
    return result;
  }

  public static NoSolutionException from(LapackException cause) {
    NoSolutionException failure =
        illConditioned(
            "the problem is too ill conditioned for LAPACK: "
                + cause.getMessage()
                + "; rescale the states, the inputs or time");
    failure.initCause(cause);
    return failure;
  }

  /** Throws if the current thread was interrupted. The interrupt flag stays set for the caller. */
  public static void stopIfInterrupted() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the thread was interrupted");
    }
  }

  /**
   * Returns the refusal of a matrix that has to be stable. {@code boundary} names the stability
   * boundary if the pole is on it.
   */
  public static NoSolutionException notStable(
      String name, Complex pole, @Nullable String boundary) {
    return at(
        Reason.UNSTABLE,
        pole,
        name
            + " is not stable: it has a pole at "
            + Text.mode(pole)
            + (boundary == null ? "" : ", on " + boundary)
            + "; this calculation needs a stable system, so move that pole by feedback first");
  }

  /**
   * Runs a solver. If it works on the dual plant, its exceptions are restated for the original
   * plant, so that an uncontrollable mode is reported as unobservable.
   */
  public static <T> T onPlantOrDual(boolean dual, Supplier<T> solver) {
    try {
      return solver.get();
    } catch (NoSolutionException failure) {
      if (!dual) {
        throw failure;
      }
      Complex mode = failure.mode().orElse(null);
      NoSolutionException translated =
          failure.reason() == Reason.UNCONTROLLABLE && mode != null
              ? unobservable(mode)
              : new NoSolutionException(
                  failure.reason(),
                  "for the dual plant (A', C'), whose inputs are the outputs of the given plant: "
                      + failure.getMessage(),
                  mode,
                  failure.nearest());
      translated.initCause(failure);
      throw translated;
    }
  }

  public static NoSolutionException uncontrollable(Complex mode, String advice) {
    return at(
        Reason.UNCONTROLLABLE,
        mode,
        "the mode at "
            + Text.mode(mode)
            + " is uncontrollable: no input acts on it, so it cannot be moved; "
            + advice);
  }

  public static NoSolutionException unobservable(Complex mode) {
    return at(
        Reason.UNOBSERVABLE,
        mode,
        "the mode at "
            + Text.mode(mode)
            + " is unobservable: it appears in no output, so it cannot be moved; leave it where it"
            + " is, or add a sensor that measures it");
  }
}
