package dev.poleshift.analysis;

import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.internal.frequency.Frequencies;
import dev.poleshift.internal.frequency.LevelSet;
import dev.poleshift.internal.frequency.RefinedResponse;
import dev.poleshift.internal.frequency.TransferFunction;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.structure.SystemZeros;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/**
 * The gain and phase margins of one input channel: how far its gain or its phase may change before
 * the closed loop becomes unstable. L is the loop transfer function broken at that input, with all
 * other channels closed. See {@link Margins#channel}.
 */
public final class ChannelMargins {
  private static final int BISECTIONS = 60;

  /**
   * A phase crossover where |T| is below this value is ignored, because double precision cannot
   * resolve the gain margin there.
   */
  private static final double SMALLEST_RESPONSE = 1e-13;

  /** The relative error of T that still leaves six digits in a margin at a flat crossover. */
  private static final double ROOT_ERROR = Tolerances.ACCURATE / 100;

  private final RefinedResponse response;

  /** Whether the search uses checked values, because the unchecked ones proved inaccurate. */
  private boolean refining;

  private double up = Double.POSITIVE_INFINITY;
  private double down;
  private double phase = Double.POSITIVE_INFINITY;
  private double crossover = Double.NaN;
  private double phaseCrossover = Double.NaN;

  /**
   * Computes the margins from the complementary sensitivity T = L/(1 + L). Multiplying the gain by
   * g puts a closed-loop pole where T = 1/(1 − g), and |L| = 1 where Re T = 1/2.
   */
  ChannelMargins(TransferFunction complementarySensitivity) {
    response = new RefinedResponse(complementarySensitivity);
    boolean discrete = complementarySensitivity.domain == Domain.DISCRETE;
    double sign = discrete ? LevelSet.cayleySign(complementarySensitivity) : 1;
    SystemMatrices t =
        discrete
            ? complementarySensitivity.balanced.cayley(sign)
            : complementarySensitivity.balanced;

    double frequencyScale = powerOfTwo(t.a().maxAbs());
    Slice a = scaled(1 / frequencyScale, t.a());
    Slice b = scaled(1 / frequencyScale, t.b());
    Slice square = times(a, a);
    // Im T / s and Re T are rational functions of s² of order n, so their zeros estimate the
    // crossover frequencies.
    Stream<Complex> phaseCrossovers =
        SystemZeros.of(new SystemMatrices(square, b, t.c(), Slice.zeros(1, 1)), Domain.CONTINUOUS)
            .unchecked()
            .stream();
    Stream<Complex> gainCrossovers =
        SystemZeros.of(
            new SystemMatrices(square, b, times(t.c(), a), shifted(t.d(), -0.5)), Domain.CONTINUOUS)
            .unchecked()
            .stream();
    DoubleStream estimates =
        Stream.concat(phaseCrossovers, gainCrossovers)
            .filter(u -> u.real() < 0)
            .mapToDouble(
                u ->
                    LevelSet.fromCayley(
                        complementarySensitivity.domain,
                        sign,
                        frequencyScale * Math.sqrt(u.abs())));
    double[] knots =
        DoubleStream.concat(
                estimates,
                Arrays.stream(
                    Frequencies.grid(
                        complementarySensitivity.domain, complementarySensitivity.poles.toList())))
            .sorted()
            .distinct()
            .toArray();
    double[] points =
        IntStream.range(0, knots.length)
            .mapToDouble(
                i ->
                    i + 1 < knots.length
                        ? (knots[i] + knots[i + 1]) / 2
                        : discrete ? knots[i] : 2 * knots[i])
            .toArray();
    refining =
        !response
            .sensitivePoles()
            .mapToDouble(complementarySensitivity::frequencyOf)
            .allMatch(this::isAccurate);
    double[] real = roots(Complex::imag, points);
    double[] unit =
        roots(
            value -> value.real() - 0.5,
            DoubleStream.concat(DoubleStream.of(0), Arrays.stream(points)).toArray());
    DoubleStream.concat(
            discrete ? DoubleStream.of(0, Math.PI) : DoubleStream.of(0), Arrays.stream(real))
        .forEach(this::recordPhaseCrossover);
    Arrays.stream(unit).forEach(this::recordGainCrossover);
  }

  /**
   * Returns the gain margin: the factor above 1 by which the gain may rise before the closed loop
   * becomes unstable. It is a ratio, not in decibels, and is infinite if there is no limit.
   */
  public double gainMargin() {
    return up;
  }

