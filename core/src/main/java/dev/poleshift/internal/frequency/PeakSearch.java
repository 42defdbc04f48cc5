package dev.poleshift.internal.frequency;

import static dev.poleshift.internal.dense.Dense.EPS;

import dev.poleshift.internal.message.Failures;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * Finds the largest gain of a transfer function on a band of frequencies; see {@link Frequencies}
 * for their unit.
 */
public final class PeakSearch {
  private static final int MAX_LEVELS = 200;

  /** The work that a first scan may take: this many multiplications, or this many times n³. */
  private static final double SCAN_WORK = 2e8;

  private static final double SCAN_WORK_BY_ORDER = 0.3;
  private static final int LEAST_SCAN = 8;

  /** The methods of the search. The exported enum has the same names and describes them. */
  public enum Method {
    CLIMBING,
    TWO_STEP,
    BISECTION
  }

  /** The largest gain that was found, its frequency, and a level that the gain does not cross. */
  public record Peak(double value, double frequency, double upperBound, int levelTests) {}

  private final TransferFunction transfer;
  private final double low;
  private final double high;
  private final double tolerance;
  private final int budget;
  private double best = -1;
  private double frequency;
  private double upper;
  private int solves;

  public PeakSearch(TransferFunction transfer, double low, double high, double tolerance) {
    this.transfer = transfer;
    this.low = low;
    this.high = high;
    this.tolerance = tolerance;
    double n = transfer.t.rows();
    double m = transfer.b.cols();
    budget =
        (int)
            Math.max(
                LEAST_SCAN,
                Math.max(SCAN_WORK, SCAN_WORK_BY_ORDER * n * n * n)
                    / (m * (n * n + m * transfer.c.rows() * 10) + 1));
  }

  /** Returns the result, with frequencies divided by {@code period}. */
  public Peak run(Method method, double period) {
    visit(low);
    visit(high);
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
                visit(
                    Math.max(low, Math.min(high, Frequencies.toSPlane(transfer.domain, z).abs()))));
    if (method == Method.CLIMBING || best == 0) {
      scan(resonant);
    }
    upper = best;
    if (best > 0 && Double.isFinite(best) && transfer.t.rows() > 0) {
      LevelSet levels = new LevelSet(transfer);
      if (method == Method.BISECTION) {
        bisect(levels);
      } else {
        rise(levels, method == Method.CLIMBING);
      }
    }
    if (!Double.isFinite(upper)) {
      throw Failures.illConditioned(
          "the gain overflows double precision; rescale the inputs or the outputs");
    }
    double exact =
        Double.isInfinite(frequency)
            ? best
            : transfer
                .refinedAt(Frequencies.point(transfer.domain, frequency))
                .largestSingularValue();
    // What rounding did to this value it may have done to the level test.
    return new Peak(
        exact, frequency / period, Math.max(exact, upper + Math.abs(exact - best)), solves);
  }

  private void scan(List<Complex> resonant) {
    // Poles below the axis give the range of the grid, and no resonances.
    double[] all = Frequencies.grid(transfer.domain, resonant.stream().map(Complex::conj).toList());
    int stride = 1 + 2 * all.length / budget;
    DoubleStream even =
        IntStream.range(0, all.length).filter(i -> i % stride == 0).mapToDouble(i -> all[i]);
    climb(
        inBand(
            DoubleStream.concat(
                even,
                Frequencies.resonances(
                    transfer.domain,
                    resonant.subList(0, Math.min(resonant.size(), 1 + budget / 6))))));
  }

  /**
   * The two-step algorithm (Bruinsma and Steinbuch 1990), with or without a climb to the local peak
   * (Benner and Mitchell 2018).
   */
  private void rise(LevelSet levels, boolean climbing) {
    do {
      upper = best * (1 + tolerance / 2);
    } while (exceeds(levels, upper, climbing));
  }

  private void bisect(LevelSet levels) {
    double lower = best;
    for (upper = 2 * best; exceeds(levels, upper, false); upper = 2 * best) {
      lower = best;
    }
    while (upper - lower > tolerance * lower / 2) {
      double middle = (lower + upper) / 2;
      if (best > middle || exceeds(levels, middle, false)) {
        lower = middle;
      } else {
        upper = middle;
      }
    }
  }

  /**
   * Tells whether the gain rises above a level. It does so between two neighbouring crossings if at
   * all.
   */
  private boolean exceeds(LevelSet levels, double level, boolean climbing) {
    if (++solves > MAX_LEVELS || !Double.isFinite(level)) {
      throw Failures.illConditioned(
          "the peak gain does not settle in double precision; allow a larger tolerance");
    }
    double[] crossings = inBand(levels.candidates(level, Math.min(budget / 4, 5 * LEAST_SCAN)));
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
      Arrays.stream(points).forEach(this::visit);
    }
    // A level counts as clear only after a climb, since rounding may have moved the crossings of a
    // narrow peak.
    if (best <= level) {
      climb(points);
    }
    return best > level;
  }

  private void climb(double[] points) {
    Frequencies.minimizer(w -> -visit(w), points);
  }

  private double[] inBand(DoubleStream points) {
    return DoubleStream.concat(points, DoubleStream.of(low, high))
        .filter(w -> w >= low && w <= high && Double.isFinite(w))
        .sorted()
        .distinct()
        .toArray();
  }

  private double visit(double at) {
    double gain = transfer.gain(at);
    if (gain > best * (1 + 4 * EPS)) {
      best = gain;
      frequency = at;
    }
    return gain;
  }
}
