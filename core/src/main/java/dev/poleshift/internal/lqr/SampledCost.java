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
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Converts a continuous LQ problem with a zero-order hold at the input into the equivalent discrete
 * problem.
 */
public final class SampledCost {
  private SampledCost() {}

  /**
   * Integrates the cost over a short step with one matrix exponential (Van Loan 1978), then doubles
   * the step until it equals the period. One exponential over the whole period would overflow for a
   * stiff plant.
   */
  public static RiccatiProblem of(RiccatiProblem problem, double period) {
    Plant plant = problem.plant();
    int n = plant.n();
    int m = plant.m();
    Slice a = plant.standardA();
    Slice b = plant.standardB();
    double inputScale = powerOfTwo(oneNorm(b) * period);
    double[] scaling =
        IntStream.range(0, n + m).mapToDouble(i -> i < n ? 1 : 1 / inputScale).toArray();
    Slice augmented = Exponential.augmented(a, b, inputScale);
    Balancing balancing =
        Balancing.of(augmented, Slice.zeros(n + m, 0), Domain.CONTINUOUS, 1 / period);
    Arrays.setAll(scaling, i -> scaling[i] * balancing.scale[i]);
    Slice weight =
        rescaled(
            scaling,
            stacked(
                beside(problem.q(), problem.cross()),
                beside(transposed(problem.cross()), problem.r())),
            scaling,
            1);
    int doublings = Exponential.halvings(oneNorm(augmented) * period);
    double step = Math.scalb(period, -doublings);
    double size = powerOfTwo(oneNorm(weight));
    augmented.scale(step);
    Slice vanLoan =
        Exponential.of(
            stacked(
                beside(scaled(-1, transposed(augmented)), scaled(1 / size, weight)),
                beside(Slice.zeros(n + m, n + m), augmented)));
    Slice transition = vanLoan.part(n + m, n + m, n + m, n + m);
    Slice cost = tTimes(transition, vanLoan.part(0, n + m, n + m, n + m));
    for (int i = 0; i < doublings; i++) {
      addTo(cost, 1, tTimes(transition, times(cost, transition)));
      transition = times(transition, transition);
    }
    cost =
        Failures.requireInRange(
            rescaled(reciprocals(scaling), cost, reciprocals(scaling), size * step));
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
