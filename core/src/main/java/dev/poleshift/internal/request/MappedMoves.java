package dev.poleshift.internal.request;

import dev.poleshift.InvalidInputException;
import dev.poleshift.internal.message.Text;
import java.util.function.UnaryOperator;
import org.apache.commons.numbers.complex.Complex;

/**
 * A request in which a function maps each pole to its target. The function is called only once for
 * each conjugate pair.
 */
public record MappedMoves(UnaryOperator<Complex> rule) implements PoleRequest {
  private static final String NAME = "the rule's result";

  @Override
  public void plan(Planner planner) {
    for (int i = 0; i < planner.poles.size(); i++) {
      Complex pole = planner.poles.get(i);
      if (pole.imag() < 0) {
        continue;
      }
      Complex target = rule.apply(pole);
      if (target == null
          || !target.isFinite()
          || (pole.imag() == 0 && !AllTargets.isReal(target.real(), target.imag()))) {
        throw new InvalidInputException(
            "rule",
            "rule maps the pole at "
                + Text.mode(pole)
                + " to "
                + (target == null ? "null" : Text.value(target))
                + ", but a target must be finite, and real for a real pole");
      }
      if (!target.equals(pole)) {
        planner.requireAllowed(NAME, target.real(), target.imag());
        planner.move(i, pole.imag() == 0 ? Complex.ofCartesian(target.real(), 0) : target);
      }
    }
  }
}
