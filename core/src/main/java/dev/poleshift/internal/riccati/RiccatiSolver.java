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
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.lapack.LapackException;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/** Balances a Riccati equation, tries the methods in turn, refines, and checks. */
public final class RiccatiSolver {
  /** A solution with a larger relative residual is refused. */
  private static final double RESIDUAL_LIMIT = 1e-10;

  /** A larger estimated error earns a warning. */
  private static final double WARNING_ERROR = 1e-8;

  /**
   * A loop that is stable by less than this fraction of its norm may owe that to rounding in the
   * data.
   */
  private static final double SUSPICIOUS_MARGIN = 1e-3;

  /** The ways to a first solution. */
  public enum Start {
    WARM,
    DOUBLING,
    SCHUR,
    QZ
  }

  /** A checked solution. */
  public record Solution(
      Slice s, Slice k, List<Complex> poles, double residual, Start start, List<String> warnings) {}

  private final RiccatiProblem problem;
  private final OriginalProblem words;
  private boolean examined;
  private String evidence = "";

  public RiccatiSolver(RiccatiProblem problem, OriginalProblem words) {
    this.problem = problem;
    this.words = words;
  }

  public static Solution solve(RiccatiProblem problem) {
    return new RiccatiSolver(problem, OriginalProblem.REGULATOR).solve(null, null);
  }

  /**
   * Finds the stabilizing solution, or refuses.
   *
   * @param forced the only method to try, or null
   * @param warm an earlier solution to try first, or null
   */
  public Solution solve(@Nullable Start forced, @Nullable Slice warm) {
    if (!problem.isDiscrete() || forced == Start.DOUBLING || forced == Start.SCHUR) {
      problem.requireRegularR();
    }
    RiccatiScaling balanced = new RiccatiScaling(problem, true);
    boolean unweighted = problem.q().maxAbs() == 0 && problem.cross().maxAbs() == 0;
    // Without weights a stable plant has the solution zero, of which any other start is all error.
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
        examine(balanced);
      } // Spares a hopeless problem the slowest method.
      RiccatiScaling units = i < starts.size() ? balanced : new RiccatiScaling(problem, false);
      solution =
          start == Start.DOUBLING
              ? byDoubling(units)
              : attempt(
                  units,
                  start,
                  () ->
                      start == Start.SCHUR
                          ? StableSubspace.bySchur(units.scaled)
                          : StableSubspace.byQz(units.scaled));
    }
    if (solution == null) {
      examine(balanced);
      throw RiccatiDiagnosis.explain(balanced, words, evidence);
    }
    return solution;
  }

  /** Returns the 2n eigenvalues of the Hamiltonian matrix or the symplectic pencil. */
  public static Spectrum eigenvalues(RiccatiProblem problem) {
    RiccatiScaling units = new RiccatiScaling(problem, true);
    return units.unscalePoles(StableSubspace.eigenvalues(units.scaled));
  }

  /** Returns the size of the next Newton step relative to S, which estimates S's error. */
  public static double forwardError(RiccatiProblem problem, Slice s) {
    RiccatiScaling units = new RiccatiScaling(problem, true);
    return s.maxAbs() == 0
        ? 0
        : Dense.EPS / 2
            + units.unscaledNorm(new NewtonRefinement(units, units.scaleS(s)).correction())
                / norm(s);
  }

  private @Nullable Solution byDoubling(RiccatiScaling units) {
    Doubling.Outcome first;
    RiccatiResidual settled;
    try {
      first = Doubling.solve(units.scaled, units.pool);
      settled =
          first == null || first.s().rows() < SmithRefinement.LEAST_ORDER
              ? null
              : SmithRefinement.run(units, first);
    } catch (NoSolutionException breakdown) {
      evidence = String.valueOf(breakdown.getMessage());
      return null;
    }
    if (first == null || settled == null) {
      return attempt(units, Start.DOUBLING, () -> first == null ? null : first.s());
    }
    Plant plant = units.scaled.plant();
    Slice gain = settled.k;
    double rate = units.frequencyScale;
    OriginalProblem terms = words;
    return finish(
        units,
        Start.DOUBLING,
        first.s(),
        settled,
        new LazyPoles(
            () -> {
              Spectrum poles = new Spectrum(plant.n());
              poles.compute(plant.closedLoop(gain, new Buffer()), new Workspace());
              return poles.sorted().stream().map(pole -> terms.pole(pole.multiply(rate))).toList();
            }),
        List.of());
  }

  private @Nullable Solution attempt(
      RiccatiScaling units, Start start, Supplier<@Nullable Slice> method) {
    NewtonRefinement newton;
    try {
      Slice first = method.get();
      evidence =
          first == null
              ? "the method found no stable subspace"
              : "refinement did not end at a stable loop";
      newton = first == null ? null : new NewtonRefinement(units, first);
      if (newton == null || !newton.run()) {
        return null;
      }
    } catch (NoSolutionException | LapackException breakdown) {
      evidence = String.valueOf(breakdown.getMessage());
      return null;
    }
    if (!(newton.residual.relative <= RESIDUAL_LIMIT)) {
      evidence = "the residual would be " + Text.magnitude(newton.residual.relative);
      return null;
    }
    if (newton.margin() < SUSPICIOUS_MARGIN * Math.max(1, newton.loop.left.frequencyScale())) {
      examine(units);
    }
    return finish(units, start, newton);
  }

  private static Solution finish(
      RiccatiScaling units,
      Start start,
      Slice scaledS,
      RiccatiResidual residual,
      List<Complex> poles,
      List<String> warnings) {
    Slice s = Failures.requireInRange(units.unscaleS(scaledS));
    if (scaledS.maxAbs() > 0 && s.maxAbs() < Double.MIN_NORMAL / Dense.EPS) {
      throw Failures.illConditioned(
          "the solution underflows double precision; rescale the states, the inputs or time");
    }
    return new Solution(
        s,
        Failures.requireInRange(units.unscaleK(residual.k)),
        poles,
        residual.relative,
        start,
        warnings);
  }

  private Solution finish(RiccatiScaling units, Start start, NewtonRefinement newton) {
    SchurPlant loop = newton.loop.left;
    Domain domain = problem.plant().domain;
    Spectrum poles = units.unscalePoles(loop.poles);
    List<String> warnings = new ArrayList<>();
    if (newton.error > WARNING_ERROR) {
      warnings.add(
          "the equation is ill conditioned: the solution is uncertain by about "
              + Text.magnitude(newton.error)
              + " of its size");
    }
    int slowest = domain.leastStable(poles);
    if (slowest >= 0 && !domain.isClearlyStable(loop.poles, slowest, loop.norm())) {
      warnings.add(
          "the pole at "
              + Text.mode(words.pole(poles.get(slowest)))
              + " is within rounding of "
              + words.boundary(domain));
    }
    return finish(
        units,
        start,
        newton.s,
        newton.residual,
        poles.sorted().stream().map(words::pole).toList(),
        List.copyOf(warnings));
  }

  private void examine(RiccatiScaling units) {
    if (!examined) {
      examined = true;
      RiccatiDiagnosis.requireWellPosed(units, words);
    }
  }
}
