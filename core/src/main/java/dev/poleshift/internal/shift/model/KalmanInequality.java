package dev.poleshift.internal.shift.model;

import dev.poleshift.internal.frequency.Frequencies;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * What the poles alone say about reachability. With Q ⪰ 0 the determinant of the return difference
 * has a modulus of at least 1 at every frequency (Kalman 1964). For one input that is also
 * sufficient (Reitmayr 1999, Theorem 3.1).
 */
public record KalmanInequality(Domain domain, List<Complex> poles, List<Complex> targets) {
  /** A smaller relative shortfall may be rounding, and proves nothing. */
  private static final double SLACK = 1e-6;

  /** A discrete pole this small counts as zero. */
  public static final double ZERO = 1e-9;

  /**
   * Returns why no Q ⪰ 0 gives the targets, or null if the poles alone do not show that. A discrete
   * plant must have no pole at zero.
   */
  public @Nullable String violation(double sampleTime) {

    if (domain == Domain.DISCRETE
        && (leastModulus(targets) == 0 || negatives(poles) % 2 != negatives(targets) % 2)) {
      return "an LQ regulator keeps the sign of the product of the poles, and cannot make it zero";
    }
    if (!keepsProduct()) {
      return "the product of the poles' moduli would "
          + (domain == Domain.CONTINUOUS ? "fall" : "rise")
          + ", by a factor of "
          + Text.number(Math.exp(Math.abs(logGrowth())));
    }
    if (!keepsSquares()) {
      return "the sum of the poles' squares would fall from "
          + Text.number(squares(poles, 1))
          + " to "
          + Text.number(squares(targets, 1));
    }
    OptionalDouble frequency = failingFrequency();
    return frequency.isEmpty()
        ? null
        : "Kalman's inequality fails at "
            + Text.number(frequency.getAsDouble() / (sampleTime == 0 ? 1 : sampleTime))
            + " rad/s, where the return difference would fall below 1";
  }

  public boolean keepsProduct() {
    return !((domain == Domain.CONTINUOUS ? logGrowth() : -logGrowth()) < -SLACK);
  }

  public boolean keepsSquares() {
    double radius = radius();
    return domain == Domain.DISCRETE
        || !(squares(targets, radius) - squares(poles, radius) < -SLACK);
  }

  public OptionalDouble failingFrequency() {
    double radius = radius();
    double constant = domain == Domain.DISCRETE ? -logGrowth() / 2 : 0;
    // The logarithm dies away as 1/ω², which must not hide a failure at high frequency.
    DoubleUnaryOperator excess =
        w -> {
          Complex z = Frequencies.point(domain, w);
          return (constant + logRatio(z))
              * (domain == Domain.CONTINUOUS ? 1 + (w / radius) * (w / radius) : 1);
        };
    double worst =
        Frequencies.minimizer(
            excess,
            Frequencies.grid(domain, Stream.concat(poles.stream(), targets.stream()).toList()));
    return excess.applyAsDouble(worst) < -SLACK ? OptionalDouble.of(worst) : OptionalDouble.empty();
  }

  private double logGrowth() {
    return logRatio(Complex.ZERO);
  }

  private double logRatio(Complex z) {
    return IntStream.range(0, poles.size())
        .mapToDouble(
            i -> Math.log(z.subtract(targets.get(i)).abs() / z.subtract(poles.get(i)).abs()))
        .sum();
  }

  private double radius() {
    return Stream.concat(poles.stream(), targets.stream())
        .mapToDouble(Complex::abs)
        .max()
        .orElse(1);
  }

  private static double squares(List<Complex> values, double unit) {
    return values.stream().map(z -> z.divide(unit)).mapToDouble(z -> z.multiply(z).real()).sum();
  }

  private static double leastModulus(List<Complex> values) {
    return values.stream().mapToDouble(Complex::abs).min().orElse(1);
  }

  private static long negatives(List<Complex> values) {
    return values.stream().filter(z -> z.real() < 0).count();
  }
}
