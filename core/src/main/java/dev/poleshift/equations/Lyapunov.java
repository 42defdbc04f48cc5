package dev.poleshift.equations;

import dev.poleshift.InvalidInputException;
import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.lyapunov.LinearEquation;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;

/**
 * Solves continuous and discrete Lyapunov equations. The O(n³) cost is less than that of two real
 * Schur forms. The error of each solution is estimated in extended precision.
 *
 * <p>Every method throws {@link InvalidInputException} for wrong shapes, entries that are not
 * finite or a Q that is not symmetric. It throws {@link NoSolutionException} if the equation is
 * singular or nearly so, or if a factor is asked for and A is not stable.
 */
public final class Lyapunov {
  private Lyapunov() {}

  /** Solves AX + XAᵀ + Q = 0. X is exactly symmetric. No two eigenvalues of A may add up to 0. */
  public static LinearResult continuous(Matrix a, Matrix q) {
    return solve(a, q, Domain.CONTINUOUS);
  }

  /**
   * Solves AXAᵀ − X + Q = 0. X is exactly symmetric. No two eigenvalues of A may have the product
   * 1.
   */
  public static LinearResult discrete(Matrix a, Matrix q) {
    return solve(a, q, Domain.DISCRETE);
  }

  /**
   * Finds the lower triangular L with X = LLᵀ and AX + XAᵀ + BBᵀ = 0. X is not formed first, so its
   * small singular values stay accurate.
   */
  public static LinearResult continuousFactor(Matrix a, Matrix b) {
    return factor(a, b, Domain.CONTINUOUS);
  }

  /** Finds the lower triangular L with X = LLᵀ and AXAᵀ − X + BBᵀ = 0. */
  public static LinearResult discreteFactor(Matrix a, Matrix b) {
    return factor(a, b, Domain.DISCRETE);
  }

  private static LinearResult solve(Matrix a, Matrix q, Domain domain) {
    return new LinearResult(
        LinearEquation.lyapunov(
            Inputs.readSquare("A", a), Inputs.readSymmetric("Q", q, a.rows()), domain));
  }

  private static LinearResult factor(Matrix a, Matrix b, Domain domain) {
    LinearEquation.Solved solved =
        LinearEquation.lyapunovFactor(
            Inputs.readSquare("A", a), Inputs.read("B", b, a.rows(), b.cols()), domain);
    return new LinearResult(Symmetric.triangularFactor(solved.matrix()), solved.residual());
  }
}
