package dev.poleshift.internal.sparse;

import static dev.poleshift.internal.Dense.EPS;
import static dev.poleshift.internal.Dense.beside;
import static dev.poleshift.internal.Dense.minus;
import static dev.poleshift.internal.Dense.modulus;
import static dev.poleshift.internal.Dense.norm;
import static dev.poleshift.internal.Dense.plus;
import static dev.poleshift.internal.Dense.rowsOf;
import static dev.poleshift.internal.Dense.times;
import static java.util.Objects.requireNonNull;

import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.PlantOperator;
import dev.poleshift.Progress;
import dev.poleshift.internal.Domain;
import dev.poleshift.internal.Failures;
import dev.poleshift.internal.Inputs;
import dev.poleshift.internal.Mat2;
import dev.poleshift.internal.Text;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.Arrays;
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

  /** A search ends when it reaches this many times as far as the last bad pole. */
  private static final double OVERREACH = 2;

  /** A shift that hits a pole moves by this fraction of its size. */
  private static final double NUDGE = 0.0137;

  private static final int MAX_NUDGES = 4;

  /** A shifted matrix with about this condition number counts as singular. */
  private static final double NEARLY_SINGULAR = 1e14;

  /** A solve may miss by this fraction of its terms. */
  private static final double SOLVE_LIMIT = 1e-9;

  /** All poles within the radius of the center, or of its conjugate, were found. */
  public record Disc(Complex center, double radius) {
    public double distance(Complex point) {
      return PoleSearch.distance(point, center);
    }
  }

  public final List<Disc> discs = new ArrayList<>();

  /** Without a solve: all poles that decay more slowly than this were found. */
  public double slowest = Double.NEGATIVE_INFINITY;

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
    Inverse inverse = plain == null ? invert(point) : null;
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
    discs.add(new Disc(shift, frontier == null ? Double.POSITIVE_INFINITY : 1 / frontier.abs()));
  }

  /**
   * Looks briefly for poles that stand out near a point, and searches there in earnest if one is
   * bad.
   */
  public void glance(Complex point) {
    Inverse inverse = invert(point);
    KrylovSchur iteration = inverse == null ? null : inverse.iteration();
    if (inverse != null
        && iteration != null
        && iteration.round(value -> true, GLANCE_RESTARTS) == KrylovSchur.End.ENOUGH) {
      Complex gap = Complex.ONE.divide(requireNonNull(iteration.frontier));
      if (isBad.test(gap.add(inverse.shift)) && !covers(gap.add(inverse.shift), 0)) {
        near(gap.add(inverse.shift).add(NUDGE * gap.abs()), gap.abs());
      }
    }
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

  /**
   * The operator (Aᵀ − σEᵀ)⁻¹Eᵀ. For a complex σ a vector is its real part above its imaginary
   * part.
   */
  private final class Inverse {
    final Complex shift;
    private final PlantOperator.ShiftedSolver solver;
    private final int n = found.plant.states();
    private final int parts;

    Inverse(Complex shift, PlantOperator.ShiftedSolver solver) {
      this.shift = shift;
      this.solver = solver;
      parts = shift.imag() == 0 ? 1 : 2;
    }

    KrylovSchur iteration() {
      return new KrylovSchur(parts * n, this::apply, Complex::abs, true);
    }

    void apply(double[] x) {
      Slice columns = Slice.of(x, 0, n, parts, n);
      Slice image = found.eTimes(columns);
      double[] re = parts == 1 ? image.data() : Arrays.copyOf(image.data(), n);
      double[] im = Arrays.copyOfRange(image.data(), n, parts * n);
      solver.solve(re, im);
      System.arraycopy(re, 0, x, 0, n);
      System.arraycopy(im, 0, x, n, im.length);
    }

    /**
     * Returns the size of one solution, which is not finite at a pole. Refuses a solver that does
     * not solve.
     */
    double test() {
      Slice given = parts == 1 ? found.probe() : beside(found.probe(), Slice.zeros(n, 1));
      Slice x = given.copy();
      apply(x.data());
      if (!Double.isFinite(x.maxAbs())) {
        return Double.POSITIVE_INFINITY;
      }
      Slice turned =
          plus(
              given,
              times(
                  x,
                  new Mat2()
                      .set(shift.real(), shift.imag(), -shift.imag(), shift.real())
                      .toSlice()
                      .part(0, 0, parts, parts)));
      double miss =
          norm(minus(found.aTimes(x), found.eTimes(turned)))
              / (norm(found.eTimes(found.probe())) * (rate * norm(x) + norm(turned)));
      if (!(miss <= SOLVE_LIMIT)) {
        throw Failures.illConditioned(
            "a solve with the shift "
                + Text.value(shift)
                + " misses by "
                + Text.size(miss)
                + " of its terms; it must be nearly exact, and use the transposes");
      }
      return norm(x);
    }
  }

  private @Nullable Inverse invert(Complex point) {
    Complex shift = point;
    for (int k = 0; k <= MAX_NUDGES; k++) {
      Failures.stopIfInterrupted();
      progress.report("factoring", 0);
      PlantOperator.ShiftedSolver solver = found.plant.shifted(shift).orElse(null);
      Inverse inverse = solver == null ? null : new Inverse(shift, solver);
      if (inverse == null
          || inverse.test() * rate * Math.sqrt(found.plant.states()) < NEARLY_SINGULAR) {
        return inverse;
      }
      shift = shift.add(Math.max(NUDGE * shift.abs(), Math.pow(1e2, k) * Math.sqrt(EPS) * rate));
    }
    throw Failures.of(
        Reason.SINGULAR,
        "A - sE is singular for every s that was tried near "
            + Text.mode(point)
            + "; only a nonsingular E is supported");
  }

  private static double distance(Complex x, Complex y) {
    return modulus(x.real() - y.real(), Math.abs(x.imag()) - Math.abs(y.imag()));
  }
}
