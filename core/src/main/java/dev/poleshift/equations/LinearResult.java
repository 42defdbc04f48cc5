package dev.poleshift.equations;

import static dev.poleshift.internal.dense.Dense.toMatrix;

import dev.poleshift.Matrix;
import dev.poleshift.internal.lyapunov.LinearEquation;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.lapack.Slice;

/** The solution of a Sylvester or Lyapunov equation, with its residual. */
public final class LinearResult {
  private final Matrix matrix;
  private final double residual;

  LinearResult(Slice matrix, double residual) {
    this.matrix = toMatrix(matrix);
    this.residual = residual;
  }

  LinearResult(LinearEquation.Solved solved) {
    this(solved.matrix(), solved.residual());
  }

  /** Returns X, or its triangular factor if a factor was requested. */
  public Matrix matrix() {
    return matrix;
  }

  /**
   * Returns the relative residual: the size of the residual divided by the size of the equation's
   * terms, with the states scaled so that their units play no part.
   */
  public double residual() {
    return residual;
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Solution of a linear matrix equation")
        .matrix("matrix", matrix)
        .magnitude("residual", residual)
        .toString();
  }
}
