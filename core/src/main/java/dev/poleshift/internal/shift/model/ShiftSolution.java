package dev.poleshift.internal.shift.model;

import dev.poleshift.lapack.Slice;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/**
 * A checked design, with all that its result reports. Lists of poles are sorted by falling real
 * part.
 */
public record ShiftSolution(
    Design design,
    Slice r,
    Poles poles,
    ShiftMethod method,
    List<Step> steps,
    boolean reachedTargets,
    List<String> warnings) {
  /**
   * The poles before the shift, all poles after it, those that moved, and those that were skipped.
   */
  public record Poles(
      List<Complex> starting, List<Complex> all, List<Complex> moved, List<Complex> skipped) {}
}
