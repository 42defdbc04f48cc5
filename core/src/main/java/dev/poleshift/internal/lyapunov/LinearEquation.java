package dev.poleshift.internal.lyapunov;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.gram;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.timesT;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Extended;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.schur.ComputedPoles;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.lapack.Slice;

/**
 * Solves the Sylvester or Lyapunov equation AX + XBᵀ + C = 0, or AXBᵀ − X + C = 0 in discrete time,
 * and checks the solution.
 */
public final class LinearEquation {
  /** A solution with a larger relative residual is rejected. */
  private static final double RESIDUAL_LIMIT = 1e-10;

  /**
   * A larger residual, relative to C alone, shows a loss of accuracy and starts iterative
   * refinement.
   */
  private static final double REFINE_ABOVE = 1e-12;

  /** A solution is rejected if its last correction has a larger relative size. */
  private static final double ERROR_LIMIT = 1e-4;

  private static final int MAX_REFINEMENTS = 8;

  /** A solution, or its factor, and its residual relative to the equation's terms. */
  public record Solved(Slice matrix, double residual) {}

  private final Slice a;
  private final Slice b;
  private final Slice c;
  private final Domain domain;

  private LinearEquation(Slice a, Slice b, Slice c, Domain domain) {
    this.a = a;
    this.b = b;
    this.c = c;
    this.domain = domain;
  }

  public static Solved sylvester(Slice a, Slice b, Slice c, Domain domain) {
    return new LinearEquation(a, b, c, domain)
        .solve(new SylvesterOperator(SchurPlant.of(a, domain), SchurPlant.of(b, domain), domain));
  }

  public static Solved lyapunov(Slice a, Slice q, Domain domain) {
    return new LinearEquation(a, a, q, domain).solve(SylvesterOperator.lyapunov(a, domain));
  }

  /** Returns a square F with X = FFᵀ for the Lyapunov equation with C = BBᵀ and a stable A. */
  public static Solved lyapunovFactor(Slice a, Slice b, Domain domain) {
    Slice inputs = b.cols() > b.rows() ? Symmetric.triangularFactor(b) : b;
    LinearEquation equation = new LinearEquation(a, a, gram(inputs), domain);
    return checked(equation.factor(inputs));
  }

  /** As {@link #lyapunovFactor}, for a stable T that is already in real Schur form. */
  public static Slice triangularFactor(Slice t, Slice b, Domain domain) {
    double scale = powerOfTwo(b.maxAbs());
    Slice inputs = scaled(1 / scale, b.cols() > b.rows() ? Symmetric.triangularFactor(b) : b);
    Slice factor = TriangularFactor.of(t, inputs, domain);
    LinearEquation equation = new LinearEquation(t, t, gram(inputs), domain);
    Slice x = gram(factor);
    return scaled(
        scale,
        checked(new Solved(factor, equation.relativeResidual(norm(equation.residual(x)), x)))
            .matrix);
  }

  private Solved factor(Slice inputs) {
    SchurPlant form = SchurPlant.of(a, inputs, domain, 0);
    ComputedPoles.requireStable(form, "A");
    Slice factor = times(form.u(), TriangularFactor.of(form.t(), form.b(), domain));
    factor.scale(form.inputScale());
    scaleRows(factor, form.balancing.scale);
    Slice x = gram(factor);
    return new Solved(factor, relativeResidual(norm(residual(x)), x));
  }

  private Solved solve(SylvesterOperator operator) {
    operator.requireNonsingular();
    Slice x = Failures.requireInRange(operator.solve(c));
    double error = norm(residual(x));
    // If X is much larger than C, even a computed residual of zero does not show that X is
    // accurate, so the rounding error of the residual is included.
    if (Math.max(
            error,
            Dense.EPS
                * operatorNorm(operator.left.frequencyScale(), operator.right.frequencyScale())
                * norm(x))
        > REFINE_ABOVE * norm(c)) {
      refine(operator, x);
      error = norm(residual(x));
    }
    return checked(new Solved(x, relativeResidual(error, x)));
  }

  private void refine(SylvesterOperator operator, Slice x) {
    double change = Double.POSITIVE_INFINITY;
    for (int step = 0; step < MAX_REFINEMENTS && change > REFINE_ABOVE; step++) {
      Extended left = Extended.of(a).times(x);
      Extended image =
          domain == Domain.DISCRETE
              ? left.times(transposed(b)).add(-1, Extended.of(x))
              : a == b ? left.addTranspose() : left.add(1, Extended.of(x).times(transposed(b)));
      Slice correction = operator.solve(image.add(1, Extended.of(c)).rounded());
      double previousChange = change;
      change = norm(correction) / norm(x);
      if (!(change < previousChange / 2)) {
        break;
      }
      addTo(x, 1, correction);
    }
    if (!(change <= ERROR_LIMIT)) {
      throw Failures.illConditioned(
          "the equation is too close to singular for double precision: the relative error of the"
              + " solution is about "
              + Text.magnitude(change)
              + (domain == Domain.CONTINUOUS
                  ? "; check for two eigenvalues whose sum is nearly 0"
                  : "; check for two eigenvalues whose product is nearly 1"));
    }
  }

  private Slice residual(Slice x) {
    Slice left = times(a, x);
    Slice image =
        domain == Domain.DISCRETE
            ? minus(timesT(left, b), x)
            : plus(left, a == b ? transposed(left) : timesT(x, b));
    addTo(image, 1, c);
    return image;
  }

  private double relativeResidual(double error, Slice x) {
    return error == 0 ? 0 : error / (operatorNorm(norm(a), norm(b)) * norm(x) + norm(c));
  }

  private double operatorNorm(double left, double right) {
    return domain == Domain.DISCRETE ? left * right + 1 : left + right;
  }

  private static Solved checked(Solved solved) {
    Failures.requireInRange(solved.matrix);
    if (!(solved.residual <= RESIDUAL_LIMIT)) {
      throw Failures.illConditioned(
          "the equation is too ill conditioned for double precision: the relative residual is "
              + Text.magnitude(solved.residual)
              + "; rescale the states");
    }
    return solved;
  }
}
