package dev.poleshift.internal.shift.model;

import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.lapack.Slice;

/**
 * A cost function that selects among the weights Q that move two poles to the same targets. The
 * weight with the least cost is chosen.
 */
@FunctionalInterface
public interface StepObjective {
  /** Prefers the Q whose smallest eigenvalue is the largest. */
  StepObjective MOST_DEFINITE = (q, s, k, closedLoop) -> -Symmetric.eigenvalues(q)[0];

  double cost(Slice q, Slice s, Slice k, Slice closedLoop);
}
