package dev.poleshift.internal.request;

import org.apache.commons.numbers.complex.Complex;

/**
 * The least decay rate, damping ratio and natural frequency that a pole in the s-plane should have.
 */
public record RegionBounds(double decay, double damping, double frequency) {
  /** The whole left half-plane. */
  public static final RegionBounds STABLE = new RegionBounds(0, 0, 0);

  /** A pole this close to the edge, relative to the bound, is inside. */
  private static final double EDGE = 1e-10;

  /** Tells whether a point is in the region, up to rounding at its edge. */
  public boolean contains(Complex s) {
    return s.real() < 0 && s.real() <= (1 - EDGE) * edgeAt(s.imag());
  }

  /** Returns the largest real part in the region at one imaginary part. */
  public double edgeAt(double imaginary) {
    double y = Math.abs(imaginary);
    double circle = y < frequency ? Math.sqrt(frequency - y) * Math.sqrt(frequency + y) : 0;
    return -Math.max(decay, Math.max(y * damping / Math.sqrt(1 - damping * damping), circle));
  }
}
