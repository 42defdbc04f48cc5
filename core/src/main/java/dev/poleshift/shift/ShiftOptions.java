package dev.poleshift.shift;

import dev.poleshift.Progress;
import dev.poleshift.internal.poles.PoleCheck;

/** The settings of a {@link PoleShift}. */
final class ShiftOptions {
  boolean skipWeak;
  boolean checkPoles = true;
  double tolerance = PoleCheck.DEFAULT_TOLERANCE;
  Progress progress = (stage, fraction) -> {};
}
