package dev.poleshift.equations;

import static dev.poleshift.internal.dense.Dense.toMatrix;

import dev.poleshift.Matrix;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.riccati.RiccatiSolver;
import java.util.List;
import java.util.OptionalDouble;
import org.apache.commons.numbers.complex.Complex;

/** The stabilizing solution of a Riccati equation, and the evidence that it is right. */
public final class RiccatiResult {
  private final RiccatiSolver.Solution solution;
  private final OptionalDouble condition;
  private final OptionalDouble forwardError;

  RiccatiResult(
      RiccatiSolver.Solution solution, OptionalDouble condition, OptionalDouble forwardError) {
    this.solution = solution;
    this.condition = condition;
    this.forwardError = forwardError;
  }

  /** Returns S, exactly symmetric. */
  public Matrix s() {
    return toMatrix(solution.s());
  }

  /** Returns the gain K of u = −Kx. */
  public Matrix k() {
    return toMatrix(solution.k());
  }

  /**
   * Returns the poles of A − BK, by falling real part. For a large plant they may be computed at
   * their first use.
   */
  public List<Complex> poles() {
    return solution.poles();
  }

  /** Returns the norm of the residual over the norms of the equation's terms, in balanced units. */
  public double residual() {
    return solution.residual();
  }

  /** Returns the method whose solution was refined; never {@link Riccati.Method#AUTOMATIC}. */
  public Riccati.Method method() {
    return solution.start() == RiccatiSolver.Start.WARM
        ? Riccati.Method.WARM_START
        : Riccati.Method.valueOf(solution.start().name());
  }

  /**
   * Returns a first-order bound of ‖δS‖/‖S‖ over the relative size of changes in the data, if
   * {@link Riccati#estimateError} was on.
   */
  public OptionalDouble condition() {
    return condition;
  }

  /**
   * Returns an estimate of ‖S − exact‖/‖S‖ for the data as they were given, if {@link
   * Riccati#estimateError} was on.
   */
  public OptionalDouble forwardError() {
    return forwardError;
  }

  /** Returns what a designer should know about this result, for a person to read. */
  public List<String> warnings() {
    return solution.warnings();
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Stabilizing Riccati solution", solution.k().cols(), solution.k().rows())
        .matrix("S", s())
        .matrix("K", k())
        .line("method", method().name())
        .magnitude("residual", residual())
        .magnitude("condition number", condition)
        .magnitude("forward error", forwardError)
        .warnings(warnings())
        .toString();
  }
}
