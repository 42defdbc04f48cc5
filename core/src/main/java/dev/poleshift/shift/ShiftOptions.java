package dev.poleshift.shift;

import dev.poleshift.Progress;
import dev.poleshift.internal.shift.model.StepObjective;
import dev.poleshift.internal.verify.PoleCheck;
import org.jspecify.annotations.Nullable;

/** The settings of a {@link PoleShift}. */
final class ShiftOptions {
  boolean skipWeak;
  boolean checkPoles = true;
  boolean indefinite;
  boolean acceptNearest;
  double tolerance = PoleCheck.DEFAULT_TOLERANCE;

  /** Null for the least trace, which has a closed form. */
  @Nullable StepObjective objective;

  Progress progress = (stage, fraction) -> {};

  ShiftOptions copy() {
    ShiftOptions copy = new ShiftOptions();
    copy.skipWeak = skipWeak;
    copy.checkPoles = checkPoles;
    copy.indefinite = indefinite;
    copy.acceptNearest = acceptNearest;
    copy.tolerance = tolerance;
    copy.objective = objective;
    copy.progress = progress;
    return copy;
  }

  ShiftOptions withoutSkipping() {
    ShiftOptions copy = copy();
    copy.skipWeak = false;
    return copy;
  }
}
