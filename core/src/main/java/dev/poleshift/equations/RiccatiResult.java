package dev.poleshift.equations;

import static dev.poleshift.internal.dense.Dense.toMatrix;

import dev.poleshift.Matrix;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.riccati.RiccatiSolver;
import java.util.List;
import java.util.OptionalDouble;
import org.apache.commons.numbers.complex.Complex;

/** The stabilizing solution of a CARE or DARE, with its gain and residual. */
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

  /**
   * Returns the relative residual: the norm of the residual divided by the norms of the equation's
   * terms, after balancing.
   */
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
   * Returns the condition number: a first-order bound on ‖δS‖/‖S‖ divided by the relative change in
   * the data. It is empty unless {@link Riccati#estimateError} was on.
   */
  public OptionalDouble condition() {
    return condition;
  }

  /**
   * Returns an estimate of the relative error ‖S − exact‖/‖S‖, taking the data as exact. It is
   * empty unless {@link Riccati#estimateError} was on.
   */
  public OptionalDouble forwardError() {
    return forwardError;
  }

  /** Returns warnings about this result, for a person to read. */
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
