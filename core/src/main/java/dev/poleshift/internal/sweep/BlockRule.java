package dev.poleshift.internal.sweep;

/** Chooses the feedback that moves one block. */
@FunctionalInterface
public interface BlockRule {
  /** Fills {@code block.gain}; leaving it zero keeps the block's poles. */
  void move(Block block);

  /**
   * Tells whether the rule reads a block's metric or directions, which on a large plant cost extra.
   *
   * @param orthogonal whether the Schur basis is orthogonal in the caller's coordinates, so that
   *     the metric is I anyway
   */
  default boolean needsDirections(boolean orthogonal) {
    return false;
  }
}
