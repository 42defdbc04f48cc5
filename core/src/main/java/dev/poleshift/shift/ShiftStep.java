package dev.poleshift.shift;

import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.shift.model.Step;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/** One step of a sequential design: it moved one real pole, or two poles together. */
public final class ShiftStep {
  private final List<Complex> from;
  private final List<Complex> to;
  private final double controllability;
  private final double gainGrowth;

  ShiftStep(Step step) {
    from = step.from();
    to = step.to();
    controllability = step.controllability();
    gainGrowth = step.gainGrowth();
  }

  /** Returns the poles that moved. */
  public List<Complex> from() {
    return from;
  }

  /** Returns their targets. */
  public List<Complex> to() {
    return to;
  }

  /**
   * Returns the controllability measure of the poles at this step, relative to the largest column
   * of B, after balancing.
   */
  public double reach() {
    return controllability;
  }

  /**
   * Returns ‖B‖‖k‖ divided by the size of the plant's poles, for the step's gain k. Errors in the
   * poles grow about as its square.
   */
  public double gainGrowth() {
    return gainGrowth;
  }

  @Override
  public String toString() {
    return Text.modes(from) + " -> " + Text.modes(to);
  }
}
