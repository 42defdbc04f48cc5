package dev.poleshift.internal.request;

/** A caller's wish for the poles. */
@FunctionalInterface
public interface PoleRequest {
  /** Fills in the planner's moves, in which every pole stays so far. */
  void plan(Planner planner);

  /** Tells whether the request that was just planned gave every pole a target. */
  default boolean namesAll(Planner planner) {
    return planner.moves.count() == planner.poles.size();
  }
}
