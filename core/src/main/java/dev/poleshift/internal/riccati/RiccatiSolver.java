package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.NoSolutionException;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.LazyPoles;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.schur.ComputedPoles;
import dev.poleshift.internal.schur.ComputedPoles.Stability;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.lapack.LapackException;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Solves a CARE or DARE: scales it, tries each method in turn, refines the solution by Newton's
 * method, and checks the result.
 */
public final class RiccatiSolver {
  /** A larger estimated relative error causes a warning. The estimate may be 100 times too low. */
  private static final double WARNING_ERROR = Tolerances.ACCURATE / 100;

  /**
   * A closed loop whose stability margin is below this fraction of its frequency scale may be
   * stable only because of rounding errors in the data.
   */
  private static final double SUSPICIOUS_MARGIN = 1e-3;

  /** The methods that give an initial solution for the refinement. */
  public enum Start {
    WARM,
    DOUBLING,
    SCHUR,
    QZ
  }

  /**
   * A solution that has passed the checks of residual and stability. {@code error} estimates the
   * relative error of S and K.
   */
  public record Solution(
      Slice s,
      Slice k,
      List<Complex> poles,
      double residual,
      double error,
      Start start,
      List<String> warnings) {}

  private final RiccatiProblem problem;
  private final OriginalProblem original;
  private final RiccatiScaling scaling;
  private String lastFailure = "";

  /** Where the least stable closed-loop pole of the last solution lies. */
  private Stability stability = Stability.STABLE;

  private boolean smallMargin;

  public RiccatiSolver(RiccatiProblem problem, OriginalProblem original) {
    this.problem = problem;
    this.original = original;
    scaling = new RiccatiScaling(problem);
  }

  public static Solution solve(RiccatiProblem problem) {
    return new RiccatiSolver(problem, OriginalProblem.REGULATOR).solve(null, null);
  }

  /**
   * Returns the stabilizing solution, or throws {@link NoSolutionException}.
   *
   * @param forced the only method to try, or null
   * @param warm an earlier solution to try first, or null
   */
  public Solution solve(@Nullable Start forced, @Nullable Slice warm) {
    if (!problem.isDiscrete() || forced == Start.DOUBLING || forced == Start.SCHUR) {
      problem.requireNonsingularR();
    }
    RiccatiDiagnosis diagnosis = new RiccatiDiagnosis(scaling, original);
    Solution solution = warm == null ? null : attempt(Start.WARM, () -> scaling.scaleS(warm));
    List<Start> starts =
        forced != null
            ? List.of(forced)
            : problem.hasSingularR()
                ? List.of(Start.QZ)
                : List.of(Start.DOUBLING, Start.SCHUR, Start.QZ);
    for (int i = 0; solution == null && i < starts.size(); i++) {
      if (i == 2) {
        // Detect an unsolvable problem before the slowest method is tried.
        diagnosis.requireWellPosed();
      }
      solution = by(starts.get(i));
    }
    if (solution == null) {
      throw diagnosis.explain(lastFailure);
    }
    if (stability != Stability.STABLE) {
      diagnosis.requireWellPosed();
    } else if (smallMargin) {
      diagnosis.requireWeighted();
    }
    return solution;
  }

  /** Tries one method, and makes no diagnosis. Null does not mean that there is no solution. */
  public @Nullable Solution by(Start start) {
    // With Q = 0 and N = 0, a stable plant has the solution S = 0. Start there, because any other
    // approximation of zero has a relative error of 100%.
    Solution zero =
        problem.q().maxAbs() == 0 && problem.cross().maxAbs() == 0
            ? attempt(start, () -> problem.q().copy())
            : null;
    return zero != null
        ? zero
        : switch (start) {
          case SCHUR -> attempt(start, () -> StableSubspace.bySchur(scaling.scaled));
          case QZ -> attempt(start, () -> StableSubspace.byQz(scaling.scaled));
          default -> byDoubling();
        };
  }

  /** Tells whether an eigenvalue on the stability boundary certainly rules out a solution. */
  public boolean hasBoundaryEigenvalue() {
    return BoundaryCrossing.find(scaling.scaled).isPresent();
  }

  /** Returns the 2n eigenvalues of the Hamiltonian matrix or the symplectic pencil. */
  public static Spectrum eigenvalues(RiccatiProblem problem) {
    RiccatiScaling scaling = new RiccatiScaling(problem);
    return scaling.unscalePoles(StableSubspace.eigenvalues(scaling.scaled));
  }

