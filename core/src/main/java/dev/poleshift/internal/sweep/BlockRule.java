package dev.poleshift.internal.sweep;

/** Chooses the feedback that moves one block. */
@FunctionalInterface
public interface BlockRule {
  /** Fills {@code block.gain}; leaving it zero keeps the block's poles. */
  void move(Block block);
}
