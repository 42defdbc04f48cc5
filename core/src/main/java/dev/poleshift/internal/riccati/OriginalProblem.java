package dev.poleshift.internal.riccati;

import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import org.apache.commons.numbers.complex.Complex;

/**
 * Describes the problem as the user posed it, so that results and messages refer to that problem.
 * The equation that is solved may be its dual, or may have its poles shifted by a decay rate.
 *
 * @param period the sample time, or 0 in continuous time
 */
public record OriginalProblem(boolean estimator, double decay, double period) {
  public static final OriginalProblem REGULATOR = new OriginalProblem(false, 0, 0);
  public static final OriginalProblem ESTIMATOR = new OriginalProblem(true, 0, 0);

  /** Maps a pole of the solved problem back to the original problem. */
  public Complex pole(Complex solved) {
    return period == 0 ? solved.subtract(decay) : solved.multiply(Math.exp(-decay * period));
  }

  String boundary(Domain domain) {
    return decay == 0 ? domain.boundary() : "the boundary set by the requested decay rate";
  }

  /** Returns the advice for an equation that is close to having no stabilizing solution. */
  String illConditioningAdvice() {
    return estimator
        ? "check for a mode that is nearly unobservable or has almost no process noise"
        : "check for a mode that is nearly uncontrollable or has almost no weight in Q";
  }

  String notStabilizable(Complex mode) {
    String at = "the mode at " + Text.mode(mode);
    return estimator
        ? "(A, C) is not detectable: "
            + at
            + " is not stable and is unobservable; add a sensor that measures it"
        : decay == 0
            ? "(A, B) is not stabilizable: "
                + at
                + " is not stable and is uncontrollable; add an input that acts on it"
            : "(A, B) is not stabilizable with the requested decay rate: "
                + at
                + " decays too slowly and is uncontrollable; give a smaller --decay (in Java:"
                + " decay(rate)), or add an input that acts on it";
  }

  String unweightedBoundaryMode(Complex mode, Domain domain) {
    return "there is no stabilizing solution: the mode at "
        + Text.mode(mode)
        + " lies on "
        + boundary(domain)
        + (estimator
            ? ", and the process noise does not excite it; add process noise that does"
            : ", and Q does not weight it; change Q so that this mode appears in the cost");
  }
}
