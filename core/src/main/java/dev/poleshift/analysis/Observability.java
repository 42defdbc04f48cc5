package dev.poleshift.analysis;

import dev.poleshift.InvalidInputException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Inputs;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/** Which modes of a plant the outputs see. It is the {@link Controllability} of the dual plant. */
public final class Observability {
  private final Controllability dual;

  private Observability(Controllability dual) {
    this.dual = dual;
  }

  /**
   * Analyses a plant.
   *
   * @throws InvalidInputException for entries that are not finite, or a singular E
   */
  public static Observability of(StateSpace plant) {
    return new Observability(Controllability.of(Inputs.dual(plant)));
  }

  /** Tells whether the outputs see every mode. */
  public boolean isObservable() {
    return dual.isControllable();
  }

  /** Tells whether they see every mode that is not stable. */
  public boolean isDetectable() {
    return dual.isStabilizable();
  }

  /** Returns the poles that no output sees, by falling real part. */
  public List<Complex> unobservableModes() {
    return dual.uncontrollableModes();
  }

  /** Returns those of them that are not stable beyond rounding. */
  public List<Complex> undetectableModes() {
    return dual.unstabilizableModes();
  }

  /** Returns all poles, by falling real part. */
  public List<Complex> poles() {
    return dual.poles();
  }

  /**
   * Returns how strongly the outputs see each of {@link #poles}; see {@link Controllability#reach}.
   */
  public List<Double> reach() {
    return dual.reach();
  }

  /** Returns the order of the observable part. */
  public int order() {
    return dual.order();
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Observability (" + Text.count(poles().size(), "state") + ")")
        .line("observable", isObservable() ? "yes" : "no")
        .line("order of the observable part", Integer.toString(order()))
        .poles("poles", poles())
        .toString();
  }
}
