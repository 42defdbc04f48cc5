package dev.poleshift.internal.sparse;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.modulus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static java.util.Objects.requireNonNull;

import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.PlantOperator;
import dev.poleshift.Progress;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Searches for the poles of a large plant, and records which regions of the complex plane have been
 * covered. It uses shift-and-invert iteration if the plant offers shifted solves, and otherwise
 * only products with Aᵀ.
 */
public final class PoleSearch {
  private static final int MAX_RESTARTS = 60;

  /**
   * Without shifted solves, convergence is slow because the wanted poles are rarely well separated
   * from the others, but each restart is cheap.
   */
  private static final int MAX_RESTARTS_WITHOUT_SOLVES = 1500;

  private static final int SHORT_SEARCH_RESTARTS = 2;

  /**
   * A second estimate confirms a pole if it agrees with the first to this fraction of the distance
   * between that estimate and the search point.
   */
  private static final double CONFIRMATION_TOLERANCE = 0.1;

  /** A search ends at this multiple of the distance to the farthest pole that must move. */
  private static final double RADIUS_FACTOR = 2;

  /**
   * If the norm of the shifted inverse exceeds its spectral radius by this factor, the plant is far
   * from normal and the computed poles are checked.
   */
  private static final double FAR_FROM_NORMAL = 10;

  /**
   * The poles are also checked if one is within this relative distance of the shift. For a plant
   * that is far from normal, the shift itself can look like a pole.
   */
  private static final double COINCIDENCE = 1e-2;

  /** A pole is checked with a shift at this relative distance from it. */
  private static final double CHECK_OFFSET = 0.113;

  /** A shift that coincides with a pole is moved by this fraction of its magnitude. */
  private static final double SHIFT_PERTURBATION = 0.0137;

  private static final int MAX_PERTURBATIONS = 4;

  /** A shifted matrix with about this condition number counts as singular. */
  private static final double NEARLY_SINGULAR = 1e14;

  /** All poles within the radius of the center, or of its conjugate, were found. */
  public record Disc(Complex center, double radius) {
    public double distance(Complex point) {
      return PoleSearch.distance(point, center);
    }
  }

  public final List<Disc> discs = new ArrayList<>();

  /** For a search without shifted solves: all poles with a smaller stability margin were found. */
  public double coveredMargin = Double.NEGATIVE_INFINITY;

  /**
   * An estimate of the relative error of the computed poles, for a plant that is far from normal.
   */
  public double poleErrorEstimate;

  public final List<String> warnings = new ArrayList<>();

  private final LeftSubspace found;
  private final Domain domain;
  private final Predicate<Complex> mustMove;
  private final int maxPoles;
  private final Progress progress;
  private final double frequencyScale;
  private @Nullable KrylovSchur productIteration;

  public PoleSearch(
      LeftSubspace found,
      Domain domain,
      Predicate<Complex> mustMove,
      int maxPoles,
      Progress progress) {
    this.found = found;
    this.domain = domain;
    this.mustMove = mustMove;
    this.maxPoles = maxPoles;
    this.progress = progress;
    frequencyScale = found.frequencyScale();
  }

  public boolean covers(Complex point, double radius) {
    return discs.stream().anyMatch(disc -> disc.distance(point) + radius <= disc.radius)
        || domain.margin(point) + radius <= coveredMargin;
  }

