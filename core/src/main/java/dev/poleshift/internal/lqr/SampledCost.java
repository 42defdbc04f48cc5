package dev.poleshift.internal.lqr;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.oneNorm;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.reciprocals;
import static dev.poleshift.internal.dense.Dense.rescaled;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.symmetrize;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Balancing;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.internal.sampling.Exponential;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The discrete LQ problem that equals a continuous one whose input is held between samples. */
public final class SampledCost {
  private SampledCost() {}

  /**
   * Integrates the cost over a short step by one exponential (Van Loan 1978), then doubles the
   * step. Over the whole period a stiff plant would overflow.
   */
  public static RiccatiProblem of(RiccatiProblem problem, double period) {
    Plant plant = problem.plant();
    int n = plant.n();
    int m = plant.m();
    Slice a = plant.solveE(Op.N, plant.a);
    Slice b = plant.solveE(Op.N, plant.b);
    double unit = powerOfTwo(oneNorm(b) * period);
    double[] units = IntStream.range(0, n + m).mapToDouble(i -> i < n ? 1 : 1 / unit).toArray();
    Slice held = Exponential.holding(a, b, unit);
    Balancing balancing = Balancing.of(held, Slice.zeros(n + m, 0));
    Arrays.setAll(units, i -> units[i] * balancing.scale[i]);
    Slice weight =
        rescaled(
            units,
            stacked(
                beside(problem.q(), problem.cross()),
                beside(transposed(problem.cross()), problem.r())),
            units,
            1);
    int doublings = Exponential.halvings(oneNorm(held) * period);
    double step = Math.scalb(period, -doublings);
    double size = powerOfTwo(oneNorm(weight));
    held.scale(step);
    Slice both =
        Exponential.of(
            stacked(
                beside(scaled(-1, transposed(held)), scaled(1 / size, weight)),
                beside(Slice.zeros(n + m, n + m), held)));
    Slice transition = both.part(n + m, n + m, n + m, n + m);
    Slice cost = tTimes(transition, both.part(0, n + m, n + m, n + m));
    for (int i = 0; i < doublings; i++) {
      addTo(cost, 1, tTimes(transition, times(cost, transition)));
      transition = times(transition, transition);
    }
    cost =
        Failures.requireInRange(
            rescaled(reciprocals(units), cost, reciprocals(units), size * step));
    symmetrize(cost);
    Slice sampled = Exponential.zeroOrderHold(a, b, period);
    return new RiccatiProblem(
        new Plant(
            colsOf(sampled, 0, n).copy(), colsOf(sampled, n, m).copy(), null, Domain.DISCRETE),
        cost.part(0, 0, n, n).copy(),
        cost.part(n, n, m, m).copy(),
        cost.part(0, n, n, m).copy());
  }
}
