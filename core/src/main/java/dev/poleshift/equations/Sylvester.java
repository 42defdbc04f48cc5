package dev.poleshift.equations;

import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.InvalidInputException;
import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.internal.lyapunov.LinearEquation;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;

/**
 * Solves Sylvester equations for an m by n matrix X, in O(m³ + n³) time.
 *
 * <p>Both methods throw {@link InvalidInputException} for wrong shapes or entries that are not
 * finite, and {@link NoSolutionException} if the equation is singular, or so nearly singular that X
 * cannot be determined to six digits.
 */
public final class Sylvester {
  private Sylvester() {}

  /** Solves AX + XB + C = 0. No eigenvalue of A may be the negative of an eigenvalue of B. */
  public static LinearResult continuous(Matrix a, Matrix b, Matrix c) {
    return solve(a, b, c, Domain.CONTINUOUS);
  }

  /** Solves AXB − X + C = 0. No eigenvalue of A may be the reciprocal of an eigenvalue of B. */
  public static LinearResult discrete(Matrix a, Matrix b, Matrix c) {
    return solve(a, b, c, Domain.DISCRETE);
  }

  private static LinearResult solve(Matrix a, Matrix b, Matrix c, Domain domain) {
    return new LinearResult(
        LinearEquation.sylvester(
            Inputs.readSquare("A", a),
            transposed(Inputs.readSquare("B", b)),
            Inputs.read("C", c, a.rows(), b.rows()),
            domain));
  }
}
