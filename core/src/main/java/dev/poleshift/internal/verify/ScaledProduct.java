package dev.poleshift.internal.verify;

import org.apache.commons.numbers.complex.Complex;

/** A product of many complex factors, with a separate exponent to avoid overflow and underflow. */
final class ScaledProduct {
  private static final double RESCALE_ABOVE = 0x1p100;

  private double re = 1;
  private double im;
  private int exponent;

  /** Multiplies by a factor whose modulus lies between 2⁻⁹⁰⁰ and 2⁹⁰⁰, or is zero. */
  void multiply(double real, double imaginary) {
    double next = re * real - im * imaginary;
    im = re * imaginary + im * real;
    re = next;
    double size = Math.abs(re) + Math.abs(im);
    if (size > RESCALE_ABOVE || (size * RESCALE_ABOVE < 1 && size > 0)) {
      int shift = Math.getExponent(size);
      re = Math.scalb(re, -shift);
      im = Math.scalb(im, -shift);
      exponent += shift;
    }
  }

  /** Returns a copy multiplied by a power of two. */
  ScaledProduct scaled(int power) {
    ScaledProduct copy = new ScaledProduct();
    copy.re = re;
    copy.im = im;
    copy.exponent = exponent + power;
    return copy;
  }

  Complex dividedBy(ScaledProduct other) {
    Complex ratio = Complex.ofCartesian(re, im).divide(Complex.ofCartesian(other.re, other.im));
    int power = exponent - other.exponent;
    return Complex.ofCartesian(Math.scalb(ratio.real(), power), Math.scalb(ratio.imag(), power));
  }
}
