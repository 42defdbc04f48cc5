package dev.poleshift.internal.prepare;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.message.Failures;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Units in which each group of states is driven about as strongly as it is seen. Balancing A fixes
 * the units within a strongly connected group; between groups, a tiny entry of B would be lost to
 * rounding although a large one of C makes up for it.
 */
public final class SignalScaling {
  private static final int MAX_SWEEPS = 100;

  /** Units that differ from the caller's by less than this are not worth the change. */
  private static final double SLACK = 0x1p10;

  private static final double MAX_SCALE = 0x1p200;

  /** The largest entries of A, B and Cᵀ, with one row for each group. */
  private final Slice coupling;

  private final Slice driven;
  private final Slice seen;
  private final double[] scale;

  /** The size of the groups' own blocks, which no choice here changes. */
  private double ownRate;

  private SignalScaling(SystemMatrices plant, int[] groupOf, int count) {
    coupling = Slice.zeros(count, count);
    driven = Slice.zeros(count, 1);
    seen = Slice.zeros(count, 1);
    scale = new double[count];
    Arrays.fill(scale, 1);
    gather(plant.a(), groupOf, j -> groupOf[j], coupling);
    gather(plant.b(), groupOf, j -> 0, driven);
    gather(transposed(plant.c()), groupOf, j -> 0, seen);
    for (int g = 0; g < count; g++) {
      ownRate = Math.max(ownRate, coupling.get(g, g));
      coupling.set(g, g, 0);
    }
  }

  /**
   * Returns the plant in such units, or as it is if its own are good enough. Nothing is rounded.
   */
  public static SystemMatrices of(SystemMatrices given, Domain domain) {
    int n = given.a().rows();
    Balancing within = new Balancing(n, domain.frequencyFloor());
    within.apply(Failures.requireInRange(given.a()).copy(), Slice.zeros(n, 0), false);
    int[] groupOf = within.groupOfStates();
    int count = Arrays.stream(groupOf).max().orElse(0) + 1;
    if (count == 1) {
      return given;
    }
    SystemMatrices plant = given.scaledBy(within.scale);
    SignalScaling units = new SignalScaling(plant, groupOf, count);
    units.settle(false);
    double[] scale =
        IntStream.range(0, n).mapToDouble(i -> within.scale[i] * units.scale[groupOf[i]]).toArray();
    DoubleSummaryStatistics range = Arrays.stream(units.scale).summaryStatistics();
    return range.getMax() <= SLACK * range.getMin() ? given : given.scaledBy(scale);
  }

  /**
   * Returns the plant with each state evened out by itself. Unlike balancing, this shrinks A no
   * further than B and C allow.
   */
  static SystemMatrices ofEachState(SystemMatrices given) {
    int n = given.a().rows();
    SignalScaling units = new SignalScaling(given, IntStream.range(0, n).toArray(), n);
    units.settle(true);
    return given.scaledBy(units.scale);
  }

  private void settle(boolean couplingsSetRate) {
    for (int sweep = 0; sweep < MAX_SWEEPS && sweep(couplingsSetRate); sweep++) {
      Failures.stopIfInterrupted();
    }
  }

  private static void gather(Slice from, int[] groupOf, IntUnaryOperator columnOf, Slice into) {
    for (int j = 0; j < from.cols(); j++) {
      int column = columnOf.applyAsInt(j);
      for (int i = 0; i < from.rows(); i++) {
        into.set(
            groupOf[i], column, Math.max(into.get(groupOf[i], column), Math.abs(from.get(i, j))));
      }
    }
  }

  /** Evens out each group in turn (Osborne 1960); true if any changed. */
  private boolean sweep(boolean couplingsSetRate) {
    double rate =
        powerOfTwo(
            ownRate > 0 && !couplingsSetRate ? ownRate : Math.max(ownRate, coupling.maxAbs()));
    // One unit for all inputs: with one each, a part that has its own input could drift away.
    driven.scale(1 / powerOfTwo(driven.maxAbs()));
    seen.scale(1 / powerOfTwo(seen.maxAbs()));
    boolean changed = false;
    for (int g = 0; g < scale.length; g++) {
      double in = Math.max(rowsOf(coupling, g, 1).maxAbs() / rate, driven.get(g, 0));
      double out = Math.max(colsOf(coupling, g, 1).maxAbs() / rate, seen.get(g, 0));
      // With one side missing, the other must only not dwarf the rest.
      double wanted =
          out == 0
              ? Math.max(1, in)
              : in == 0 ? Math.min(1, 1 / out) : Math.sqrt(in) / Math.sqrt(out);
      double factor = wanted >= 1 ? powerOfTwo(wanted) : 1 / powerOfTwo(1 / wanted);
      if (factor != 1 && scale[g] * factor <= MAX_SCALE && scale[g] * factor >= 1 / MAX_SCALE) {
        changed = true;
        scale[g] *= factor;
        rowsOf(coupling, g, 1).scale(1 / factor);
        rowsOf(driven, g, 1).scale(1 / factor);
        colsOf(coupling, g, 1).scale(factor);
        rowsOf(seen, g, 1).scale(factor);
      }
    }
    return changed;
  }
}
