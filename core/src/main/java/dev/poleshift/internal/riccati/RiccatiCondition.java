package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.gram;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.MatrixPool;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.lyapunov.SylvesterOperator;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.function.ToDoubleFunction;

/**
 * Bounds how much relative changes of A, B, Q, R and N can change the solution, to first order. It
 * takes three Lyapunov equations (after Kenney and Hewer 1990).
 */
public final class RiccatiCondition {
  private RiccatiCondition() {}

  /** With an E, the bound is for EᵀSE and the data E⁻¹A and E⁻¹B. */
  public static double of(RiccatiProblem problem, Slice s, Slice k) {
    Plant plant = problem.plant();
    Slice x = plant.transposedETimes(plant.timesE(s));
    double size = Svd.largest(x);
    if (size == 0) {
      return 0;
    }
    Slice loop = problem.transposedLoop(k, new MatrixPool());
    SylvesterOperator operator = SylvesterOperator.lyapunov(loop, plant.domain);
    ToDoubleFunction<Slice> response =
        side -> {
          double unit = powerOfTwo(side.maxAbs());
          return unit * Math.sqrt(Svd.largest(operator.solve(gram(scaled(1 / unit, side)))) / size);
        };
    double state = response.applyAsDouble(identity(plant.n()));
    double costate = response.applyAsDouble(problem.isDiscrete() ? times(loop, x) : x);
    double input = response.applyAsDouble(transposed(k));
    return state * state * Svd.largest(problem.q())
        + input * input * Svd.largest(problem.r())
        + 2 * state * input * Svd.largest(problem.cross())
        + 2
            * costate
            * (state * Svd.largest(plant.solveE(Op.N, plant.a))
                + input * Svd.largest(plant.solveE(Op.N, plant.b)));
  }
}
