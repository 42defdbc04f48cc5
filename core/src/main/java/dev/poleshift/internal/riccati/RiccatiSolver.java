package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.norm;

import dev.poleshift.NoSolutionException;
import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.LazyPoles;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.schur.ComputedPoles;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.lapack.LapackException;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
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
  /** A solution with a larger relative residual is rejected. */
  private static final double RESIDUAL_LIMIT = 1e-10;

  /** A larger estimated relative error causes a warning. */
  private static final double WARNING_ERROR = 1e-8;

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

  /** A solution that has passed the checks of residual and stability. */
  public record Solution(
      Slice s, Slice k, List<Complex> poles, double residual, Start start, List<String> warnings) {}

  private final RiccatiProblem problem;
  private final OriginalProblem original;
  private boolean wellPosednessChecked;
  private String lastFailure = "";

  public RiccatiSolver(RiccatiProblem problem, OriginalProblem original) {
    this.problem = problem;
    this.original = original;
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
    RiccatiScaling balanced = new RiccatiScaling(problem, true);
    boolean unweighted = problem.q().maxAbs() == 0 && problem.cross().maxAbs() == 0;
    // With Q = 0 and N = 0, a stable plant has the solution S = 0. Start there, because any other
    // approximation of zero has a relative error of 100%.
    Slice first = warm != null ? warm : unweighted ? problem.q() : null;
    Solution solution =
        first == null
            ? null
            : attempt(
                balanced,
                warm != null ? Start.WARM : forced != null ? forced : Start.DOUBLING,
                () -> balanced.scaleS(first));
    List<Start> starts =
        forced != null
            ? List.of(forced)
            : problem.hasSingularR()
                ? List.of(Start.QZ)
                : List.of(Start.DOUBLING, Start.SCHUR, Start.QZ);
    for (int i = 0; solution == null && i < 2 * starts.size(); i++) {
      Start start = starts.get(i % starts.size());
      if (i >= 2) {
        // Detect an unsolvable problem before the slowest method is tried.
        checkWellPosedOnce(balanced);
      }
      RiccatiScaling scaling = i < starts.size() ? balanced : new RiccatiScaling(problem, false);
      solution =
          start == Start.DOUBLING
              ? byDoubling(scaling)
              : attempt(
                  scaling,
                  start,
                  () ->
                      start == Start.SCHUR
                          ? StableSubspace.bySchur(scaling.scaled)
                          : StableSubspace.byQz(scaling.scaled));
    }
    if (solution == null) {
      checkWellPosedOnce(balanced);
      throw RiccatiDiagnosis.explain(balanced, original, lastFailure);
    }
    return solution;
  }

  /** Returns the 2n eigenvalues of the Hamiltonian matrix or the symplectic pencil. */
  public static Spectrum eigenvalues(RiccatiProblem problem) {
    RiccatiScaling scaling = new RiccatiScaling(problem, true);
    return scaling.unscalePoles(StableSubspace.eigenvalues(scaling.scaled));
  }

  /** Estimates the relative error of S by the size of the next Newton step. */
  public static double forwardError(RiccatiProblem problem, Slice s) {
    RiccatiScaling scaling = new RiccatiScaling(problem, true);
    return s.maxAbs() == 0
        ? 0
        : Dense.EPS / 2
            + scaling.unscaledNorm(new NewtonRefinement(scaling, scaling.scaleS(s)).correction())
                / norm(s);
  }

  private @Nullable Solution byDoubling(RiccatiScaling scaling) {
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
      return attempt(scaling, Start.DOUBLING, () -> first == null ? null : first.s());
    }
    Plant plant = scaling.scaled.plant();
    Slice gain = refined.k;
    double frequencyScale = scaling.frequencyScale;
    OriginalProblem originalProblem = original;
    return finish(
        scaling,
        Start.DOUBLING,
        first.s(),
        refined,
        new LazyPoles(
            () -> {
              Spectrum poles = new Spectrum(plant.n());
              poles.compute(plant.closedLoop(gain, new Buffer()), new Workspace());
              return poles.sorted().stream()
                  .map(pole -> originalProblem.pole(pole.multiply(frequencyScale)))
                  .toList();
            }),
        List.of());
  }

  private @Nullable Solution attempt(
      RiccatiScaling scaling, Start start, Supplier<@Nullable Slice> method) {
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
    if (!(newton.residual.relative <= RESIDUAL_LIMIT)) {
      lastFailure = "the relative residual is " + Text.magnitude(newton.residual.relative);
      return null;
    }
    if (newton.margin()
        < SUSPICIOUS_MARGIN * Math.max(1, newton.closedLoop.left.frequencyScale())) {
      checkWellPosedOnce(scaling);
    }
    return finish(scaling, start, newton);
  }

  private static Solution finish(
      RiccatiScaling scaling,
      Start start,
      Slice scaledS,
      RiccatiResidual residual,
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
        start,
        warnings);
  }

  private Solution finish(RiccatiScaling scaling, Start start, NewtonRefinement newton) {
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
    if (slowest >= 0 && !ComputedPoles.isStable(closedLoop, slowest)) {
      warnings.add(
          "the closed-loop pole at "
              + Text.mode(original.pole(poles.get(slowest)))
              + " is within rounding error of "
              + original.boundary(domain)
              + "; "
              + original.illConditioningAdvice());
    }
    return finish(
        scaling,
        start,
        newton.s,
        newton.residual,
        poles.sorted().stream().map(original::pole).toList(),
        List.copyOf(warnings));
  }

  private void checkWellPosedOnce(RiccatiScaling scaling) {
    if (!wellPosednessChecked) {
      wellPosednessChecked = true;
      RiccatiDiagnosis.requireWellPosed(scaling, original);
    }
  }
}
