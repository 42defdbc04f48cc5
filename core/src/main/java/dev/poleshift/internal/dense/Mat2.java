package dev.poleshift.internal.dense;

import dev.poleshift.lapack.Slice;

/**
 * A mutable 2x2 matrix [a b; c d]. Operations work in place and can be chained, so they allocate
 * nothing.
 */
public final class Mat2 {
  public double a;
  public double b;
  public double c;
  public double d;

  public Mat2 set(double a, double b, double c, double d) {
    this.a = a;
    this.b = b;
    this.c = c;
    this.d = d;
    return this;
  }

  public Mat2 set(Mat2 m) {
    return set(m.a, m.b, m.c, m.d);
  }

  public Mat2 set(Slice m) {
    return set(m.get(0, 0), m.get(0, 1), m.get(1, 0), m.get(1, 1));
  }

  public Mat2 setDiagonal(double first, double second) {
    return set(first, 0, 0, second);
  }

  /** this ← this · M. */
  public Mat2 times(Mat2 m) {
    return set(a * m.a + b * m.c, a * m.b + b * m.d, c * m.a + d * m.c, c * m.b + d * m.d);
  }

  /** this ← this · Mᵀ. */
  public Mat2 timesT(Mat2 m) {
    return set(a * m.a + b * m.b, a * m.c + b * m.d, c * m.a + d * m.b, c * m.c + d * m.d);
  }

  /** this ← M · this. */
  public Mat2 leftTimes(Mat2 m) {
    return set(m.a * a + m.b * c, m.a * b + m.b * d, m.c * a + m.d * c, m.c * b + m.d * d);
  }

  /** this ← Mᵀ · this. */
  public Mat2 leftTimesT(Mat2 m) {
    return set(m.a * a + m.c * c, m.a * b + m.c * d, m.b * a + m.d * c, m.b * b + m.d * d);
  }

  /** this ← this + αM. */
  public Mat2 plus(double alpha, Mat2 m) {
    return set(a + alpha * m.a, b + alpha * m.b, c + alpha * m.c, d + alpha * m.d);
  }

  public Mat2 plusDiagonal(double value) {
    return set(a + value, b, c, d + value);
  }

  public Mat2 scale(double factor) {
    return set(factor * a, factor * b, factor * c, factor * d);
  }

  public Mat2 scaleCols(double first, double second) {
    return set(first * a, second * b, first * c, second * d);
  }

  public Mat2 scaleRows(double first, double second) {
    return set(first * a, first * b, second * c, second * d);
  }

  public Mat2 transpose() {
    return set(a, c, b, d);
  }

  public Mat2 adjugate() {
    return set(d, -b, -c, a);
  }

  public Mat2 invert() {
    return scale(1 / det()).adjugate();
  }

  public Mat2 symmetrize() {
    return set(a, (b + c) / 2, (b + c) / 2, d);
  }

  /**
   * Sets this to the rotation whose columns are the eigenvectors of [p q; q r]. The first column
   * belongs to the larger eigenvalue.
   */
  public Mat2 setEigenvectors(double p, double q, double r) {
    double half = (p - r) / 2;
    double radius = Dense.modulus(half, q);
    double x = half >= 0 ? half + radius : q;
    double y = half >= 0 ? q : radius - half;
    double length = Dense.modulus(x, y);
    return length == 0 ? setDiagonal(1, 1) : set(x, -y, y, x).scale(1 / length);
  }

  public double trace() {
    return a + d;
  }

  public double det() {
    return a * d - b * c;
  }

  /** Returns (λ₁ − λ₂)²/4, which is negative for a conjugate pair. */
  public double discriminant() {
    return (a - d) * (a - d) / 4 + b * c;
  }

  /** Returns tr(thisᵀ M). */
  public double dot(Mat2 m) {
    return a * m.a + b * m.b + c * m.c + d * m.d;
  }

  public double maxAbs() {
    return Math.max(Math.max(Math.abs(a), Math.abs(b)), Math.max(Math.abs(c), Math.abs(d)));
  }

  public Slice toSlice() {
    return Slice.of(new double[] {a, c, b, d}, 0, 2, 2, 2);
  }
}
