package dev.poleshift.analysis;

import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.internal.frequency.Frequencies;
import dev.poleshift.internal.frequency.LevelSet;
import dev.poleshift.internal.frequency.TransferFunction;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.structure.SystemZeros;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/** How far the gain or the phase of one input may change before the loop is no longer stable. */
public final class ChannelMargins {
  private static final int BISECTIONS = 60;

  /**
   * A loop whose closed response is smaller than this at a crossing has no margin there that double
   * precision could show.
   */
  private static final double NEGLIGIBLE = 1e-13;

  private final TransferFunction closed;
  private double up = Double.POSITIVE_INFINITY;
  private double down;
  private double phase = Double.POSITIVE_INFINITY;
  private double crossover = Double.NaN;
  private double phaseCrossover = Double.NaN;

  /**
   * Takes T = L/(1 + L). A factor g puts a pole where T = 1/(1 − g), and |L| = 1 where Re T = 1/2.
   */
  ChannelMargins(TransferFunction closed, double period) {
    this.closed = closed;
    boolean discrete = closed.domain == Domain.DISCRETE;
    double sign = discrete ? LevelSet.cayleySign(closed) : 1;
    SystemMatrices t = discrete ? closed.balanced.cayley(sign) : closed.balanced;

    double rate = powerOfTwo(t.a().maxAbs());
    Slice a = scaled(1 / rate, t.a());
    Slice b = scaled(1 / rate, t.b());
    Slice square = times(a, a);
    // Both Im T / s and Re T are rational in s², of order n.
    Stream<Complex> real =
        SystemZeros.of(new SystemMatrices(square, b, t.c(), Slice.zeros(1, 1)), Domain.CONTINUOUS)
            .unchecked()
            .stream();
    Stream<Complex> half =
        SystemZeros.of(
            new SystemMatrices(square, b, times(t.c(), a), shifted(t.d(), -0.5)), Domain.CONTINUOUS)
            .unchecked()
            .stream();
    DoubleStream guesses =
        Stream.concat(real, half)
            .filter(u -> u.real() < 0)
            .mapToDouble(u -> LevelSet.fromCayley(closed.domain, sign, rate * Math.sqrt(u.abs())));
    double[] marks =
        DoubleStream.concat(
                guesses, Arrays.stream(Frequencies.grid(closed.domain, closed.poles.toList())))
            .sorted()
            .distinct()
            .toArray();
    double[] points =
        IntStream.range(0, marks.length)
            .mapToDouble(
                i ->
                    i + 1 < marks.length
                        ? (marks[i] + marks[i + 1]) / 2
                        : discrete ? marks[i] : 2 * marks[i])
            .toArray();
    DoubleStream.concat(
            discrete ? DoubleStream.of(0, Math.PI) : DoubleStream.of(0),
            roots(w -> value(w).imag(), points))
        .forEach(w -> recordPhaseCrossover(w, period));
    roots(
            w -> value(w).real() - 0.5,
            DoubleStream.concat(DoubleStream.of(0), Arrays.stream(points)).toArray())
        .forEach(
            w -> {
              double degrees =
                  Math.toDegrees(
                      Math.abs(Complex.ONE.subtract(Complex.ONE.divide(value(w))).arg()));
              if (degrees < phase) {
                phase = degrees;
                crossover = w / period;
              }
            });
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
   * closed loop becomes unstable. It is 0 if every positive factor below 1 keeps it stable.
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
  private void recordPhaseCrossover(double frequency, double period) {
    double response = value(frequency).real();
    if (Math.abs(response) > NEGLIGIBLE) {
      double factor = 1 - 1 / response;
      if (factor <= 1) {
        down = Math.max(down, factor);
      } else if (factor < up) {
        up = factor;
        phaseCrossover = frequency / period;
      }
    }
  }

  private Complex value(double frequency) {
    return closed.atFrequency(frequency).get(0, 0);
  }

  private static DoubleStream roots(DoubleUnaryOperator f, double[] points) {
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
