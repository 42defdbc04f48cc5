package dev.poleshift.internal.frequency;

import static dev.poleshift.internal.dense.Dense.EPS;

import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Tolerances;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * Finds the peak gain of a transfer function in a frequency band. Frequencies are measured as in
 * {@link Frequencies}. The search uses unchecked gains while they agree with the checked ones, and
 * widens the upper bound by their error.
 */
public final class PeakSearch {
  private static final int MAX_LEVEL_TESTS = 200;

  /**
   * The initial frequency scan may take this many multiplications, or {@link #SCAN_WORK_BY_ORDER}
   * times n³ if that is more.
   */
  private static final double SCAN_WORK = 2e8;

  private static final double SCAN_WORK_BY_ORDER = 0.3;
  private static final int MIN_SCAN_POINTS = 8;

  /** The methods of the search. The exported enum has the same names and describes them. */
  public enum Method {
    CLIMBING,
    TWO_STEP,
    BISECTION
  }

  /** The largest gain that was found, its frequency, and an upper bound on the gain. */
  public record Peak(double value, double frequency, double upperBound, int levelTests) {}

  private final RefinedResponse response;
  private final TransferFunction transfer;
  private final double low;
  private final double high;
  private final double tolerance;
  private final int evaluationBudget;
  private double best = -1;
  private double frequency;
  private double upper;
  private int testCount;

  /** The largest error that was found in an unchecked gain. */
  private double error;

  private boolean refining;

  public PeakSearch(RefinedResponse response, double low, double high, double tolerance) {
    this.response = response;
    transfer = response.transfer;
    this.low = low;
    this.high = high;
    this.tolerance = tolerance;
    double n = transfer.t.rows();
    double m = transfer.b.cols();
    evaluationBudget =
        (int)
            Math.max(
                MIN_SCAN_POINTS,
                Math.max(SCAN_WORK, SCAN_WORK_BY_ORDER * n * n * n)
                    / (m * (n * n + m * transfer.c.rows() * 10) + 1));
  }

  /** Returns the result, or refuses if a gain that it depends on cannot be determined. */
  public Peak run(Method method) {
    error =
        Arrays.stream(inBand(response.sensitivePoles().mapToDouble(transfer::frequencyOf)))
            .map(response::errorAt)
            .max()
            .orElse(0);
    search(method);
    if (error > Tolerances.ACCURATE * best) {
      refining = true;
      best = -1;
      search(method);
    }
    double value = response.at(frequency).largestSingularValue();
    return new Peak(value, frequency, Math.max(value, upper + 2 * error), testCount);
  }

  private void search(Method method) {
    evaluate(low);
    evaluate(high);
    List<Complex> resonant =
        transfer.poles.toList().stream()
            .filter(z -> z.imag() >= 0)
            .sorted(
                Comparator.comparingDouble(
                    z -> Math.abs(Frequencies.damping(Frequencies.toSPlane(transfer.domain, z)))))
            .toList();
    resonant.stream()
        .limit(1)
        .forEach(
            z ->
                evaluate(
                    Math.max(low, Math.min(high, Frequencies.toSPlane(transfer.domain, z).abs()))));
    if (method == Method.CLIMBING || best == 0 || refining) {
      scan(resonant);
    }
    upper = best;
    if (best > 0
        && Double.isFinite(best)
        && transfer.t.rows() > 0
        && (refining || error <= Tolerances.ACCURATE * best)) {
      LevelSet levelSet = new LevelSet(transfer);
      if (method == Method.BISECTION) {
        bisect(levelSet);
      } else {
        twoStep(levelSet, method == Method.CLIMBING);
      }
    }
    if (!Double.isFinite(upper)) {
      throw Failures.illConditioned(
          "the gain overflows double precision; rescale the inputs or the outputs");
    }
    error = Math.max(error, response.errorAt(frequency));
  }

  private void scan(List<Complex> resonant) {
    // The conjugates give the grid its range but add no resonances. Those are added below, as
    // far as the budget allows.
    double[] all = Frequencies.grid(transfer.domain, resonant.stream().map(Complex::conj).toList());
    int stride = 1 + 2 * all.length / evaluationBudget;
    DoubleStream logarithmic =
        IntStream.range(0, all.length).filter(i -> i % stride == 0).mapToDouble(i -> all[i]);
    maximizeLocally(
        inBand(
            DoubleStream.concat(
                logarithmic,
                Frequencies.resonances(
                    transfer.domain,
                    resonant.subList(0, Math.min(resonant.size(), 1 + evaluationBudget / 6))))));
  }

  /**
   * The two-step algorithm (Bruinsma and Steinbuch 1990), optionally with local maximization
   * (Benner and Mitchell 2018).
   */
  private void twoStep(LevelSet levelSet, boolean climbing) {
    do {
      upper = best * (1 + tolerance / 2);
    } while (exceeds(levelSet, upper, climbing));
  }

  private void bisect(LevelSet levelSet) {
    double lower = best;
    for (upper = 2 * best; exceeds(levelSet, upper, false); upper = 2 * best) {
      lower = best;
    }
    while (upper - lower > tolerance * lower / 2) {
      double middle = (lower + upper) / 2;
      if (best > middle || exceeds(levelSet, middle, false)) {
        lower = middle;
      } else {
        upper = middle;
      }
    }
  }

  /**
   * Tells whether the gain exceeds gamma anywhere. If it does, it does so between two adjacent
   * frequencies of the level set.
   */
  private boolean exceeds(LevelSet levelSet, double gamma, boolean climbing) {
    if (++testCount > MAX_LEVEL_TESTS || !Double.isFinite(gamma)) {
      throw Failures.illConditioned(
          "the search for the peak gain does not converge in double precision; allow a larger"
              + " tolerance with --tolerance of the norm command (in Java: Norm.tolerance)");
    }
    double[] crossings =
        inBand(levelSet.candidates(gamma, Math.min(evaluationBudget / 4, 5 * MIN_SCAN_POINTS)));
    double[] points =
        inBand(
            IntStream.range(0, crossings.length)
                .mapToObj(
                    i ->
                        i + 1 < crossings.length
                            ? DoubleStream.of(
                                crossings[i],
                                (crossings[i] + crossings[i + 1]) / 2,
                                Math.sqrt(crossings[i]) * Math.sqrt(crossings[i + 1]))
                            : DoubleStream.of(crossings[i], 2 * crossings[i], 1e3 * crossings[i]))
                .flatMapToDouble(s -> s));
    if (!climbing) {
      Arrays.stream(points).forEach(this::evaluate);
    }
    // Gamma is accepted as an upper bound only after local maximization, because rounding
    // errors may have moved the crossings of a narrow peak.
    if (best <= gamma) {
      maximizeLocally(points);
    }
    return best > gamma;
  }

  private void maximizeLocally(double[] points) {
    Frequencies.minimizer(w -> -evaluate(w), points);
  }

  private double[] inBand(DoubleStream points) {
    return DoubleStream.concat(points, DoubleStream.of(low, high))
        .filter(w -> w >= low && w <= high && Double.isFinite(w))
        .sorted()
        .distinct()
        .toArray();
  }

  /** Returns the gain at a frequency, and records it if it is the largest so far. */
  private double evaluate(double at) {
    double gain = (refining ? response.at(at) : transfer.atFrequency(at)).largestSingularValue();
    if (gain > best * (1 + 4 * EPS)) {
      best = gain;
      frequency = at;
    }
    return gain;
  }
}