  /**
   * Searches around a point to at least the given radius, and continues until it is well past the
   * last pole that must move.
   */
  public void near(Complex point, double radius) {
    ShiftedInverse inverse = productIteration == null ? invert(point) : null;
    if (inverse == null) {
      searchByProducts(domain.margin(point) + radius);
      return;
    }
    KrylovSchur iteration = inverse.iteration();
    Complex shift = inverse.shift;
    double minRadius = radius + distance(point, shift);
    Predicate<Complex> enough =
        value ->
            !iteration.locked.isEmpty()
                && !mustMove.test(Complex.ONE.divide(value).add(shift))
                && 1 / value.abs()
                    >= Math.max(
                        minRadius,
                        RADIUS_FACTOR
                            * found.poles().stream()
                                .filter(mustMove)
                                .mapToDouble(pole -> distance(pole, shift))
                                .filter(gap -> gap * value.abs() <= 1)
                                .max()
                                .orElse(0));
    Complex nextEigenvalue =
        extendSearch(
            iteration,
            enough,
            value -> Complex.ONE.divide(value).add(shift),
            MAX_RESTARTS,
            "near " + Text.mode(point));
    double gap = found.poles().stream().mapToDouble(pole -> distance(pole, shift)).min().orElse(0);
    if (inverse.size * gap > FAR_FROM_NORMAL || gap < COINCIDENCE * shift.abs()) {
      found.poles().stream()
          .filter(mustMove)
          .min(Comparator.comparingDouble(pole -> distance(pole, shift)))
          .ifPresent(pole -> estimatePoleError(pole, Math.max(pole.abs(), shift.abs())));
    }
    discs.add(
        new Disc(
            shift, nextEigenvalue == null ? Double.POSITIVE_INFINITY : 1 / nextEigenvalue.abs()));
  }

  /**
   * Estimates the error of the poles with a second shift. A subspace that has a small residual but
   * is not close to an invariant one fails this test.
   */
  private void estimatePoleError(Complex pole, double scale) {
    Complex checkPoint = pole.subtract(CHECK_OFFSET * scale);
    // An operator may offer real shifts only.
    for (Complex shift : List.of(checkPoint, Complex.ofCartesian(checkPoint.real(), 0))) {
      PlantOperator.ShiftedSolver solver = found.plant.shifted(shift).orElse(null);
      if (solver != null) {
        poleErrorEstimate =
            Math.max(
                poleErrorEstimate,
                CHECK_OFFSET
                    * new ShiftedInverse(found, frequencyScale, shift, solver).invarianceError());
        return;
      }
    }
  }

  /**
   * Runs a short search for a well-separated pole near a point, and a full search if that pole must
   * move.
   */
  public void shortSearch(Complex point) {
    Complex estimate = estimatePoleNear(point);
    if (estimate == null || !mustMove.test(estimate) || covers(estimate, 0)) {
      return;
    }
    // If the plant is far from normal, the estimate may not be a pole at all. A true pole is found
    // again from a nearby shift.
    double gap = distance(estimate, point);
    Complex closer = estimate.add(SHIFT_PERTURBATION * gap);
    Complex secondEstimate = estimatePoleNear(closer);
    if (secondEstimate != null
        && mustMove.test(secondEstimate)
        && distance(secondEstimate, estimate) <= CONFIRMATION_TOLERANCE * gap) {
      int before = found.poles().size();
      try {
        near(closer, gap);
      } catch (NoSolutionException failure) {
        if (found.poles().size() > before) {
          throw failure;
        }
        warnings.add(
            "a search near "
                + Text.mode(secondEstimate)
                + " did not converge, so there may be a pole there that was not moved, or the plant"
                + " may only be far from normal; if the plant is small enough, check with the dense"
                + " solver (in Java: PoleShift)");
      }
    }
  }

  private @Nullable Complex estimatePoleNear(Complex point) {
    ShiftedInverse inverse = invert(point);
    if (inverse == null) {
      return null;
    }
    KrylovSchur iteration = inverse.iteration();
    return iteration.round(value -> true, SHORT_SEARCH_RESTARTS) == KrylovSchur.Outcome.ENOUGH
        ? Complex.ONE.divide(requireNonNull(iteration.nextEigenvalue)).add(inverse.shift)
        : null;
  }

  private void searchByProducts(double margin) {
    Slice probe = found.probe();
    if (norm(minus(found.eTimes(probe), probe)) > 0) {
      throw Inputs.invalid(
          "E",
          "is not the identity, so the operator must offer shifted solves; implement"
              + " PlantOperator.shifted");
    }
    if (productIteration == null) {
      productIteration =
          new KrylovSchur(
              probe.rows(),
              x -> found.plant.applyATransposed(x.clone(), x),
              value -> -domain.margin(value),
              false);
    }
    KrylovSchur iteration = productIteration;
    Complex nextEigenvalue =
        extendSearch(
            iteration,
            value ->
                !iteration.locked.isEmpty()
                    && !mustMove.test(value)
                    && domain.margin(value) >= margin,
            value -> value,
            MAX_RESTARTS_WITHOUT_SOLVES,
            "without shifted solves");
    coveredMargin =
        nextEigenvalue == null ? Double.POSITIVE_INFINITY : domain.margin(nextEigenvalue);
  }

