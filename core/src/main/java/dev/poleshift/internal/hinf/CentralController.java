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

import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import org.jspecify.annotations.Nullable;

/**
 * The central H-infinity controller of a plant in normal form, by the formulas of Glover and Doyle
 * (1988).
 */
public final class CentralController {
  /** A controller, or null with the reason why gamma is too small. */
  public record Attempt(@Nullable SystemMatrices controller, String obstacle) {}

  private final GeneralizedPlant plant;
  private final HInfinityRiccati control;
  private final @Nullable HInfinityRiccati estimation;

  /**
   * Checks the standard assumptions: stabilizability, detectability, and no zeros on the imaginary
   * axis.
   */
  public CentralController(GeneralizedPlant plant) {
    this.plant = plant;
    control = new HInfinityRiccati(plant.normal, plant.errors(), plant.controls);
    control.requireAssumptions(false);
    estimation =
        plant.measurements == 0
            ? null
            : new HInfinityRiccati(plant.normal.dual(), plant.disturbances(), plant.measurements);
    if (estimation != null) {
      estimation.requireAssumptions(true);
    }
  }

  /** Returns the lower bound on gamma that D₁₁ sets at infinite frequency. */
  public double leastGamma() {
    return estimation == null
        ? Svd.largest(colsOf(plant.normal.d(), 0, plant.disturbances()))
        : Math.max(control.leastGamma(), estimation.leastGamma());
  }

  public Attempt at(double gamma) {
    if (gamma <= leastGamma()) {
      return new Attempt(
          null,
          "D11 alone gives a gain of " + Text.number(leastGamma()) + " at infinite frequency");
    }
    HInfinityRiccati.Solution x = control.solve(gamma).orElse(null);
    if (x == null) {
      return new Attempt(null, "the Riccati equation for X has no stabilizing solution X >= 0");
    }
    int n = x.x().rows();
    if (estimation == null) {
      return new Attempt(
          new SystemMatrices(
              Slice.zeros(0, 0),
              Slice.zeros(0, n),
              Slice.zeros(plant.controls, 0),
              rowsOf(x.f(), plant.disturbances(), plant.controls)),
          "");
    }
    HInfinityRiccati.Solution y = estimation.solve(gamma).orElse(null);
    if (y == null) {
      return new Attempt(null, "the Riccati equation for Y has no stabilizing solution Y >= 0");
    }
    Slice product = times(scaled(1 / gamma, y.x()), scaled(1 / gamma, x.x()));
    double radius = Spectrum.of(product).radius();
    Lu coupling = Lu.of(shifted(scaled(-1, product), 1));
    return radius >= 1 || coupling.reciprocalCondition() == 0
        ? new Attempt(
            null, "the spectral radius of XY is " + Text.number(radius) + " times gamma^2")
        : new Attempt(assemble(gamma, x.f(), transposed(y.f()), coupling), "");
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
