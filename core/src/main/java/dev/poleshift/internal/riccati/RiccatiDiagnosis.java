package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Balancing;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.structure.ControllablePart;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.complex.Complex;

/**
 * Determines why a Riccati equation has no stabilizing solution. The diagnosis does not depend on
 * the scaling of the data.
 */
public final class RiccatiDiagnosis {
  /**
   * Rounding errors move a double eigenvalue of the Hamiltonian matrix by about this fraction of
   * the spectral radius.
   */
  private static final double ON_BOUNDARY = 1e-7;

  private RiccatiDiagnosis() {}

  /**
   * Throws if the PBH test shows that the plant is not stabilizable, or that a mode on the
   * stability boundary is unobservable in the cost.
   */
  static void requireWellPosed(RiccatiScaling scaling, OriginalProblem original) {
    RiccatiProblem problem = scaling.scaled;
    Plant plant = problem.plant();
    Domain domain = plant.domain;
    ControllablePart split = ControllablePart.of(plant, Balancing.FASTEST);
    for (Complex scaledMode : split.unstabilizableModes()) {
      split.requireDecided(List.of(scaledMode), original.estimator());
      Complex mode = original.pole(scaledMode.multiply(scaling.frequencyScale));
      throw Failures.at(
          original.estimator() ? Reason.UNOBSERVABLE : Reason.UNCONTROLLABLE,
          mode,
          original.notStabilizable(mode));
    }
    if (!problem.hasSingularR()) {
      RiccatiProblem.Reduced reduced = problem.reduced();
      ControllablePart dual =
          ControllablePart.of(
              new Plant(
                  transposed(reduced.a()), withoutRounding(reduced.q(), problem.q()), null, domain),
              Balancing.FASTEST);
      for (Complex scaledMode : dual.boundaryModes()) {
        Complex mode =
            original.pole(domain.nearestOnBoundary(scaledMode).multiply(scaling.frequencyScale));
        throw Failures.at(
            Reason.BOUNDARY_MODE, mode, original.unweightedBoundaryMode(mode, domain));
      }
    }
  }

  /**
   * Returns the exception for an equation that passed {@link #requireWellPosed} but that no method
   * could solve.
   */
  static NoSolutionException explain(
      RiccatiScaling scaling, OriginalProblem original, String cause) {
    RiccatiProblem problem = scaling.scaled;
    Domain domain = problem.plant().domain;
    // With R ≻ 0 and a semidefinite cost, a well-posed equation has a stabilizing solution, even if
    // computed eigenvalues appear to lie on the stability boundary.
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
            original.pole(domain.nearestOnBoundary(nearest.get()).multiply(scaling.frequencyScale));
        return Failures.at(
            Reason.BOUNDARY_MODE,
            mode,
            "there is no stabilizing solution: the "
                + (problem.isDiscrete() ? "symplectic pencil" : "Hamiltonian matrix")
                + " has an eigenvalue at "
                + Text.mode(mode)
                + ", on "
                + original.boundary(domain)
                + "; the weights are too far from positive definite; check the signs and sizes of Q"
                + " and R");
      }
    }
    return Failures.illConditioned(
        "no stabilizing solution could be computed in double precision: "
            + cause
            + (definite
                ? "; "
                    + original.illConditioningAdvice()
                    + ", and for time scales that are very far apart"
                : "; the weights are not positive definite, so there may be no solution; check Q, R"
                    + " and N"));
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
