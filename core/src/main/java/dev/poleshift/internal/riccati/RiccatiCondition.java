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
import dev.poleshift.lapack.Slice;
import java.util.function.ToDoubleFunction;

/**
 * Bounds the relative condition number of a Riccati equation: the first-order change of the
 * solution under relative changes of A, B, Q, R and N. The cost is three Lyapunov equations (after
 * Kenney and Hewer 1990).
 */
public final class RiccatiCondition {
  private RiccatiCondition() {}

  /** Returns the bound. For a descriptor plant, it applies to EᵀSE and the data E⁻¹A and E⁻¹B. */
  public static double of(RiccatiProblem problem, Slice s, Slice k) {
    Plant plant = problem.plant();
    Slice x = plant.transposedETimes(plant.timesE(s));
    double size = Svd.largest(x);
    if (size == 0) {
      return 0;
    }
    Slice closedLoop = problem.transposedClosedLoop(k, new MatrixPool());
    SylvesterOperator operator = SylvesterOperator.lyapunov(closedLoop, plant.domain);
    ToDoubleFunction<Slice> response =
        side -> {
          double scale = powerOfTwo(side.maxAbs());
          return scale
              * Math.sqrt(Svd.largest(operator.solve(gram(scaled(1 / scale, side)))) / size);
        };
    double state = response.applyAsDouble(identity(plant.n()));
    double costate = response.applyAsDouble(problem.isDiscrete() ? times(closedLoop, x) : x);
    double input = response.applyAsDouble(transposed(k));
    return state * state * Svd.largest(problem.q())
        + input * input * Svd.largest(problem.r())
        + 2 * state * input * Svd.largest(problem.cross())
        + 2
            * costate
            * (state * Svd.largest(plant.standardA()) + input * Svd.largest(plant.standardB()));
  }
}
