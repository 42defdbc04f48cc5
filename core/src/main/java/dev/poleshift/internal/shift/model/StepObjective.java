package dev.poleshift.internal.shift.model;

import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.lapack.Slice;

/** The cost of one of the weights that give two poles the same targets. The least cost wins. */
@FunctionalInterface
public interface StepObjective {
  /** Prefers the Q whose least eigenvalue is the largest. */
  StepObjective MOST_DEFINITE = (q, s, k, closedLoop) -> -Symmetric.eigenvalues(q)[0];

  double cost(Slice q, Slice s, Slice k, Slice closedLoop);
}
