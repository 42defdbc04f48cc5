package dev.poleshift.internal.frequency;

import dev.poleshift.internal.optim.Minimizer;
import dev.poleshift.internal.prepare.Domain;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * Frequency grids, and minimization along the stability boundary. A frequency is in rad/s in
 * continuous time, and is an angle from 0 to π in discrete time.
 */
public final class Frequencies {
  private static final int GRID_POINTS = 120;

  /** The grid extends by this factor beyond the slowest and the fastest pole. */
  private static final double GRID_EXTENSION = 1e3;

  private static final int REFINED_MINIMA = 4;
  private static final double TOLERANCE = 1e-9;

  private Frequencies() {}

  /** Returns the point of the stability boundary at a frequency: iω or e^(iω). */
  public static Complex point(Domain domain, double frequency) {
    return domain == Domain.CONTINUOUS
        ? Complex.ofCartesian(0, frequency)
        : Complex.ofCis(frequency);
  }

  /**
   * Maps a discrete pole z to s = ln(z), as for a sample time of 1. A continuous pole is unchanged.
   */
  public static Complex toSPlane(Domain domain, Complex pole) {
    return domain == Domain.CONTINUOUS ? pole : pole.log();
  }

  /** Returns 0, the resonances and a logarithmic grid around the poles, in increasing order. */
  public static double[] grid(Domain domain, List<Complex> poles) {
    List<Complex> points =
        poles.stream()
            .map(z -> toSPlane(domain, z))
            .filter(s -> s.isFinite() && s.abs() > 0)
            .toList();
    double top =
        domain == Domain.DISCRETE
            ? Math.PI
            : GRID_EXTENSION * points.stream().mapToDouble(Complex::abs).max().orElse(1);
    double bottom =
        Math.min(top, points.stream().mapToDouble(Complex::abs).min().orElse(1)) / GRID_EXTENSION;
    DoubleStream logarithmic =
        IntStream.range(0, GRID_POINTS)
            .mapToDouble(i -> bottom * Math.pow(top / bottom, i / (double) GRID_POINTS));
    DoubleStream resonant = resonances(domain, poles);
    return DoubleStream.concat(DoubleStream.of(0, top), DoubleStream.concat(logarithmic, resonant))
        .filter(w -> w >= 0 && w <= top)
        .sorted()
        .distinct()
        .toArray();
  }

  /**
   * Returns the centre and the two half-power frequencies of the resonance of each complex pair.
   */
  public static DoubleStream resonances(Domain domain, List<Complex> poles) {
    return poles.stream()
        .filter(z -> z.imag() > 0)
        .map(z -> toSPlane(domain, z))
        .flatMapToDouble(s -> DoubleStream.of(s.imag(), s.imag() - s.real(), s.imag() + s.real()));
  }

  /** Refines the lowest local minima of f on a grid, and returns the frequency of the best. */
  public static double minimizer(DoubleUnaryOperator f, double[] grid) {
    DoubleUnaryOperator safe =
        w -> {
          double value = f.applyAsDouble(w);
          return Double.isNaN(value) ? Double.POSITIVE_INFINITY : value;
        };
    double[] values = Arrays.stream(grid).map(safe).toArray();
    int last = grid.length - 1;
    return IntStream.rangeClosed(0, last)
        .filter(
            i ->
                values[i] <= values[Math.max(0, i - 1)]
                    && values[i] <= values[Math.min(last, i + 1)])
        .boxed()
        .sorted(Comparator.comparingDouble(i -> values[i]))
        .limit(REFINED_MINIMA)
        .map(
            i -> {
              double low = grid[Math.max(0, i - 1)];
              double high = grid[Math.min(last, i + 1)];
              return Minimizer.refine(safe, low, grid[i], high, TOLERANCE * (high - low));
            })
        .min(Comparator.comparingDouble(safe::applyAsDouble))
        .orElse(grid[0]);
  }

  /** Returns the damping ratio of a point of the s-plane; 0 at the origin. */
  public static double damping(Complex s) {
    return s.abs() == 0 ? 0 : s.isFinite() ? -s.real() / s.abs() + 0.0 : 1;
  }
}
