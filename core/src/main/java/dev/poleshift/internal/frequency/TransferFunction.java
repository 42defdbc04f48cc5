package dev.poleshift.internal.frequency;

import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.realForm;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.internal.dense.Extended;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.lyapunov.LinearEquation;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.schur.ComputedPoles;
import dev.poleshift.internal.schur.Resolvent;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.lapack.Slice;
import org.apache.commons.numbers.complex.Complex;

/**
 * A transfer function C(zI − T)⁻¹B + D in balanced Schur coordinates, where one evaluation costs
 * O(n²) time per input.
 */
public final class TransferFunction {
  public final Slice t;
  public final Slice b;
  public final Slice c;
  public final Slice d;
  public final Domain domain;
  public final Spectrum poles;

  /** The norm of the balanced A, which sets the size of rounding errors. */
  public final double norm;

  /** The balanced plant before the Schur transformation. Balancing adds no rounding errors. */
  public final SystemMatrices balanced;

  public final SchurPlant schur;
  private final Slice u;

  public TransferFunction(SystemMatrices given, Domain domain) {
    this.domain = domain;
    balanced = given.balanced(domain, 0);
    schur = SchurPlant.ofScaled(balanced.a(), Slice.zeros(balanced.a().rows(), 0), domain, 0);
    Slice inputs = balanced.b();
    Slice outputs = balanced.c();
    if (inputs.maxAbs() > 0 && outputs.maxAbs() > 0) {
      double scale = powerOfTwo(Math.sqrt(inputs.maxAbs()) / Math.sqrt(outputs.maxAbs()));
      inputs.scale(1 / scale);
      outputs.scale(scale);
    }
    Failures.requireInRange(inputs);
    Failures.requireInRange(outputs);
    t = schur.t();
    u = schur.u();
    b = tTimes(u, inputs);
    c = times(outputs, u);
    d = given.d();
    poles = schur.poles;
    norm = schur.norm();
  }

  public static TransferFunction read(StateSpace plant) {
    return new TransferFunction(SystemMatrices.read(plant), Domain.of(plant));
  }

  /** Returns a typical modulus of the fast poles, or 1 if A is zero. */
  public double frequencyScale() {
    double magnitude = Math.max(poles.radius(), norm / Math.sqrt(Math.max(1, poles.size())));
    return magnitude == 0 ? 1 : magnitude;
  }

  public ComplexSlice at(Complex z) {
    return Resolvent.solve(t, z, b).leftTimes(c).plus(d);
  }

  /** Returns the largest singular value on the stability boundary; see {@link Frequencies}. */
  public double gain(double frequency) {
    return atFrequency(frequency).largestSingularValue();
  }

  public ComplexSlice atFrequency(double frequency) {
    return Double.isInfinite(frequency)
        ? ComplexSlice.of(d)
        : at(Frequencies.point(domain, frequency));
  }

  /**
   * Evaluates like {@link #at}, then removes the rounding errors of the Schur form by one step of
   * iterative refinement with an extended-precision residual.
   */
  public ComplexSlice refinedAt(Complex z) {
    ComplexSlice x = Resolvent.solve(t, z, b).leftTimes(u);
    if (!Double.isFinite(x.norm())) {
      return at(z);
    }
    int m = x.cols();
    Slice parts = beside(x.re(), x.im());
    Slice timesZ =
        transposed(realForm(scaled(z.real(), identity(m)), scaled(z.imag(), identity(m))));
    Slice residual =
        Extended.of(balanced.a())
            .times(parts)
            .add(-1, Extended.of(parts).times(timesZ))
            .add(1, Extended.of(beside(balanced.b(), Slice.zeros(x.rows(), m))))
            .rounded();
    Slice schurResidual = tTimes(u, residual);
    ComplexSlice correction =
        Resolvent.solve(
                t, z, new ComplexSlice(colsOf(schurResidual, 0, m), colsOf(schurResidual, m, m)))
            .leftTimes(c);
    Slice value =
        Extended.of(balanced.c())
            .times(parts)
            .add(1, Extended.of(beside(d, Slice.zeros(d.rows(), m))))
            .add(1, Extended.of(beside(correction.re(), correction.im())))
            .rounded();
    return new ComplexSlice(colsOf(value, 0, m).copy(), colsOf(value, m, m).copy());
  }

  /**
   * Returns the index of the least stable pole if it is unstable or within rounding error of the
   * stability boundary, and -1 otherwise.
   */
  public int unstablePole() {
    return ComputedPoles.unstablePole(schur, "the plant");
  }

  /** Returns a factor of a stable plant's controllability Gramian, in Schur coordinates. */
  public Slice gramianFactor() {
    return LinearEquation.triangularFactor(t, b, domain);
  }
}
