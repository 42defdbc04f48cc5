package dev.poleshift.internal.sweep;

/** Computes the feedback that moves the poles of one diagonal block. */
@FunctionalInterface
public interface BlockRule {
  /** Sets {@code block.gain}. A gain of zero leaves the poles of the block unchanged. */
  void move(Block block);

  /**
   * Tells whether the rule uses the metric or the directions of a block, which take extra work for
   * a large plant.
   *
   * @param orthogonal whether the Schur basis is orthogonal in the original coordinates, so that
   *     the metric is the identity
   */
  default boolean needsDirections(boolean orthogonal) {
    return false;
  }
}
