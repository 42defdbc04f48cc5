package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.symmetrize;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.Extended;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.MatrixPool;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * The gain K and the residual of the Riccati equation for an approximate solution S. The residual
 * is written in a form in which rounding errors in K have only a second-order effect.
 */
final class RiccatiResidual {
  final Slice k;
  final Slice matrix;

  /** The norm of the residual divided by the sum of the norms of the equation's terms. */
  final double relative;

  RiccatiResidual(RiccatiScaling scaling, Slice s, boolean extended) {
    RiccatiProblem problem = scaling.scaled;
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
    Lu factors = Lu.of(weight.rounded());
    if (factors.isNumericallySingular()) {
      throw Failures.illConditioned("R + B'SB is singular, so the gain is not unique; increase R");
    }
    k = factors.solved(Op.N, coupling.rounded());
    Extended quadratic =
        Extended.of(k, pool).transposedTimes(coupling.add(-0.5, weight.times(k))).addTranspose();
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
}
