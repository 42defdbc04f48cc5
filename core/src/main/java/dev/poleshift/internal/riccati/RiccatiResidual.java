package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.magnitudes;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.symmetrize;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.Extended;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.MatrixPool;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import org.jspecify.annotations.Nullable;

/**
 * The residual of the Riccati equation for an approximate solution S and a gain K. It is written as
 * the residual of the closed loop's Lyapunov equation, so errors in K have only a second-order
 * effect.
 */
final class RiccatiResidual {
  final Slice k;
  final Slice matrix;

  /** The norm of the residual divided by the sum of the norms of the equation's terms. */
  final double relative;

  private final RiccatiProblem problem;

  /** R, or R + BᵀSB in discrete time. */
  private final Slice inputWeight;

  /** The residual of the linear equation for K. */
  private final Slice gainResidual;

  /** Takes the gain that belongs to S if {@code gain} is null. */
  RiccatiResidual(RiccatiScaling scaling, Slice s, @Nullable Slice gain, boolean extended) {
    problem = scaling.scaled;
    MatrixPool pool = scaling.pool;
    Extended x = extended ? Extended.of(s, pool) : Extended.plain(s, pool);
    Plant plant = problem.plant();
    Extended se = plant.e == null ? x : x.times(plant.e);
    Extended right = problem.isDiscrete() ? x.times(plant.a) : se;
    Extended inputs = Extended.of(plant.b, pool);
    Extended weight = Extended.of(problem.r());
    Extended linear = Extended.of(plant.a, pool).transposedTimes(right);
    double terms = norm(problem.q());
    if (problem.isDiscrete()) {
      Extended mass = plant.e == null ? se : Extended.of(plant.e, pool).transposedTimes(se);
      terms += norm(linear.rounded()) + norm(mass.rounded());
      linear.add(-1, mass);
      weight = inputs.transposedTimes(x).times(plant.b).add(1, weight);
    } else {
      terms += 2 * norm(linear.rounded());
      linear.addTranspose();
    }
    Extended coupling =
        inputs.transposedTimes(right).add(1, Extended.of(transposed(problem.cross())));
    inputWeight = weight.rounded();
    k = gain != null ? gain : solveForGain(inputWeight, coupling.rounded());
    Extended weighted = weight.times(k);
    Extended quadratic =
        Extended.of(k, pool).transposedTimes(coupling.add(-0.5, weighted)).addTranspose();
    gainResidual = coupling.add(-0.5, weighted).rounded();
    matrix = linear.add(-1, quadratic).add(1, Extended.of(problem.q())).release();
    symmetrize(matrix);
    double error = norm(matrix);
    relative =
        error == 0
            ? 0
            : error
                / (terms
                    + norm(quadratic.rounded())
                    + norm(plant.a) * norm(right.rounded()) / Math.sqrt(plant.n()));
    pool.recycle(quadratic.release());
  }

  /**
   * Returns the gain for S + step, without rounding that sum. Where BᵀS cancels, this is far more
   * accurate than the gain of the rounded S.
   */
  Slice gainAfter(Slice step) {
    Plant plant = problem.plant();
    Slice rows = tTimes(plant.b, step);
    if (!problem.isDiscrete()) {
      return plus(k, solveForGain(inputWeight, plus(gainResidual, plant.timesE(rows))));
    }
    Slice added = times(rows, plant.b);
    Slice change = minus(times(rows, plant.a), times(added, k));
    return plus(k, solveForGain(plus(inputWeight, added), plus(gainResidual, change)));
  }

  /**
   * Tells whether the residual is negligible, or else no larger in any entry than rounding the
   * entries of the exact S could make it.
   */
  boolean isAtRoundingLevel(Slice s) {
    if (relative <= Tolerances.NEGLIGIBLE) {
      return true;
    }
    Plant plant = problem.plant();
    Slice loop = magnitudes(minus(plant.a, times(plant.b, k)));
    Slice e = magnitudes(plant.timesE(identity(plant.n())));
    Slice left = problem.isDiscrete() ? loop : e;
    Slice right = problem.isDiscrete() ? e : loop;
    return Componentwise.isWithin(
        matrix,
        Tolerances.ROUNDING,
        plus(tTimes(left, times(magnitudes(s), loop)), tTimes(right, times(magnitudes(s), e))));
  }

  private static Slice solveForGain(Slice weight, Slice right) {
    Lu factors = Lu.of(weight);
    if (factors.isNumericallySingular()) {
      throw Failures.illConditioned("R + B'SB is singular, so the gain is not unique; increase R");
    }
    return factors.solved(Op.N, right);
  }
}
