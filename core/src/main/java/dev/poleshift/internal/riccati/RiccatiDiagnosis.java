package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.structure.PbhTest;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import org.apache.commons.numbers.complex.Complex;

/**
 * Finds out why a Riccati equation has no stabilizing solution. Units play no part in the verdict.
 */
public final class RiccatiDiagnosis {
  /**
   * Rounding moves a double eigenvalue of the Hamiltonian matrix about this far, relative to the
   * largest.
   */
  private static final double ON_BOUNDARY = 1e-7;

  private RiccatiDiagnosis() {}

  /**
   * Refuses a plant that is not stabilizable, or has a mode on the boundary that the cost does not
   * see.
   */
  static void requireWellPosed(RiccatiScaling units, OriginalProblem words) {
    RiccatiProblem problem = units.scaled;
    Plant plant = problem.plant();
    Domain domain = plant.domain;
    SchurPlant form = PbhTest.plantOf(plant.solveE(Op.N, plant.a), plant.solveE(Op.N, plant.b));
    int hidden =
        PbhTest.firstUncontrollable(form, i -> !domain.isClearlyStable(form.poles, i, form.norm()));
    if (hidden >= 0) {
      Complex mode = words.pole(form.poles.get(hidden).multiply(units.frequencyScale));
      throw Failures.at(
          words.estimator() ? Reason.UNOBSERVABLE : Reason.UNCONTROLLABLE,
          mode,
          words.notStabilizable(mode));
    }
    if (!problem.hasSingularR()) {
      RiccatiProblem.Reduced reduced = problem.reduced();
      SchurPlant dual =
          PbhTest.plantOf(transposed(reduced.a()), withoutRounding(reduced.q(), problem.q()));
      hidden =
          PbhTest.firstUncontrollable(dual, i -> domain.onBoundary(dual.poles, i, dual.norm()));
      if (hidden >= 0) {
        Complex mode =
            words.pole(
                domain.nearestOnBoundary(dual.poles.get(hidden)).multiply(units.frequencyScale));
        throw Failures.at(Reason.BOUNDARY_MODE, mode, words.unweightedBoundaryMode(mode, domain));
      }
    }
  }

  /** Returns the failure of a well-posed equation on which every method failed. */
  static NoSolutionException explain(RiccatiScaling units, OriginalProblem words, String evidence) {
    RiccatiProblem problem = units.scaled;
    Domain domain = problem.plant().domain;
    // With these weights a well-posed equation has a solution, whatever the eigenvalues seem to
    // say.
    boolean definite =
        Symmetric.isDefinite(problem.r()) && Symmetric.isSemidefinite(problem.reduced().q());
    if (!definite) {
      Spectrum values = StableSubspace.eigenvalues(problem);
      double scale = problem.isDiscrete() ? 1 : Math.max(1, values.radius());
      Optional<Complex> nearest =
          values.toList().stream()
              .filter(z -> Math.abs(domain.margin(z)) <= ON_BOUNDARY * scale)
              .min(Comparator.comparingDouble(z -> Math.abs(domain.margin(z))));
      if (nearest.isPresent()) {
        Complex mode =
            words.pole(domain.nearestOnBoundary(nearest.get()).multiply(units.frequencyScale));
        return Failures.at(
            Reason.BOUNDARY_MODE,
            mode,
            "there is no stabilizing solution: the "
                + (problem.isDiscrete() ? "symplectic pencil" : "Hamiltonian matrix")
                + " has an eigenvalue at "
                + Text.mode(mode)
                + ", on "
                + words.boundary(domain)
                + "; the weights are too far from definite");
      }
    }
    return Failures.illConditioned(
        "no stabilizing solution could be computed in double precision: "
            + evidence
            + (definite
                ? ". Some mode is reached or weighted too weakly, or the time scales lie too far"
                    + " apart"
                : ". With weights that are not definite there may be none"));
  }

  /** Clears the entries of Q − NR⁻¹Nᵀ that are what cancellation left. */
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
