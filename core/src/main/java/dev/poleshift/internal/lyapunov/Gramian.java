package dev.poleshift.internal.lyapunov;

import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.Extended;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Accuracy;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.PreparedPlant;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.schur.SlowPoles;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * The factor F of the solution P = FFᵀ of AP + PAᵀ + BBᵀ = 0, or of APAᵀ − P + BBᵀ = 0, for a
 * stable plant that is scaled already. One step of refinement in extended precision estimates its
 * error.
 */
public final class Gramian {
  private final Slice factor;

  /** F divided by the size of B, so that its square stays in range. */
  private final Slice unit;

  /** The error of the square of {@link #unit}. */
  private final Slice error;

  final double residual;

  /** Takes the scaled A with the rounding error that the elimination of E has left in it. */
  private Gramian(Slice a, Slice roundingOfA, Slice b, Domain domain) {
    SchurPlant form = SchurPlant.ofScaled(a, b, domain, 0);
    SlowPoles.requireStable(a, form, "A");
    unit =
        Failures.requireInRange(times(form.u(), TriangularFactor.of(form.t(), form.b(), domain)));
    factor = Failures.requireInRange(scaled(form.inputScale(), unit));
    Extended square = extendedGram(unit);
    Extended transposedA = Extended.of(transposed(a), transposed(roundingOfA));
    Extended image = square.transposedTimes(transposedA);
    image =
        domain == Domain.DISCRETE
            ? transposedA.transposedTimes(image).add(-1, square)
            : image.addTranspose();
    Extended source = extendedGram(scaled(1 / form.inputScale(), b));
    Slice remainder = image.add(1, source).rounded();
    error = new SylvesterOperator(form, form, domain).solve(remainder);
    double size = norm(square.rounded());
    Accuracy.require("the Gramian", norm(error), size);
    double operator = domain == Domain.DISCRETE ? form.norm() * form.norm() + 1 : 2 * form.norm();
    residual = size == 0 ? 0 : norm(remainder) / (operator * size + norm(source.rounded()));
  }

  public static Gramian controllability(PreparedPlant plant) {
    return new Gramian(plant.scaled.a(), roundingOfA(plant), plant.scaled.b(), plant.given.domain);
  }

  public static Gramian observability(PreparedPlant plant) {
    SystemMatrices dual = plant.scaled.dual();
    return new Gramian(dual.a(), transposed(roundingOfA(plant)), dual.b(), plant.given.domain);
  }

  /** Returns F with its rows multiplied by the given units of the states. */
  public Slice factor(double[] units) {
    Slice unscaled = factor.copy();
    scaleRows(unscaled, units);
    return Failures.requireInRange(unscaled);
  }

  /**
   * Returns the Hankel singular values, given the observability Gramian W = LLᵀ. An error ΔP
   * changes their squares by at most ‖LᵀΔPL‖, which is the same in any coordinates.
   */
  public double[] hankelValues(Gramian dual) {
    Slice product = tTimes(dual.unit, unit);
    // Values that are tiny through cancellation are judged by the size of their terms.
    double size = Math.max(norm(product), Tolerances.ACCURATE * norm(dual.unit) * norm(unit));
    Accuracy.require(
        "the Hankel singular values",
        norm(tTimes(dual.unit, times(error, dual.unit)))
            + norm(tTimes(unit, times(dual.error, unit))),
        2 * size * size);
    return Svd.valuesOf(tTimes(dual.factor, factor));
  }

  private static Extended extendedGram(Slice factor) {
    return Extended.of(factor).times(transposed(factor));
  }

  private static Slice roundingOfA(PreparedPlant plant) {
    Plant given = plant.given;
    if (given.e == null) {
      return Slice.zeros(given.n(), given.n());
    }
    Slice a = given.a.copy();
    Slice e = given.e.copy();
    scaleCols(a, plant.balancing.scale);
    scaleCols(e, plant.balancing.scale);
    Slice rounding =
        given.solveE(
            Op.N,
            scaled(-1, Extended.of(e).times(plant.scaled.a()).add(-1, Extended.of(a)).rounded()));
    scaleRows(rounding, plant.balancing.inverse);
    return rounding;
  }
}