  /** Estimates the relative error of S by the size of the next Newton step. */
  public static double forwardError(RiccatiProblem problem, Slice s) {
    RiccatiScaling scaling = new RiccatiScaling(problem);
    return s.maxAbs() == 0
        ? 0
        : Dense.EPS / 2
            + scaling.unscaledNorm(new NewtonRefinement(scaling, scaling.scaleS(s)).correction())
                / norm(s);
  }

  private @Nullable Solution byDoubling() {
    Doubling.Outcome first;
    RiccatiResidual refined;
    try {
      first = Doubling.solve(scaling.scaled, scaling.pool);
      refined =
          first == null || first.s().rows() < SmithRefinement.MIN_ORDER
              ? null
              : SmithRefinement.run(scaling, first);
    } catch (NoSolutionException breakdown) {
      lastFailure = String.valueOf(breakdown.getMessage());
      return null;
    }
    if (first == null || refined == null) {
      return attempt(Start.DOUBLING, () -> first == null ? null : first.s());
    }
    Plant plant = scaling.scaled.plant();
    Slice gain = refined.k;
    double frequencyScale = scaling.frequencyScale;
    OriginalProblem originalProblem = original;
    return finish(
        Start.DOUBLING,
        first.s(),
        refined,
        Dense.EPS,
        new LazyPoles(
            () -> {
              Spectrum poles =
                  Spectrum.of(minus(plant.standardA(), times(plant.standardB(), gain)));

              return poles.sorted().stream()
                  .map(pole -> originalProblem.pole(pole.multiply(frequencyScale)))
                  .toList();
            }),
        List.of());
  }

  private @Nullable Solution attempt(Start start, Supplier<@Nullable Slice> method) {
    NewtonRefinement newton;
    try {
      Slice first = method.get();
      lastFailure =
          first == null
              ? "the method found no stable invariant subspace"
              : "Newton refinement did not converge to a stable closed loop";
      newton = first == null ? null : new NewtonRefinement(scaling, first);
      if (newton == null || !newton.run()) {
        return null;
      }
    } catch (NoSolutionException | LapackException breakdown) {
      lastFailure = String.valueOf(breakdown.getMessage());
      return null;
    }
    if (!newton.residual.isAtRoundingLevel(newton.s)) {
      lastFailure = "the relative residual is " + Text.magnitude(newton.residual.relative);
      return null;
    }
    return checked(start, newton);
  }

  private Solution finish(
      Start start,
      Slice scaledS,
      RiccatiResidual residual,
      double error,
      List<Complex> poles,
      List<String> warnings) {
    Slice s = Failures.requireInRange(scaling.unscaleS(scaledS));
    if (scaledS.maxAbs() > 0 && s.maxAbs() < Double.MIN_NORMAL / Dense.EPS) {
      throw Failures.illConditioned(
          "the solution underflows double precision; rescale the states, the inputs or time");
    }
    return new Solution(
        s,
        Failures.requireInRange(scaling.unscaleK(residual.k)),
        poles,
        residual.relative,
        error,
        start,
        warnings);
  }

  /** Returns the solution with its warnings, or null if rounding may undo its stability. */
  private @Nullable Solution checked(Start start, NewtonRefinement newton) {
    SchurPlant closedLoop = newton.closedLoop.left;
    Domain domain = problem.plant().domain;
    Spectrum poles = scaling.unscalePoles(closedLoop.poles);
    List<String> warnings = new ArrayList<>();
    if (newton.error > WARNING_ERROR) {
      warnings.add(
          "the equation is ill conditioned: the relative error of the solution is about "
              + Text.magnitude(newton.error)
              + "; "
              + original.illConditioningAdvice());
    }
    int slowest = domain.leastStable(poles);
    stability = slowest < 0 ? Stability.STABLE : ComputedPoles.stability(closedLoop, slowest);
    if (stability == Stability.UNDECIDED
        && !newton.perturbedPoles().stream().allMatch(domain::isStable)) {
      lastFailure = "rounding the gain can make the closed loop unstable";
      return null;
    }
    if (stability != Stability.STABLE) {
      warnings.add(
          "the closed-loop pole at "
              + Text.mode(original.pole(poles.get(slowest)))
              + (stability == Stability.ON_BOUNDARY
                  ? " is within rounding error of " + original.boundary(domain)
                  : " is so sensitive that it may have few correct digits, so use the gain"
                      + " unrounded")
              + "; "
              + original.illConditioningAdvice());
    }
    smallMargin = newton.margin() < SUSPICIOUS_MARGIN * Math.max(1, closedLoop.frequencyScale());
    return finish(
        start,
        newton.s,
        newton.residual,
        newton.error,
        poles.sorted().stream().map(original::pole).toList(),
        List.copyOf(warnings));
  }
}
