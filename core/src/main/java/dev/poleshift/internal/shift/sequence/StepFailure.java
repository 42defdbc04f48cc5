package dev.poleshift.internal.shift.sequence;

/** Ends a sweep at the last step in its log. The solver turns it into a retry or a refusal. */
public final class StepFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** True if the target is outside the block's region; false if the inputs have lost their hold. */
  public final boolean outOfRegion;

  StepFailure(boolean outOfRegion) {
    super(null, null, false, false);
    this.outOfRegion = outOfRegion;
  }
}
