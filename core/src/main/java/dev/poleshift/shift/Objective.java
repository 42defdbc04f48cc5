package dev.poleshift.shift;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.shift.model.StepObjective;

/**
 * Chooses among the weights that move two poles to the same targets (Di Ruscio and Balchen 1990).
 * The member with the smallest cost is chosen.
 *
 * <p>A member holds what one step adds, for the state Ex. For a plant of two states its matrices
 * are in the plant's coordinates; otherwise they are in an orthonormal basis of the two poles' left
 * invariant subspace, so a cost must be invariant under orthogonal transformations.
 */
@FunctionalInterface
public interface Objective {
  /**
   * Minimizes the trace of S, which is the expected cost from a random initial state with unit
   * covariance.
   */
  Objective LEAST_TRACE = member -> Dense.trace(Dense.copyOf(member.s()));

  /** Minimizes the Frobenius norm of K. */
  Objective LEAST_GAIN = member -> Dense.norm(Dense.copyOf(member.k()));

  /**
   * Minimizes the Frobenius norm of the closed-loop matrix, and thus its departure from normality.
   */
  Objective LEAST_LOOP_NORM = member -> Dense.norm(Dense.copyOf(member.closedLoop()));

  /** Maximizes the smallest eigenvalue of Q. */
  Objective MOST_DEFINITE = member -> member.cost(StepObjective.MOST_DEFINITE);

  /**
   * Returns a member's cost. It is called a few dozen times in each step. A cost of NaN excludes
   * the member.
   */
  double cost(Member member);
}
