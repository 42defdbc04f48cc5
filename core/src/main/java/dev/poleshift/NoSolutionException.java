package dev.poleshift;

import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * A valid problem has no solution, or none that double precision can deliver. The message names the
 * mode or the assumption, and what would help.
 */
public final class NoSolutionException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Why there is no solution. Later releases may add reasons. */
  public enum Reason {
    /** No input reaches a mode that has to move. */
    UNCONTROLLABLE,
    /** No output sees a mode that has to move. */
    UNOBSERVABLE,
    /** The job needs a stable system, and a mode is not stable. */
    UNSTABLE,
    /** Two modes make a linear equation singular. */
    SINGULAR,
    /** A mode lies on the stability boundary, and nothing moves it. */
    BOUNDARY_MODE,
    /** It is proved that no solution exists. */
    UNREACHABLE,
    /** A search ended without a solution. One may still exist. */
    NOT_FOUND,
    /** The answer did not pass its check: the problem is too sensitive for double precision. */
    ILL_CONDITIONED
  }

  private final Reason reason;
  private final @Nullable Complex mode;
  private final Complex[] nearest;

  /** Makes the failure; {@code mode} is null where no one mode is at fault. */
  public NoSolutionException(
      Reason reason, String message, @Nullable Complex mode, List<Complex> nearest) {
    super(message);
    this.reason = reason;
    this.mode = mode;
    this.nearest = nearest.toArray(new Complex[0]);
  }

  /** Returns why there is no solution. */
  public Reason reason() {
    return reason;
  }

  /** Returns the pole at fault; of a conjugate pair, the one above the real axis. */
  public Optional<Complex> mode() {
    return Optional.ofNullable(mode);
  }

  /** Returns the reachable targets nearest to those that were refused; empty if there are none. */
  public List<Complex> nearest() {
    return List.of(nearest);
  }
}
