package dev.poleshift.internal.shift.sequence;

/**
 * Stops a sweep at the last step in its log. The solver then tries another method or reports the
 * failure.
 */
public final class StepFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /**
   * True if the target is outside the block's reachable region, and false if the block is
   * numerically uncontrollable.
   */
  public final boolean outOfRegion;

  StepFailure(boolean outOfRegion) {
    super(null, null, false, false);
    this.outOfRegion = outOfRegion;
  }
}
