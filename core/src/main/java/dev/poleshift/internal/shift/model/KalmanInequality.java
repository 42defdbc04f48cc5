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
 * Necessary conditions for the targets to be reachable, which depend only on the open-loop poles
 * and the targets. With Q ⪰ 0 the determinant of the return difference has a modulus of at least 1
 * at every frequency (Kalman 1964). For one input that is also sufficient (Reitmayr 1999, Theorem
 * 3.1).
 */
public record KalmanInequality(Domain domain, List<Complex> poles, List<Complex> targets) {
  /** A smaller relative violation may be due to rounding, and is ignored. */
  private static final double TOLERANCE = 1e-6;

  /**
   * Returns why no Q ⪰ 0 gives the targets, or null if the poles alone do not show that. A discrete
   * plant must have no pole at zero.
   */
  public @Nullable String violation(double period) {

    if (domain == Domain.DISCRETE
        && (leastModulus(targets) == 0 || countNegative(poles) % 2 != countNegative(targets) % 2)) {
      return "an LQ regulator keeps the sign of the product of the poles, and cannot make it zero";
    }
    if (!keepsProduct()) {
      return "the product of the moduli of the poles would "
          + (domain == Domain.CONTINUOUS ? "fall" : "rise")
          + ", by a factor of "
          + Text.number(Math.exp(Math.abs(logProductRatio())));
    }
    if (!keepsSquares()) {
      return "the sum of the squares of the poles would fall from "
          + Text.number(sumOfSquares(poles, 1))
          + " to "
          + Text.number(sumOfSquares(targets, 1));
    }
    OptionalDouble frequency = failingFrequency();
    return frequency.isEmpty()
        ? null
        : "Kalman's inequality fails at "
            + Text.number(frequency.getAsDouble() / period)
            + " rad/s, where the return difference would fall below 1";
  }

  public boolean keepsProduct() {
    return !((domain == Domain.CONTINUOUS ? logProductRatio() : -logProductRatio()) < -TOLERANCE);
  }

  public boolean keepsSquares() {
    double radius = radius();
    return domain == Domain.DISCRETE
        || !(sumOfSquares(targets, radius) - sumOfSquares(poles, radius) < -TOLERANCE);
  }

  public OptionalDouble failingFrequency() {
    double radius = radius();
    double constant = domain == Domain.DISCRETE ? -logProductRatio() / 2 : 0;
    // The logarithm decays as 1/ω², so it is weighted to expose a violation at high frequency.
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
    return excess.applyAsDouble(worst) < -TOLERANCE
        ? OptionalDouble.of(worst)
        : OptionalDouble.empty();
  }

  private double logProductRatio() {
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

  private static double sumOfSquares(List<Complex> values, double scale) {
    return values.stream().map(z -> z.divide(scale)).mapToDouble(z -> z.multiply(z).real()).sum();
  }

  private static double leastModulus(List<Complex> values) {
    return values.stream().mapToDouble(Complex::abs).min().orElse(1);
  }

  private static long countNegative(List<Complex> values) {
    return values.stream().filter(z -> z.real() < 0).count();
  }
}
