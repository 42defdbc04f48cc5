package dev.poleshift.internal.riccati;

import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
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

  /** Returns the refusal for an uncontrollable mode that is not stable. */
  NoSolutionException notStabilizable(UncontrollableMode found, double frequencyScale) {
    Complex mode = pole(found.value().multiply(frequencyScale));
    String fault =
        "the mode at "
            + Text.mode(mode)
            + (decay == 0 ? " is not stable" : " decays too slowly")
            + (estimator ? " and is unobservable" : " and is uncontrollable");
    String conclusion =
        estimator
            ? "(A, C) is not detectable: "
            : "(A, B) is not stabilizable"
                + (decay == 0 ? ": " : " with the requested decay rate: ");
    return found.refusal(
        estimator ? Reason.UNOBSERVABLE : Reason.UNCONTROLLABLE,
        mode,
        found.decided() ? conclusion + fault : fault,
        estimator
            ? "add a sensor that measures it"
            : (decay == 0 ? "" : "give a smaller --decay (in Java: decay(rate)), or ")
                + "add an input that acts on it");
  }

  /** Returns the refusal for a mode on the stability boundary that the cost does not see. */
  NoSolutionException unweighted(UncontrollableMode found, double frequencyScale, Domain domain) {
    Complex mode = pole(found.value().multiply(frequencyScale));
    return found.refusal(
        Reason.BOUNDARY_MODE,
        mode,
        (found.decided() ? "there is no stabilizing solution: " : "")
            + "the mode at "
            + Text.mode(mode)
            + " lies on "
            + boundary(domain)
            + (estimator
                ? ", and the process noise does not excite it"
                : ", and Q does not weight it"),
        estimator
            ? "add process noise that does"
            : "change Q so that this mode appears in the cost");
  }
}
