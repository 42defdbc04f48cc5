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
import dev.poleshift.internal.prepare.SignalScaling;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.lapack.Slice;
import org.apache.commons.numbers.complex.Complex;

/**
 * A transfer function C(zI − T)⁻¹B + D in balanced Schur coordinates, where a value costs O(n²) an
 * input.
 */
public final class TransferFunction {
  public final Slice t;
  public final Slice b;
  public final Slice c;
  public final Slice d;
  public final Domain domain;
  public final Spectrum poles;

  /** The size of the balanced A, against which rounding is measured. */
  public final double norm;

  /** The plant in balanced units before any rotation, which is free of rounding. */
  public final SystemMatrices balanced;

  private final Slice u;

  public TransferFunction(SystemMatrices given, Domain domain) {
    this.domain = domain;
    SystemMatrices plant = SignalScaling.of(given, domain);
    SchurPlant form = SchurPlant.of(plant.a(), domain);
    balanced = plant.scaledBy(form.balancing.scale);
    Slice inputs = balanced.b();
    Slice outputs = balanced.c();
    if (inputs.maxAbs() > 0 && outputs.maxAbs() > 0) {
      double unit = powerOfTwo(Math.sqrt(inputs.maxAbs()) / Math.sqrt(outputs.maxAbs()));
      inputs.scale(1 / unit);
      outputs.scale(unit);
    }
    Failures.requireInRange(inputs);
    Failures.requireInRange(outputs);
    t = form.t();
    u = form.u();
    b = tTimes(u, inputs);
    c = times(outputs, u);
    d = plant.d();
    poles = form.poles;
    norm = form.norm();
  }

  public static TransferFunction read(StateSpace plant) {
    return new TransferFunction(SystemMatrices.read(plant), Domain.of(plant));
  }

  /** Returns the size of the poles, and 1 where all are zero. */
  public double frequencyScale() {
    double rate = Math.max(poles.radius(), norm / Math.sqrt(Math.max(1, poles.size())));
    return rate == 0 ? 1 : rate;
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
   * As {@link #at}, with the Schur form's rounding removed by a step with an extended-precision
   * residual.
   */
  public ComplexSlice refinedAt(Complex z) {
    ComplexSlice x = Resolvent.solve(t, z, b).leftTimes(u);
    if (!Double.isFinite(x.norm())) {
      return at(z);
    }
    int m = x.cols();
    Slice parts = beside(x.re(), x.im());
    Slice turn = transposed(realForm(scaled(z.real(), identity(m)), scaled(z.imag(), identity(m))));
    Slice residual =
        Extended.of(balanced.a())
            .times(parts)
            .add(-1, Extended.of(parts).times(turn))
            .add(1, Extended.of(beside(balanced.b(), Slice.zeros(x.rows(), m))))
            .rounded();
    Slice turned = tTimes(u, residual);
    ComplexSlice correction =
        Resolvent.solve(t, z, new ComplexSlice(colsOf(turned, 0, m), colsOf(turned, m, m)))
            .leftTimes(c);
    Slice value =
        Extended.of(balanced.c())
            .times(parts)
            .add(1, Extended.of(beside(d, Slice.zeros(d.rows(), m))))
            .add(1, Extended.of(beside(correction.re(), correction.im())))
            .rounded();
    return new ComplexSlice(colsOf(value, 0, m).copy(), colsOf(value, m, m).copy());
  }

  /** Returns the least stable pole if it is not stable beyond rounding, and else -1. */
  public int unstablePole() {
    int worst = domain.leastStable(poles);
    return worst < 0 || domain.isClearlyStable(poles, worst, norm) ? -1 : worst;
  }

  /** Returns a factor of a stable plant's controllability Gramian, in Schur coordinates. */
  public Slice gramianFactor() {
    return LinearEquation.triangularFactor(t, b, domain);
  }
}
