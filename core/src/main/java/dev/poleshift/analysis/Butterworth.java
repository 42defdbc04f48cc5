package dev.poleshift.analysis;

import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.toMatrix;

import dev.poleshift.InvalidInputException;
import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.equations.Riccati;
import dev.poleshift.internal.dense.Polynomials;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.structure.Companion;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * The Butterworth pattern that the poles of a continuous single-input LQ regulator approach when
 * the state weight is Q + ε·W and ε grows. W weights the first state of the companion form. The
 * poles approach the stable roots of
 *
 * <pre>  s²ⁿ + (−1)ⁿ(p + ε) = 0</pre>
 *
 * <p>where p is the squared product of the closed-loop poles for Q alone. Each method that takes δ,
 * with 0 &lt; δ ≤ 1, gives a bound that holds once ε is above {@link #threshold}. A smaller δ gives
 * tighter bounds (Reitmayr 1999, Lemma 2.1 and Theorem 2.2).
 */
public final class Butterworth {
  private final Slice weight;

  /** The Hamiltonian's characteristic polynomial on the imaginary axis, in ω². */
  private final double[] polynomial;

  private final int n;
  private final double sine;

  private Butterworth(Slice weight, double[] polynomial) {
    this.weight = weight;
    this.polynomial = polynomial;
    n = weight.rows();
    sine = Math.sin(Math.PI / (2 * n));
  }

  /**
   * Finds the asymptotes for a semidefinite Q and a positive input weight.
   *
   * @throws InvalidInputException unless the plant is continuous with one input
   * @throws NoSolutionException if the plant is not controllable, its companion form is too ill
   *     conditioned, or the CARE has no stabilizing solution for Q
   */
  public static Butterworth of(StateSpace plant, Matrix q, double r) {
    Slice firstState =
        rowsOf(Companion.coordinates(Companion.read(plant), Inputs.positive("R", r)), 0, 1);
    double[] polynomial =
        Polynomials.squaredModulus(Riccati.of(plant, q).r(Matrix.diagonal(r)).solve().poles());
    Failures.requireInRange(Slice.of(polynomial, 0, 1, polynomial.length, 1));
    return new Butterworth(Failures.requireInRange(tTimes(firstState, firstState)), polynomial);
  }

  /** Returns W, in the plant's coordinates. */
  public Matrix weight() {
    return toMatrix(weight);
  }

  /** Returns the asymptotes' distance from the origin, (p + ε)^(1/2n). */
  public double radius(double epsilon) {
    return Math.pow(polynomial[0] + Inputs.nonNegative("epsilon", epsilon), 0.5 / n);
  }

  /** Returns the n points that the poles approach. */
  public List<Complex> asymptotes(double epsilon) {
    double radius = radius(epsilon);
    return Spectrum.sorted(
        IntStream.range(0, n)
            .map(k -> 2 * k + 1 - n)
            .mapToObj(k -> Complex.ofCis(Math.PI * k / (2 * n)).multiply(-radius))
            .toList());
  }

  /** Returns the radius of the discs around the asymptotes. Each disc contains one pole. */
  public double discRadius(double epsilon, double delta) {
    return checkedDelta(delta) * sine * radius(epsilon);
  }

  /** Returns the largest angle, in radians, between a pole and the negative real axis. */
  public double sector(double delta) {
    return Math.asin(checkedDelta(delta) * sine) + Math.PI * (n - 1) / (2 * n);
  }

  /** Returns the lower bound of the poles' real parts. */
  public double leftmost(double epsilon, double delta) {
    return -radius(epsilon) - discRadius(epsilon, delta);
  }

  /** Returns the upper bound of the poles' real parts. */
  public double rightmost(double epsilon, double delta) {
    return -radius(epsilon) * sine + discRadius(epsilon, delta);
  }

  /**
   * Returns a value of ε above which the bounds are guaranteed. A much smaller ε is usually enough.
   * The value follows the proof of Reitmayr's Lemma 2.1, and is larger than the formula printed
   * there.
   */
  public double threshold(double delta) {
    double relativeRadius = checkedDelta(delta) * sine;
    double sum = Arrays.stream(polynomial, 1, n).map(Math::abs).sum();
    double proved =
        Math.pow(
            Math.pow(1 + relativeRadius, 2.0 * (n - 1)) * sum / (delta * Math.pow(sine, 2.0 * n)),
            n);
    return n == 1
        ? 0
        : Math.max(0, Math.max(Math.pow(1 - relativeRadius, -2.0 * n), proved) - polynomial[0]);
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Butterworth pattern of order " + n)
        .number("radius at epsilon = 0", radius(0))
        .poles("asymptotes at epsilon = 0", asymptotes(0))
        .toString();
  }

  private static double checkedDelta(double delta) {
    if (!(delta > 0 && delta <= 1)) {
      throw Inputs.invalid("delta", "is " + delta + " but must be above 0 and at most 1");
    }
    return delta;
  }
}
