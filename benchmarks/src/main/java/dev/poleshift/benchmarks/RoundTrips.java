package dev.poleshift.benchmarks;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lqr.Lqr;
import dev.poleshift.shift.PoleShift;
import dev.poleshift.shift.ShiftResult;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/**
 * Measures the success rate of pole shifting. The targets are the closed-loop poles of a random LQ
 * regulator, so a weight Q that achieves them is known to exist.
 */
final class RoundTrips {
  private static final double MAX_GAIN = 500;
  private static final double MAX_POLE_ERROR = 1e-6;

  private RoundTrips() {}

  /**
   * Returns the number of trials with each outcome. An outcome is the name of the method that
   * succeeded, "inexact" (inaccurate, with a warning), "refused" or "wrong".
   */
  static Map<String, Integer> count(
      int trials, int minOrder, int maxOrder, boolean rankOne, boolean discrete) {
    Map<String, Integer> counts = new TreeMap<>();
    for (int seed = 0; seed < trials; seed++) {
      Random random = new Random(seed * 7919L);
      int n = minOrder + random.nextInt(maxOrder - minOrder + 1);
      int m = n > 12 ? n / 4 : 1 + random.nextInt(4);
      StateSpace plant = plant(random, n, m, discrete);
      Slice factor =
          Dense.copyOf(
              Plants.noise(
                  random,
                  n,
                  rankOne ? 1 : n,
                  Math.pow(10, random.nextDouble(-0.5, 0.7)) / (discrete ? Math.sqrt(n) : 1)));
      counts.merge(
          outcome(plant, Lqr.of(plant, Dense.toMatrix(Dense.gram(factor))).solve().poles()),
          1,
          Integer::sum);
    }
    return counts;
  }

  /**
   * Returns a random plant with a moderate LQR gain. With a very large gain, the rounding errors in
   * K alone would move the poles by more than the tolerance.
   */
  private static StateSpace plant(Random random, int n, int m, boolean discrete) {
    double scale = discrete ? 1 / Math.sqrt(n) : 1;
    return Stream.generate(
            () ->
                StateSpace.of(Plants.noise(random, n, n, scale), Plants.noise(random, n, m, scale))
                    .withSampleTime(discrete ? 1 : 0))
        .limit(10_000)
        .filter(
            plant ->
                Dense.norm(Dense.copyOf(Lqr.of(plant, Matrix.identity(n)).solve().k())) < MAX_GAIN)
        .findFirst()
        .orElseThrow();
  }

  private static String outcome(StateSpace plant, List<Complex> targets) {
    ShiftResult design;
    try {
      design = PoleShift.of(plant).place(targets);
    } catch (NoSolutionException refusal) {
      return refusal.reason() == Reason.UNREACHABLE ? "wrong" : "refused";
    }
    Matrix k = Lqr.of(plant, design.q()).solve().k();
    boolean correct =
        Symmetric.isSemidefinite(Dense.copyOf(design.q()))
            && Plants.poleError(plant, k, targets) <= MAX_POLE_ERROR;
    return correct
        ? design.method().name().toLowerCase(Locale.ROOT)
        : design.warnings().isEmpty() ? "wrong" : "inexact";
  }
}
