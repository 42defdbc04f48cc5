package dev.poleshift.internal.riccati;

import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import org.apache.commons.numbers.complex.Complex;

/**
 * How a refusal speaks of the caller's problem, which may be the dual of the one that is solved, or
 * have its poles moved by a decay rate.
 *
 * @param period the sample time, or 0
 */
public record OriginalProblem(boolean estimator, double decay, double period) {
  public static final OriginalProblem REGULATOR = new OriginalProblem(false, 0, 0);
  public static final OriginalProblem ESTIMATOR = new OriginalProblem(true, 0, 0);

  /** Returns the caller's pole for one of the solved problem. */
  public Complex pole(Complex solved) {
    return period == 0 ? solved.subtract(decay) : solved.multiply(Math.exp(-decay * period));
  }

  String boundary(Domain domain) {
    return decay == 0 ? domain.boundary() : "the edge of the asked decay rate";
  }

  String notStabilizable(Complex mode) {
    String at = "the mode at " + Text.mode(mode);
    return estimator
        ? "(A, C) is not detectable: " + at + " is not stable, and no output sees it; add a sensor"
        : decay == 0
            ? "(A, B) is not stabilizable: "
                + at
                + " is not stable and is uncontrollable; add an input that reaches it"
            : "(A, B) is not stabilizable to the asked decay rate: "
                + at
                + " is too slow and is uncontrollable; ask for less, or add an input";
  }

  String unweightedBoundaryMode(Complex mode, Domain domain) {
    return "there is no stabilizing solution: the mode at "
        + Text.mode(mode)
        + " lies on "
        + boundary(domain)
        + (estimator
            ? ", and no noise drives it; add noise to it"
            : ", and Q does not weight it; give it some weight");
  }
}
