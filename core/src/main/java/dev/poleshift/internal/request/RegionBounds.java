package dev.poleshift.internal.request;

import org.apache.commons.numbers.complex.Complex;

/** Lower bounds on the decay rate, damping ratio and natural frequency of a pole in the s-plane. */
public record RegionBounds(double decay, double damping, double frequency) {
  /** The whole left half-plane. */
  public static final RegionBounds STABLE = new RegionBounds(0, 0, 0);

  /** A pole within this relative distance of the boundary counts as inside the region. */
  private static final double BOUNDARY_TOLERANCE = 1e-10;

  /** Tells whether a point is in the region, up to rounding errors at its boundary. */
  public boolean contains(Complex s) {
    return s.real() < 0 && s.real() <= (1 - BOUNDARY_TOLERANCE) * edgeAt(s.imag());
  }

  /** Returns the largest real part in the region for a given imaginary part. */
  public double edgeAt(double imaginary) {
    double y = Math.abs(imaginary);
    double circle = y < frequency ? Math.sqrt(frequency - y) * Math.sqrt(frequency + y) : 0;
    return -Math.max(decay, Math.max(y * damping / Math.sqrt(1 - damping * damping), circle));
  }
}