  /**
   * Runs rounds until the stopping test holds. Returns the leading eigenvalue that is not locked,
   * or null if all are locked.
   */
  private @Nullable Complex extendSearch(
      KrylovSchur iteration,
      Predicate<Complex> enough,
      UnaryOperator<Complex> toPole,
      int maxRestarts,
      String where) {
    for (int round = 0; ; round++) {
      progress.report(
          "searching, " + Text.count(found.poles().size(), "pole") + " so far",
          0.9 - 1.0 / (2 + round));
      boolean full = found.poles().size() > maxPoles || round > maxPoles;
      KrylovSchur.Outcome outcome = iteration.round(full ? value -> true : enough, maxRestarts);
      Complex nextEigenvalue = iteration.nextEigenvalue;
      if (outcome == KrylovSchur.Outcome.LOCKED) {
        Slice vectors = iteration.locked.get(iteration.locked.size() - 1);
        int n = found.plant.states();
        found.add(
            vectors.rows() == n
                ? vectors.copy()
                : beside(rowsOf(vectors, 0, n), rowsOf(vectors, n, n)));
      } else if (outcome == KrylovSchur.Outcome.EXHAUSTED) {
        return null;
      } else if (nextEigenvalue != null && enough.test(nextEigenvalue)) {
        return nextEigenvalue;
      } else if (nextEigenvalue != null && !mustMove.test(toPole.apply(nextEigenvalue))) {
        warnings.add(
            "the search "
                + where
                + " ended early, at "
                + Text.mode(toPole.apply(nextEigenvalue))
                + (full
                    ? ", because it found the maximum number of poles; to search further, raise"
                        + " --max-poles (in Java: maxPoles(count))"
                    : ", where the poles are too close together to separate; to search further, add"
                        + " a search point with --near (in Java: searchNear(points))"));
        return nextEigenvalue;
      } else {
        throw Failures.of(
            Reason.NOT_FOUND,
            "the search "
                + where
                + (full
                    ? " found more than "
                        + maxPoles
                        + " poles, and there are still more to move; move fewer poles, raise"
                        + " --max-poles (in Java: maxPoles(count)), or use the dense solver (in"
                        + " Java: PoleShift)"
                    : " did not converge; give a search point nearer to the wanted poles with"
                        + " --near (in Java: searchNear(points))"
                        + (iteration.equals(productIteration)
                            ? ", and implement PlantOperator.shifted"
                            : "")));
      }
    }
  }

  private @Nullable ShiftedInverse invert(Complex point) {
    Complex shift = point;
    for (int k = 0; k <= MAX_PERTURBATIONS; k++) {
      Failures.stopIfInterrupted();
      progress.report("factoring", 0);
      PlantOperator.ShiftedSolver solver = found.plant.shifted(shift).orElse(null);
      ShiftedInverse inverse =
          solver == null ? null : new ShiftedInverse(found, frequencyScale, shift, solver);
      if (inverse == null || inverse.size * frequencyScale < NEARLY_SINGULAR) {
        return inverse;
      }
      shift =
          shift.add(
              Math.max(
                  SHIFT_PERTURBATION * shift.abs(),
                  Math.pow(1e2, k) * Math.sqrt(EPS) * frequencyScale));
    }
    throw Failures.of(
        Reason.SINGULAR,
        "A - sE is singular to working precision for every s that was tried near "
            + Text.mode(point)
            + ": E is singular, or the plant is too far from normal; check E, and rescale the"
            + " states");
  }

  private static double distance(Complex x, Complex y) {
    return modulus(x.real() - y.real(), Math.abs(x.imag()) - Math.abs(y.imag()));
  }
}