  /**
   * Returns the gain reduction margin: the factor below 1 to which the gain may fall before the
   * closed loop becomes unstable. It is 0 if every factor between 1e-10 and 1 keeps it stable.
   */
  public double gainReductionMargin() {
    return down;
  }

  /**
   * Returns the phase margin in degrees: the smallest phase lag or lead that makes the closed loop
   * unstable. It is infinite if |L| never crosses 1.
   */
  public double phaseMargin() {
    return phase;
  }

  /**
   * Returns the gain crossover frequency in rad/s, where |L| = 1 and {@link #phaseMargin} is
   * measured. It is NaN if there is none.
   */
  public double gainCrossoverFrequency() {
    return crossover;
  }

  /**
   * Returns the phase crossover frequency in rad/s, where L is real and negative and {@link
   * #gainMargin} is measured. It is NaN if the gain margin is infinite.
   */
  public double phaseCrossoverFrequency() {
    return phaseCrossover;
  }

  /** Returns the same value as {@link #gainMargin}, which is the usual name. */
  public double upwardGain() {
    return gainMargin();
  }

  /** Returns the same value as {@link #gainReductionMargin}, which is the usual name. */
  public double downwardGain() {
    return gainReductionMargin();
  }

  /** Returns the same value as {@link #phaseMargin}, which is the usual name. */
  public double phase() {
    return phaseMargin();
  }

  /** Returns the same value as {@link #gainCrossoverFrequency}, which is the usual name. */
  public double crossover() {
    return gainCrossoverFrequency();
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Stability margins of one input")
        .atFrequency("gain margin", Text.number(up), phaseCrossover)
        .number("gain reduction margin", down)
        .atFrequency("phase margin", Text.number(phase) + " degrees", crossover)
        .toString();
  }

  /** Tightens the gain margins with a frequency at which T is real. */
  private void recordPhaseCrossover(double frequency) {
    double value = response.at(frequency).get(0, 0).real();
    double factor = 1 - 1 / value;
    // At a pole of the plant T is 1, and the factor is only the rounding error of A − BK.
    if (Math.abs(value) > SMALLEST_RESPONSE && factor > Tolerances.NEGLIGIBLE) {
      if (factor <= 1) {
        down = Math.max(down, factor);
      } else if (factor < up) {
        up = factor;
        phaseCrossover = frequency / response.transfer.plant.given.period;
      }
    }
  }

  private void recordGainCrossover(double frequency) {
    Complex value = response.at(frequency).get(0, 0);
    double degrees =
        Math.toDegrees(Math.abs(Complex.ONE.subtract(Complex.ONE.divide(value)).arg()));
    if (degrees < phase) {
      phase = degrees;
      crossover = frequency / response.transfer.plant.given.period;
    }
  }

  private boolean isAccurate(double frequency) {
    Complex value = value(frequency);
    Complex checked = response.at(frequency).get(0, 0);
    return Math.max(value.abs(), checked.abs()) <= SMALLEST_RESPONSE
        || value.subtract(checked).abs() <= ROOT_ERROR * checked.abs();
  }

  private Complex value(double frequency) {
    return (refining ? response.at(frequency) : response.transfer.atFrequency(frequency)).get(0, 0);
  }

  /** Returns the frequencies at which a real function of T is zero, and checks T at each. */
  private double[] roots(ToDoubleFunction<Complex> f, double[] points) {
    DoubleUnaryOperator along = w -> f.applyAsDouble(value(w));
    double[] roots = bisect(along, points).toArray();
    if (refining || Arrays.stream(roots).allMatch(this::isAccurate)) {
      return roots;
    }
    refining = true;
    return bisect(along, points).toArray();
  }

  /** Finds a root of f wherever its sign changes between two adjacent points. */
  private static DoubleStream bisect(DoubleUnaryOperator f, double[] points) {
    double[] values = Arrays.stream(points).map(f).toArray();
    return IntStream.range(1, points.length)
        .filter(i -> (values[i - 1] < 0) != (values[i] < 0))
        .mapToDouble(
            i -> {
              double low = points[i - 1];
              double high = points[i];
              for (int k = 0; k < BISECTIONS; k++) {
                double middle = (low + high) / 2;
                if ((f.applyAsDouble(middle) < 0) == (values[i] < 0)) {
                  high = middle;
                } else {
                  low = middle;
                }
              }
              return high;
            });
  }
}
