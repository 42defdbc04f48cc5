package dev.poleshift.internal.hinf;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.gram;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.lapack.LapackException;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The central H-infinity controller of a plant in normal form, by the formulas of Glover and Doyle
 * (1988).
 */
final class CentralController {
  /** The spectral radius of XY may be this many times less accurate than X and Y. */
  private static final double RADIUS_SENSITIVITY = 100;

  /**
   * A controller, or the proof that gamma is too small. If the computation broke down, there is
   * neither.
   */
  record Attempt(@Nullable SystemMatrices controller, @Nullable String obstacle) {
    boolean isDecided() {
      return controller != null || obstacle != null;
    }
  }

  /** The refusals for the assumptions that double precision cannot decide. */
  final List<NoSolutionException> doubts;

  private final GeneralizedPlant plant;
  private final HInfinityRiccati control;
  private final @Nullable HInfinityRiccati estimation;

  /**
   * Checks the standard assumptions: stabilizability, detectability, and no zeros on the imaginary
   * axis.
   */
  CentralController(GeneralizedPlant plant) {
    this.plant = plant;
    control = new HInfinityRiccati(plant.normal, plant.errors(), plant.controls);
    estimation =
        plant.measurements == 0
            ? null
            : new HInfinityRiccati(plant.normal.dual(), plant.disturbances(), plant.measurements);
    doubts =
        Stream.concat(
                control.faults(false),
                estimation == null ? Stream.empty() : estimation.faults(true))
            .toList();
    for (NoSolutionException fault : doubts) {
      if (fault.reason() != Reason.ILL_CONDITIONED) {
        throw fault;
      }
    }
  }

  /** Returns the lower bound on gamma that D₁₁ sets at infinite frequency. */
  double leastGamma() {
    return estimation == null
        ? Svd.largest(colsOf(plant.normal.d(), 0, plant.disturbances()))
        : Math.max(control.leastGamma(), estimation.leastGamma());
  }

  Attempt at(double gamma) {
    try {
      return design(gamma);
    } catch (NoSolutionException | LapackException breakdown) {
      return new Attempt(null, null);
    }
  }

  private Attempt design(double gamma) {
    if (gamma <= leastGamma()) {
      return new Attempt(
          null,
          "D11 alone gives a gain of " + Text.number(leastGamma()) + " at infinite frequency");
    }
    HInfinityRiccati.Outcome first = control.solve(gamma);
    HInfinityRiccati.Solution x = first.solution();
    if (first.infeasible()) {
      return new Attempt(null, "the Riccati equation for X has no stabilizing solution X >= 0");
    }
    int n = plant.normal.a().rows();
    if (estimation == null) {
      return new Attempt(
          x == null
              ? null
              : new SystemMatrices(
                  Slice.zeros(0, 0),
                  Slice.zeros(0, n),
                  Slice.zeros(plant.controls, 0),
                  rowsOf(x.f(), plant.disturbances(), plant.controls)),
          null);
    }
    HInfinityRiccati.Outcome second = estimation.solve(gamma);
    HInfinityRiccati.Solution y = second.solution();
    if (x == null || y == null) {
      return new Attempt(
          null,
          second.infeasible()
              ? "the Riccati equation for Y has no stabilizing solution Y >= 0"
              : null);
    }
    Slice product = times(scaled(1 / gamma, y.x()), scaled(1 / gamma, x.x()));
    double radius = Spectrum.of(product).radius();
    if (radius > 1 + RADIUS_SENSITIVITY * (x.error() + y.error() + Dense.EPS)) {
      return new Attempt(
          null, "the spectral radius of XY is " + Text.number(radius) + " times gamma^2");
    }
    Lu coupling = Lu.of(shifted(scaled(-1, product), 1));
    return new Attempt(
        radius >= 1 || coupling.reciprocalCondition() == 0
            ? null
            : assemble(gamma, x.f(), transposed(y.f()), coupling),
        null);
  }

  private SystemMatrices assemble(double gamma, Slice f, Slice l, Lu coupling) {
    SystemMatrices p = plant.normal;
    int u = plant.controls;
    int y = plant.measurements;
    int top = plant.errors() - u;
    int left = plant.disturbances() - y;
    Slice corner = scaled(1 / gamma, p.d().part(0, 0, top, left));
    Slice inner = Lu.solve(shifted(scaled(-1, gram(corner)), 1), p.d().part(0, left, top, y));
    Slice d =
        scaled(
            -1,
            plus(
                p.d().part(top, left, u, y),
                scaled(1 / gamma, times(p.d().part(top, 0, u, left), tTimes(corner, inner)))));
    Slice measurementMap = plus(rowsOf(p.c(), plant.errors(), y), rowsOf(f, left, y));
    Slice controlMap = plus(colsOf(p.b(), plant.disturbances(), u), colsOf(l, top, u));
    Slice b = coupling.solved(Op.N, minus(times(controlMap, d), colsOf(l, plant.errors(), y)));
    return new SystemMatrices(
        minus(plus(p.a(), times(p.b(), f)), times(b, measurementMap)),
        b,
        minus(rowsOf(f, plant.disturbances(), u), times(d, measurementMap)),
        d);
  }
}
