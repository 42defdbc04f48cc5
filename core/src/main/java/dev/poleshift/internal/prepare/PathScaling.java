package dev.poleshift.internal.prepare;

import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.rowsOf;

import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Units in which the strongest path from the inputs to a state weighs as much as that from the
 * state to the outputs. Fast sampling grades a chain by powers of the period, over more states than
 * {@link SignalScaling} can even out one at a time.
 */
public final class PathScaling {
  /** A state with a weaker path keeps its unit, so that no entry leaves the range of doubles. */
  private static final double WEAKEST = 0x1p-400;

  private PathScaling() {}

  public static SystemMatrices of(SystemMatrices plant) {
    double[] driven = strongestPaths(plant);
    double[] seen = strongestPaths(plant.dual());
    return plant.scaledBy(
        IntStream.range(0, driven.length)
            .mapToDouble(
                i ->
                    Math.min(driven[i], seen[i]) > WEAKEST
                        ? powerOfTwo(Math.sqrt(driven[i] / seen[i]))
                        : 1)
            .toArray());
  }

  /** Links count against the largest entry, so none exceeds 1 and the greedy order is right. */
  private static double[] strongestPaths(SystemMatrices plant) {
    Slice a = plant.a();
    double rate = Math.max(a.maxAbs(), Double.MIN_NORMAL);
    double input = powerOfTwo(plant.b().maxAbs());
    double[] strength = new double[a.rows()];
    Arrays.setAll(strength, i -> rowsOf(plant.b(), i, 1).maxAbs() / input);
    boolean[] done = new boolean[strength.length];
    for (int count = 0; count < strength.length; count++) {
      int next = -1;
      for (int i = 0; i < strength.length; i++) {
        if (!done[i] && (next < 0 || strength[i] > strength[next])) {
          next = i;
        }
      }
      done[next] = true;
      for (int i = 0; i < strength.length; i++) {
        strength[i] = Math.max(strength[i], strength[next] * Math.abs(a.get(i, next)) / rate);
      }
    }
    return strength;
  }
}
