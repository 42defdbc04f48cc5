package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Determines why a Riccati equation has no stabilizing solution. What double precision cannot
 * decide is reported as ill conditioned. Each test runs at most once.
 */
final class RiccatiDiagnosis {
  private final RiccatiProblem problem;
  private final double frequencyScale;
  private final OriginalProblem original;
  private boolean stabilizabilityTested;
  private boolean weightsTested;

  /**
   * The refusal for a fault that is possible but undecided. It counts only if no method succeeds.
   */
  private @Nullable NoSolutionException doubt;

  RiccatiDiagnosis(RiccatiScaling scaling, OriginalProblem original) {
    problem = scaling.scaled;
    frequencyScale = scaling.frequencyScale;
    this.original = original;
  }

  /** Throws if the plant is certainly not stabilizable, or as {@link #requireWeighted} does. */
  void requireWellPosed() {
    if (!stabilizabilityTested) {
      stabilizabilityTested = true;
      UncontrollableMode.notStable(problem.plant())
          .ifPresent(mode -> report(original.notStabilizable(mode, frequencyScale)));
    }
    requireWeighted();
  }

  /** Throws if a mode on the stability boundary is certainly unobservable in the cost. */
  void requireWeighted() {
    if (weightsTested || problem.hasSingularR()) {
      return;
    }
    weightsTested = true;
    RiccatiProblem.Reduced reduced = problem.reduced();
    Slice q = withoutRounding(reduced.q(), problem.q());
    Domain domain = problem.plant().domain;
    // A nonsingular Q weights every mode.
    if (Lu.of(q).reciprocalCondition() <= Tolerances.NEGLIGIBLE) {
      UncontrollableMode.onBoundary(new Plant(transposed(reduced.a()), q, null, domain))
          .ifPresent(mode -> report(original.unweighted(mode, frequencyScale, domain)));
    }
  }

  /** Returns the exception for an equation that no method could solve. */
  NoSolutionException explain(String cause) {
    requireWellPosed();
    // With R ≻ 0 and a semidefinite cost, a well-posed equation has a stabilizing solution.
    boolean definite =
        Symmetric.isDefinite(problem.r()) && Symmetric.isSemidefinite(problem.reduced().q());
    Complex crossing = definite ? null : BoundaryCrossing.find(problem).orElse(null);
    if (crossing != null) {
      Complex mode = original.pole(crossing.multiply(frequencyScale));
      return Failures.at(
          Reason.BOUNDARY_MODE,
          mode,
          "there is no stabilizing solution: the "
              + (problem.isDiscrete() ? "symplectic pencil" : "Hamiltonian matrix")
              + " has an eigenvalue at "
              + Text.mode(mode)
              + ", on "
              + original.boundary(problem.plant().domain)
              + "; the weights are too far from positive definite; check the signs and sizes of Q"
              + " and R");
    }
    return doubt != null
        ? doubt
        : Failures.illConditioned(
            "the Riccati equation could not be solved in double precision: "
                + cause
                + (definite
                    ? "; "
                        + original.illConditioningAdvice()
                        + ", and for time scales that are very far apart"
                    : "; the weights are not positive definite, so there may be no solution; check"
                        + " Q, R and N"));
  }

  private void report(NoSolutionException refusal) {
    if (refusal.reason() != Reason.ILL_CONDITIONED) {
      throw refusal;
    }
    doubt = doubt == null ? refusal : doubt;
  }

  /** Sets to zero the entries of Q − NR⁻¹Nᵀ that are only rounding error from cancellation. */
  private static Slice withoutRounding(Slice reduced, Slice q) {
    Slice clean = reduced.copy();
    Arrays.setAll(
        clean.data(),
        i ->
            Math.abs(clean.data()[i]) <= 16 * Dense.EPS * Math.abs(q.data()[i])
                ? 0
                : clean.data()[i]);
    return clean;
  }
}
