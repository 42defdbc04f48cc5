package dev.poleshift.analysis;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.times;
import static java.util.Objects.requireNonNull;

import dev.poleshift.InvalidInputException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.frequency.Frequencies;
import dev.poleshift.internal.frequency.PeakSearch;
import dev.poleshift.internal.frequency.TransferFunction;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.schur.ComputedPoles;
import dev.poleshift.lapack.Slice;
import java.util.stream.IntStream;

/**
 * The H-infinity, L-infinity and H2 norms of a transfer function G = C(sE − A)⁻¹B + D. The peak
 * gain is
 *
 * <pre>  sup ‖G(iω)‖₂,   or in discrete time sup ‖G(e^(iω·Ts))‖₂</pre>
 *
 * <p>It costs a Schur form and usually one eigenvalue problem of order 2n. Every solving method
 * throws {@link InvalidInputException} for entries that are not finite, or a singular E.
 *
 * <pre>{@code
 * double peak = Norm.of(plant).hInfinity().value();
 * }</pre>
 */
public final class Norm {
  /** The algorithm that finds the peak gain. Later releases may add methods. */
  public enum Method {
    /**
     * Maximizes the gain locally, then uses a level-set test to look for a higher peak. It is the
     * default, and the fastest.
     */
    CLIMBING,
    /** The two-step level-set algorithm (Datta 2004, Algorithm 10.6.2). */
    TWO_STEP,
    /**
     * Bisection on gamma, which solves about 35 eigenvalue problems (Datta 2004, Algorithm 10.6.1).
     */
    BISECTION
  }

  /** No tolerance below this can be met in double precision. */
  private static final double MIN_TOLERANCE = 1e-14;

  private final StateSpace plant;
  private Method method = Method.CLIMBING;
  private double tolerance = 1e-10;
  private double low;
  private double high = Double.POSITIVE_INFINITY;

  private Norm(StateSpace plant) {
    this.plant = requireNonNull(plant, "plant");
  }

  /** Starts a problem for a plant. */
  public static Norm of(StateSpace plant) {
    return new Norm(plant);
  }

  /** Chooses the method for the peak gain. */
  public Norm method(Method method) {
    this.method = requireNonNull(method, "method");
    return this;
  }

  /**
   * Sets the relative gap between the lower and the upper bound on the peak gain, at least 1e-14.
   * The default is 1e-10.
   */
  public Norm tolerance(double relative) {
    if (Inputs.positive("tolerance", relative) < MIN_TOLERANCE) {
      throw Inputs.invalid(
          "tolerance", "is " + relative + " but must be at least " + MIN_TOLERANCE);
    }
    tolerance = relative;
    return this;
  }

  /**
   * Limits the search for the peak gain to a frequency band, in rad/s. The upper end may be
   * infinite. In discrete time the band is cut off at the Nyquist frequency π/Ts.
   */
  public Norm between(double lowest, double highest) {
    if (!(highest >= Inputs.nonNegative("lowest", lowest))
        || lowest * plant.sampleTime() > Math.PI) {
      throw Inputs.invalid(
          "highest",
          "is "
              + highest
              + ", so the band that starts at "
              + lowest
              + " rad/s is empty; give the lower end first, and in discrete time keep it below"
              + " pi/Ts");
    }
    low = lowest;
    high = highest;
    return this;
  }

  /** Returns the H-infinity norm: the peak gain of a stable plant, and infinity for any other. */
  public NormResult hInfinity() {
    TransferFunction transfer = read();
    int worst = requireResolvable(transfer, transfer.unstablePole());
    return worst < 0
        ? peak(transfer)
        : new NormResult(
            Double.POSITIVE_INFINITY,
            ComputedPoles.isOnBoundary(transfer.schur, worst)
                ? frequencyOf(transfer, worst)
                : Double.NaN,
            Double.POSITIVE_INFINITY,
            0);
  }

  /**
   * Returns the L-infinity norm: the peak gain, stable or not. It is infinite where the transfer
   * function has a pole in the band.
   */
  public NormResult lInfinity() {
    TransferFunction transfer = read();
    transfer =
        poleInBand(transfer) < 0 ? transfer : TransferFunction.read(Realization.minimal(plant));
    int pole = requireResolvable(transfer, poleInBand(transfer));
    return pole < 0
        ? peak(transfer)
        : new NormResult(
            Double.POSITIVE_INFINITY, frequencyOf(transfer, pole), Double.POSITIVE_INFINITY, 0);
  }

  /**
   * Returns the H2 norm, over all frequencies. It is infinite for a plant that is not stable, and
   * for a continuous plant whose D is not zero.
   */
  public double h2() {
    TransferFunction transfer = read();
    if ((!plant.isDiscrete() && transfer.d.maxAbs() > 0)
        || requireResolvable(transfer, transfer.unstablePole()) >= 0) {
      return Double.POSITIVE_INFINITY;
    }
    return norm(
        Failures.requireInRange(beside(times(transfer.c, transfer.gramianFactor()), transfer.d)));
  }

  /**
   * Uses the dual plant if it has fewer inputs. It has the same norms, and the cost of an
   * evaluation grows with the number of inputs.
   */
  private TransferFunction read() {
    SystemMatrices matrices = SystemMatrices.read(plant);
    return new TransferFunction(
        plant.inputs() > plant.outputs() ? matrices.dual() : matrices, Domain.of(plant));
  }

  /**
   * Returns the given pole index, or -1 if that was given. A pole within rounding error of the
   * stability boundary counts as lying on it. If the pole is a diagonal entry of A and is stable,
   * an infinite norm would be wrong, so this method throws.
   */
  private static int requireResolvable(TransferFunction transfer, int pole) {
    Slice a = transfer.balanced.a();
    if (pole >= 0
        && transfer.domain.margin(transfer.poles, pole) > EPS * transfer.poles.modulus(pole)
        && IntStream.range(0, a.rows())
            .anyMatch(i -> transfer.poles.distance(pole, a.get(i, i), 0) == 0)) {
      throw Failures.illConditioned(
          "the pole at "
              + Text.value(transfer.poles.get(pole))
              + " is stable, but it is so slow relative to the norm of A that double precision"
              + " cannot tell it from "
              + transfer.domain.boundary()
              + "; split the plant into a fast and a slow part");
    }
    return pole;
  }

  private double period() {
    return plant.isDiscrete() ? plant.sampleTime() : 1;
  }

  private NormResult peak(TransferFunction transfer) {
    PeakSearch.Peak peak =
        new PeakSearch(
                transfer,
                low * period(),
                plant.isDiscrete() ? Math.min(Math.PI, high * period()) : high,
                tolerance)
            .run(PeakSearch.Method.valueOf(method.name()), period());
    return new NormResult(peak.value(), peak.frequency(), peak.upperBound(), peak.levelTests());
  }

  private double frequencyOf(TransferFunction transfer, int pole) {
    return Math.abs(Frequencies.toSPlane(transfer.domain, transfer.poles.get(pole)).imag())
        / period();
  }

  private int poleInBand(TransferFunction transfer) {
    return IntStream.range(0, transfer.poles.size())
        .filter(
            i ->
                ComputedPoles.isOnBoundary(transfer.schur, i)
                    && frequencyOf(transfer, i) >= low * (1 - tolerance)
                    && frequencyOf(transfer, i) <= high * (1 + tolerance))
        .findFirst()
        .orElse(-1);
  }
}
