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
 * Widens searches for poles, by shift and invert where the plant can solve, and records what they
 * have covered.
 */
public final class PoleSearch {
  private static final int MAX_RESTARTS = 60;

  /**
   * Without a solve the wanted poles are seldom well apart from the rest, and products are cheap.
   */
  private static final int MAX_PLAIN_RESTARTS = 1500;

  private static final int GLANCE_RESTARTS = 2;

  /** A second look confirms a rough pole within this fraction of its distance from the first. */
  private static final double SEEN_AGAIN = 0.1;

  /** A search ends when it reaches this many times as far as the last bad pole. */
  private static final double OVERREACH = 2;

  /**
   * An inverse whose norm exceeds its largest eigenvalue by this factor casts doubt on the poles.
   */
  private static final double FAR_FROM_NORMAL = 10;

  /**
   * So does a pole this near the shift, relative to its size: far from normal, any point passes for
   * a pole.
   */
  private static final double COINCIDENCE = 1e-2;

  /** A doubtful pole is examined from this fraction of its size away. */
  private static final double BESIDE = 0.113;

  /** A shift that hits a pole moves by this fraction of its size. */
  private static final double NUDGE = 0.0137;

  private static final int MAX_NUDGES = 4;

  /** A shifted matrix with about this condition number counts as singular. */
  private static final double NEARLY_SINGULAR = 1e14;

  /** All poles within the radius of the center, or of its conjugate, were found. */
  public record Disc(Complex center, double radius) {
    public double distance(Complex point) {
      return PoleSearch.distance(point, center);
    }
  }

  public final List<Disc> discs = new ArrayList<>();

  /** Without a solve: all poles that decay more slowly than this were found. */
  public double slowest = Double.NEGATIVE_INFINITY;

  /**
   * How far, relative to their size, the poles of a plant far from normal may be from those that
   * were found.
   */
  public double doubt;

  public final List<String> warnings = new ArrayList<>();

  private final LeftSubspace found;
  private final Domain domain;
  private final Predicate<Complex> isBad;
  private final int maxPoles;
  private final Progress progress;
  private final double rate;
  private @Nullable KrylovSchur plain;

  public PoleSearch(
      LeftSubspace found,
      Domain domain,
      Predicate<Complex> isBad,
      int maxPoles,
      Progress progress) {
    this.found = found;
    this.domain = domain;
    this.isBad = isBad;
    this.maxPoles = maxPoles;
    this.progress = progress;
    rate = found.rate();
  }

  public boolean covers(Complex point, double radius) {
    return discs.stream().anyMatch(disc -> disc.distance(point) + radius <= disc.radius)
        || domain.margin(point) + radius <= slowest;
  }

  /**
   * Searches round a point to at least a radius, and on until the poles are good well past the last
   * bad one.
   */
  public void near(Complex point, double radius) {
    ShiftedInverse inverse = plain == null ? invert(point) : null;
    if (inverse == null) {
      byProducts(domain.margin(point) + radius);
      return;
    }
    KrylovSchur iteration = inverse.iteration();
    Complex shift = inverse.shift;
    double least = radius + distance(point, shift);
    Predicate<Complex> enough =
        value ->
            !iteration.locked.isEmpty()
                && !isBad.test(Complex.ONE.divide(value).add(shift))
                && 1 / value.abs()
                    >= Math.max(
                        least,
                        OVERREACH
                            * found.poles().stream()
                                .filter(isBad)
                                .mapToDouble(pole -> distance(pole, shift))
                                .filter(gap -> gap * value.abs() <= 1)
                                .max()
                                .orElse(0));
    Complex frontier =
        widen(
            iteration,
            enough,
            value -> Complex.ONE.divide(value).add(shift),
            MAX_RESTARTS,
            "near " + Text.mode(point));
    double gap = found.poles().stream().mapToDouble(pole -> distance(pole, shift)).min().orElse(0);
    if (inverse.size * gap > FAR_FROM_NORMAL || gap < COINCIDENCE * shift.abs()) {
      found.poles().stream()
          .filter(isBad)
          .min(Comparator.comparingDouble(pole -> distance(pole, shift)))
          .ifPresent(pole -> measureDoubt(pole, Math.max(pole.abs(), shift.abs())));
    }
    discs.add(new Disc(shift, frontier == null ? Double.POSITIVE_INFINITY : 1 / frontier.abs()));
  }

  /** A subspace that is invariant only by the look of its residual fails under another shift. */
  private void measureDoubt(Complex pole, double scale) {
    Complex beside = pole.subtract(BESIDE * scale);
    // An operator may offer real shifts only.
    for (Complex shift : List.of(beside, Complex.ofCartesian(beside.real(), 0))) {
      PlantOperator.ShiftedSolver solver = found.plant.shifted(shift).orElse(null);
      if (solver != null) {
        doubt =
            Math.max(doubt, BESIDE * new ShiftedInverse(found, rate, shift, solver).driftOfFound());
        return;
      }
    }
  }

