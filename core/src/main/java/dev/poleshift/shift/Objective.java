package dev.poleshift.shift;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.shift.model.StepObjective;

/**
 * Chooses among the weights that move two poles to the same targets (Di Ruscio and Balchen 1990).
 * The member with the least cost wins.
 *
 * <p>A member holds what one step adds, for the state Ex. For a plant of two states its matrices
 * are in the plant's coordinates; otherwise they are in an orthonormal basis of the two poles' left
 * invariant subspace, so only costs that no rotation changes have a meaning.
 */
@FunctionalInterface
public interface Objective {
  /** The least trace of S: the least expected cost from a random first state. */
  Objective LEAST_TRACE = member -> Dense.trace(Dense.copyOf(member.s()));

  /** The least Frobenius norm of K. */
  Objective LEAST_GAIN = member -> Dense.norm(Dense.copyOf(member.k()));

  /** The least Frobenius norm of the closed loop, which makes it the nearest to normal. */
  Objective LEAST_LOOP_NORM = member -> Dense.norm(Dense.copyOf(member.closedLoop()));

  /** The largest least eigenvalue of Q. */
  Objective MOST_DEFINITE = member -> member.cost(StepObjective.MOST_DEFINITE);

  /** Returns a member's cost. It is asked some dozens of times a step; NaN rules the member out. */
  double cost(Member member);
}
