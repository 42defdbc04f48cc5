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
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.schur.SchurPlant.Scaling;
import dev.poleshift.lapack.Slice;

/** The equation AX + XBᵀ + C = 0, or AXBᵀ − X + C = 0, solved and checked. */
public final class LinearEquation {
  /** A solution with a larger relative residual is refused. */
  private static final double RESIDUAL_LIMIT = 1e-10;

  /** A larger residual, relative to C alone, shows that digits were lost. */
  private static final double REFINE_ABOVE = 1e-12;

  /** A solution whose last correction is a larger fraction of it is refused. */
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
    SchurPlant form = new SchurPlant(a.rows(), domain);
    Solved solved = equation.factor(form, inputs, Scaling.BY_GROUPS);
    // Errors that are small in balanced units may be large in the caller's.
    return checked(
        solved.residual <= RESIDUAL_LIMIT
            ? solved
            : equation.factor(form, inputs, Scaling.AS_GIVEN));
  }

  /** As {@link #lyapunovFactor}, for a stable Schur form. */
  public static Slice triangularFactor(Slice t, Slice b, Domain domain) {
    double unit = powerOfTwo(b.maxAbs());
    Slice inputs = scaled(1 / unit, b.cols() > b.rows() ? Symmetric.triangularFactor(b) : b);
    Slice factor = TriangularFactor.of(t, inputs, domain);
    LinearEquation equation = new LinearEquation(t, t, gram(inputs), domain);
    Slice x = gram(factor);
    return scaled(
        unit, checked(new Solved(factor, equation.relative(norm(equation.residual(x)), x))).matrix);
  }

  private Solved factor(SchurPlant form, Slice inputs, Scaling units) {
    form.factor(a, inputs, units);
    Failures.requireStable("A", form.poles, form.norm(), domain);
    Slice factor = times(form.u(), TriangularFactor.of(form.t(), form.b(), domain));
    factor.scale(form.inputScale());
    scaleRows(factor, form.balancing.scale);
    Slice x = gram(factor);
    return new Solved(factor, relative(norm(residual(x)), x));
  }

  private Solved solve(SylvesterOperator operator) {
    operator.requireRegular();
    Slice x = Failures.requireInRange(operator.solve(c));
    double error = norm(residual(x));
    // A residual that rounds to zero proves nothing where X dwarfs C.
    if (Math.max(
            error,
            Dense.EPS
                * operatorNorm(operator.left.frequencyScale(), operator.right.frequencyScale())
                * norm(x))
        > REFINE_ABOVE * norm(c)) {
      refine(operator, x);
      error = norm(residual(x));
    }
    return checked(new Solved(x, relative(error, x)));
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
      double before = change;
      change = norm(correction) / norm(x);
      if (!(change < before / 2)) {
        break;
      }
      addTo(x, 1, correction);
    }
    if (!(change <= ERROR_LIMIT)) {
      throw Failures.illConditioned(
          "the equation is too near a singular one for double precision: the solution is uncertain"
              + " by "
              + Text.magnitude(change)
              + " of its size");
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

  private double relative(double error, Slice x) {
    return error == 0 ? 0 : error / (operatorNorm(norm(a), norm(b)) * norm(x) + norm(c));
  }

  private double operatorNorm(double left, double right) {
    return domain == Domain.DISCRETE ? left * right + 1 : left + right;
  }

  private static Solved checked(Solved solved) {
    Failures.requireInRange(solved.matrix);
    if (!(solved.residual <= RESIDUAL_LIMIT)) {
      throw Failures.illConditioned(
          "the equation is too ill conditioned for double precision: the residual would be "
              + Text.magnitude(solved.residual)
              + "; rescale the states");
    }
    return solved;
  }
}