  /**
   * Looks briefly for poles that stand out near a point, and searches there in earnest if one is
   * bad.
   */
  public void glance(Complex point) {
    Complex seen = roughPoleNear(point);
    if (seen == null || !isBad.test(seen) || covers(seen, 0)) {
      return;
    }
    // Far from normal, a rough value may be no pole at all. A true one is seen again from close by.
    double gap = distance(seen, point);
    Complex closer = seen.add(NUDGE * gap);
    Complex again = roughPoleNear(closer);
    if (again != null && isBad.test(again) && distance(again, seen) <= SEEN_AGAIN * gap) {
      int before = found.poles().size();
      try {
        near(closer, gap);
      } catch (NoSolutionException failure) {
        if (found.poles().size() > before) {
          throw failure;
        }
        warnings.add(
            "a search near "
                + Text.mode(again)
                + " did not converge, so a pole there is not ruled out; the plant may only be far"
                + " from normal");
      }
    }
  }

  private @Nullable Complex roughPoleNear(Complex point) {
    ShiftedInverse inverse = invert(point);
    if (inverse == null) {
      return null;
    }
    KrylovSchur iteration = inverse.iteration();
    return iteration.round(value -> true, GLANCE_RESTARTS) == KrylovSchur.End.ENOUGH
        ? Complex.ONE.divide(requireNonNull(iteration.frontier)).add(inverse.shift)
        : null;
  }

  private void byProducts(double margin) {
    Slice probe = found.probe();
    if (norm(minus(found.eTimes(probe), probe)) > 0) {
      throw Inputs.invalid("E", "is not the identity, so the operator must offer shifted solves");
    }
    if (plain == null) {
      plain =
          new KrylovSchur(
              probe.rows(),
              x -> found.plant.applyATransposed(x.clone(), x),
              value -> -domain.margin(value),
              false);
    }
    KrylovSchur iteration = plain;
    Complex frontier =
        widen(
            iteration,
            value ->
                !iteration.locked.isEmpty() && !isBad.test(value) && domain.margin(value) >= margin,
            value -> value,
            MAX_PLAIN_RESTARTS,
            "from products alone");
    slowest = frontier == null ? Double.POSITIVE_INFINITY : domain.margin(frontier);
  }

  /** Returns the first eigenvalue that was left, or null if none is. */
  private @Nullable Complex widen(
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
      KrylovSchur.End end = iteration.round(full ? value -> true : enough, maxRestarts);
      Complex frontier = iteration.frontier;
      if (end == KrylovSchur.End.LOCKED) {
        Slice vectors = iteration.locked.get(iteration.locked.size() - 1);
        int n = found.plant.states();
        found.add(
            vectors.rows() == n
                ? vectors.copy()
                : beside(rowsOf(vectors, 0, n), rowsOf(vectors, n, n)));
      } else if (end == KrylovSchur.End.EXHAUSTED) {
        return null;
      } else if (frontier != null && enough.test(frontier)) {
        return frontier;
      } else if (frontier != null && !isBad.test(toPole.apply(frontier))) {
        warnings.add(
            "the search "
                + where
                + " ended early, at "
                + Text.mode(toPole.apply(frontier))
                + (full
                    ? ", with the most poles that it may hold"
                    : ", where the poles lie too close to tell apart"));
        return frontier;
      } else {
        throw Failures.of(
            Reason.NOT_FOUND,
            "the search "
                + where
                + (full
                    ? " found more than "
                        + maxPoles
                        + " poles, and there are still more to move; ask for less, raise the limit,"
                        + " or use the dense solver"
                    : " did not converge; give a shift nearer the poles that are wanted"
                        + (iteration.equals(plain)
                            ? ", with an operator that offers shifted solves"
                            : "")));
      }
    }
  }

  private @Nullable ShiftedInverse invert(Complex point) {
    Complex shift = point;
    for (int k = 0; k <= MAX_NUDGES; k++) {
      Failures.stopIfInterrupted();
      progress.report("factoring", 0);
      PlantOperator.ShiftedSolver solver = found.plant.shifted(shift).orElse(null);
      ShiftedInverse inverse =
          solver == null ? null : new ShiftedInverse(found, rate, shift, solver);
      if (inverse == null || inverse.size * rate < NEARLY_SINGULAR) {
        return inverse;
      }
      shift = shift.add(Math.max(NUDGE * shift.abs(), Math.pow(1e2, k) * Math.sqrt(EPS) * rate));
    }
    throw Failures.of(
        Reason.SINGULAR,
        "A - sE is singular to working precision for every s that was tried near "
            + Text.mode(point)
            + ": E is singular, or the plant is too far from normal");
  }

  private static double distance(Complex x, Complex y) {
    return modulus(x.real() - y.real(), Math.abs(x.imag()) - Math.abs(y.imag()));
  }
}
