package dev.poleshift.analysis;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.InvalidInputException;
import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.riccati.OriginalProblem;
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.internal.riccati.RiccatiSolver;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Where the poles of a continuous LQ regulator lie, from its weights (Di Ruscio 1992). With H =
 * BR⁻¹Bᵀ and a degree of stability α, every pole s = x + iy obeys
 *
 * <pre>  |y| ≤ β,    r₁ ≤ |s + α| ≤ r₂,    leftmost ≤ x ≤ rightmost ≤ −α</pre>
 *
 * <p>β, r₁ and r₂ need Q ≻ 0 or H ≻ 0; where both hold, the tighter bound is given, and where
 * neither does, an empty one: infinity or zero. It costs O(n³) time.
 */
public final class PoleBounds {
  /** Products that differ by less than this fraction of their factors commute. */
  private static final double COMMUTING = 1e-12;

  /** A weight with a smaller reciprocal condition number counts as singular. */
  private static final double SINGULAR = 1e-12;

  private final double decay;
  private double imaginary = Double.POSITIVE_INFINITY;
  private double inner;
  private double outer = Double.POSITIVE_INFINITY;
  private double leftmost = Double.NEGATIVE_INFINITY;
  private double rightmost;
  private OptionalDouble meanRadius = OptionalDouble.empty();
  private final @Nullable List<Complex> exact;

  private PoleBounds(RiccatiProblem problem, double decay) {
    this.decay = decay;
    RiccatiProblem shifted = problem.withStabilityDegree(new OriginalProblem(false, decay, 0));
    RiccatiProblem.Reduced data = shifted.reduced();
    Slice s =
        problem.plant().transposedETimes(problem.plant().timesE(RiccatiSolver.solve(shifted).s()));
    narrow(transposed(data.a()), data.q(), data.g());
    narrow(data.a(), data.g(), data.q());
    Slice factor = factorOf(s);
    if (factor != null) {
      Slice weight = data.q().copy();
      Blas.dtrsmLeft(Op.N, factor, weight);
      Blas.dtrsmRight(Op.T, factor, weight);
      double[] values =
          Symmetric.eigenvalues(plus(weight, tTimes(factor, times(data.g(), factor))));
      leftmost = -values[values.length - 1] / 2;
      rightmost = Math.min(0, -values[0] / 2);
    }
    leftmost = Math.max(leftmost, -outer);
    rightmost =
        Math.min(
            rightmost,
            inner > imaginary ? -Math.sqrt(inner - imaginary) * Math.sqrt(inner + imaginary) : 0);
    exact =
        commutes(data.q(), data.a()) || commutes(data.g(), transposed(data.a()))
            ? Spectrum.sorted(
                Spectrum.of(plus(times(data.a(), data.a()), times(data.g(), data.q())))
                    .toList()
                    .stream()
                    .map(z -> z.sqrt().negate().subtract(decay))
                    .toList())
            : null;
  }

  /**
   * Finds the bounds for the regulator with these weights and this degree of stability α ≥ 0.
   *
   * @throws InvalidInputException for a discrete plant, weights that are not symmetric, or an R
   *     that is not positive definite
   * @throws NoSolutionException if there is no such regulator
   */
  public static PoleBounds of(StateSpace plant, Matrix q, Matrix r, double decay) {
    Inputs.requireContinuous(plant, "the bounds are for continuous time");
    RiccatiProblem problem = RiccatiProblem.read(plant, q, r, null);
    Inputs.factorDefinite("R", problem.r().copy(), new Workspace());
    return new PoleBounds(problem, Inputs.nonNegative("decay", decay));
  }

  /** Returns β (Theorem 1). */
  public double imaginaryPart() {
    return imaginary;
  }

  /** Returns r₁ (Theorem 2). */
  public double innerRadius() {
    return inner;
  }

  /** Returns r₂ (Theorem 2). */
  public double outerRadius() {
    return outer;
  }

  /** Returns the lower bound of the real parts, from Theorem 4, which needs S ≻ 0, and from r₂. */
  public double leftmost() {
    return leftmost - decay;
  }

  /** Returns the upper bound of the real parts, from Theorems 3 and 4, and from r₁ and β. */
  public double rightmost() {
    return rightmost - decay;
  }

  /**
   * Returns the geometric mean of |s + α| over all poles, where Q ≻ 0 or H ≻ 0 (Lemmas 1 and 2).
   */
  public OptionalDouble meanRadius() {
    return meanRadius;
  }

  /**
   * Returns the poles themselves, −α − √eig((A + αI)² + HQ), where QA or AH is symmetric (Lemma 3).
   */
  public Optional<List<Complex>> exactPoles() {
    return Optional.ofNullable(exact);
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    Summary summary =
        new Summary("Bounds on the closed-loop poles s")
            .line("Re s", Text.number(leftmost()) + " to " + Text.number(rightmost()));
    if (Double.isFinite(imaginary)) {
      summary.line("|Im s|", "at most " + Text.number(imaginary));
    }
    if (Double.isFinite(outer)) {
      summary.line(
          decay == 0 ? "|s|" : "|s + " + Text.number(decay) + "|",
          Text.number(inner) + " to " + Text.number(outer));
    }
    if (exact != null) {
      summary.poles("exact poles", exact);
    }
    return summary.toString();
  }

  /**
   * Applies one case of Theorems 1 and 2, in coordinates where the definite weight is the identity.
   */
  private void narrow(Slice a, Slice definite, Slice other) {
    Slice factor = factorOf(definite);
    if (factor == null) {
      return;
    }
    Slice similar = times(a, factor);
    Blas.dtrsmLeft(Op.N, factor, similar);
    imaginary = Math.min(imaginary, Svd.largest(minus(similar, transposed(similar))) / 2);
    double[] values =
        Symmetric.eigenvalues(plus(tTimes(similar, similar), tTimes(factor, times(other, factor))));
    double largest = values[values.length - 1];
    inner = Math.max(inner, Math.sqrt(Math.max(0, values[0] - 4 * EPS * largest)));
    outer = Math.min(outer, Math.sqrt(largest));
    if (values[0] > SINGULAR * largest) {
      meanRadius =
          OptionalDouble.of(
              Math.exp(Arrays.stream(values).map(Math::log).average().orElseThrow() / 2));
    }
  }

  private static @Nullable Slice factorOf(Slice weight) {
    Slice factor = weight.copy();
    return weight.rows() > 0
            && Lu.of(weight).reciprocalCondition() > SINGULAR
            && Symmetric.cholesky(factor, new Workspace())
        ? factor
        : null;
  }

  private static boolean commutes(Slice weight, Slice a) {
    Slice product = times(weight, a);
    return norm(minus(product, transposed(product))) <= COMMUTING * norm(weight) * norm(a);
  }
}
