package dev.poleshift.shift;

import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.request.RegionBounds;
import org.apache.commons.numbers.complex.Complex;

/**
 * A target region for closed-loop poles in the left half of the s-plane:
 *
 * <pre>
 *   Re s ≤ −decay,      −Re s / |s| ≥ damping,      |s| ≥ frequency
 * </pre>
 *
 * <p>A discrete pole z is in the region if s = ln(z)/Ts is. Start from {@link #stable()}.
 */
public final class Region {

  private final double decay;
  private final double damping;
  private final double frequency;

  private Region(double decay, double damping, double frequency) {
    this.decay = decay;
    this.damping = damping;
    this.frequency = frequency;
  }

  /** Returns the whole left half-plane. */
  public static Region stable() {
    return new Region(0, 0, 0);
  }

  /** Returns this region with a minimum decay rate, in 1/s. */
  public Region withDecay(double rate) {
    return new Region(Inputs.nonNegative("decay", rate), damping, frequency);
  }

  /** Returns this region with a minimum damping ratio, which must be at least 0 and below 1. */
  public Region withDamping(double ratio) {
    if (!(ratio >= 0 && ratio < 1)) {
      throw Inputs.invalid("damping", "is " + ratio + " but must be at least 0 and below 1");
    }
    return new Region(decay, ratio, frequency);
  }

  /** Returns this region with a minimum natural frequency, in rad/s. */
  public Region withFrequency(double radiansPerSecond) {
    return new Region(decay, damping, Inputs.nonNegative("frequency", radiansPerSecond));
  }

  /** Returns the minimum decay rate. */
  public double decay() {
    return decay;
  }

  /** Returns the minimum damping ratio. */
  public double damping() {
    return damping;
  }

  /** Returns the minimum natural frequency. */
  public double frequency() {
    return frequency;
  }

  /**
   * Tells whether a point of the s-plane is in the region, allowing for rounding errors at its
   * boundary.
   */
  public boolean contains(Complex s) {
    return bounds().contains(s);
  }

  /** Returns the largest real part in the region at one imaginary part. */
  public double edgeAt(double imaginary) {
    return bounds().edgeAt(imaginary);
  }

  @Override
  public String toString() {
    return "decay >= "
        + Text.number(decay)
        + ", damping >= "
        + Text.number(damping)
        + ", frequency >= "
        + Text.number(frequency);
  }

  RegionBounds bounds() {
    return new RegionBounds(decay, damping, frequency);
  }
}
