package dev.poleshift.internal.optim;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.dot;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.scaled;

import dev.poleshift.internal.message.Failures;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Minimizes a smooth function by limited-memory BFGS with a backtracking line search (Nocedal
 * 1980).
 */
public final class QuasiNewton {
  private static final int MEMORY = 10;
  private static final int MAX_HALVINGS = 30;
  private static final double ARMIJO_FACTOR = 1e-4;

  /**
   * The iteration stops at a smaller decrease. The objectives are logarithms, so it is relative.
   */
  private static final double MIN_DECREASE = 1e-7;

  public record Sample(double value, Slice gradient) {}

  private record Secant(Slice step, Slice change, double curvature) {}

  private QuasiNewton() {}

  public static Slice minimize(Function<Slice, Sample> f, Slice start, int maxSteps) {
    Slice x = start;
    Sample current = f.apply(x);
    List<Secant> memory = new ArrayList<>();
    for (int count = 0;
        count < maxSteps && Double.isFinite(current.value) && current.gradient.maxAbs() > EPS;
        count++) {
      Failures.stopIfInterrupted();
      Slice step = direction(current.gradient, memory);
      if (!Double.isFinite(step.maxAbs())) {
        break;
      }
      Sample trial = f.apply(plus(x, step));
      for (int k = 0;
          k < MAX_HALVINGS
              && !(trial.value <= current.value + ARMIJO_FACTOR * dot(step, current.gradient));
          k++) {
        step.scale(0.5);
        trial = f.apply(plus(x, step));
      }
      if (!(trial.value < current.value - MIN_DECREASE)) {
        break;
      }
      Slice change = minus(trial.gradient, current.gradient);
      if (dot(step, change) > 0) {
        memory.add(0, new Secant(step, change, dot(step, change)));
      }
      memory.subList(Math.min(MEMORY, memory.size()), memory.size()).clear();
      x = plus(x, step);
      current = trial;
    }
    return x;
  }

  /** Returns the search direction by the two-loop recursion. The newest secant pair comes first. */
  private static Slice direction(Slice gradient, List<Secant> memory) {
    Slice d = scaled(-1, gradient);
    double[] alpha = new double[memory.size()];
    for (int i = 0; i < alpha.length; i++) {
      alpha[i] = dot(memory.get(i).step, d) / memory.get(i).curvature;
      addTo(d, -alpha[i], memory.get(i).change);
    }
    d.scale(
        memory.isEmpty()
            ? 1 / norm(gradient)
            : memory.get(0).curvature / dot(memory.get(0).change, memory.get(0).change));
    for (int i = alpha.length - 1; i >= 0; i--) {
      addTo(
          d, alpha[i] - dot(memory.get(i).change, d) / memory.get(i).curvature, memory.get(i).step);
    }
    return d;
  }
}
