package dev.poleshift.shift;

import dev.poleshift.Matrix;
import dev.poleshift.internal.Dense;
import dev.poleshift.lapack.Slice;
import java.util.List;
import java.util.OptionalDouble;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/** A weight Q, the regulator that is optimal for it, and the evidence that both are right. */
public final class ShiftResult {
  record Poles(
      List<Complex> starting, List<Complex> all, List<Complex> moved, List<Complex> skipped) {}

  private final Weight qParts;
  private final Weight sParts;
  private final Matrix k;
  private final Matrix r;
  private final double residual;
  private final double poleError;
  private final Poles poles;
  private final List<ShiftStep> steps;

  private final List<String> warnings;
  private @Nullable Matrix q;
  private @Nullable Matrix s;

  ShiftResult(Design design, Slice r, Poles poles, List<ShiftStep> steps, List<String> warnings) {
    qParts = design.q;
    sParts = design.s;
    k = Dense.toMatrix(design.k);
    residual = design.residual;
    poleError = design.poleError;
    this.r = Dense.toMatrix(r);

    this.poles = poles;
    this.steps = steps;

    this.warnings = List.copyOf(warnings);
  }

  /** Returns the state weight Q, exactly symmetric. The first call forms it from its factor. */
  public synchronized Matrix q() {
    if (q == null) {
      q = Dense.toMatrix(qParts.formed());
    }
    return q;
  }

  /**
   * Returns the stabilizing Riccati solution S, exactly symmetric. The first call forms it from its
   * factor.
   */
  public synchronized Matrix s() {
    if (s == null) {
      s = Dense.toMatrix(sParts.formed());
    }
    return s;
  }

  /** Returns F with Q = FFᵀ. It has at most a column for each moved pole. */
  public Matrix qFactor() {
    return Dense.toMatrix(qParts.semidefiniteFactor());
  }

  /** Returns F with S = FFᵀ. It has at most a column for each moved pole. */
  public Matrix sFactor() {
    return Dense.toMatrix(sParts.semidefiniteFactor());
  }

  /** Returns the gain K of u = −Kx. */
  public Matrix k() {
    return k;
  }

  /** Returns the input weight R that was used. */
  public Matrix r() {
    return r;
  }

  /** Returns the poles before the shift, by falling real part. */
  public List<Complex> startingPoles() {
    return poles.starting;
  }

  /**
   * Returns the closed-loop poles by falling real part: recomputed from A − BK, or the targets
   * where {@link #poleError()} is empty.
   */
  public List<Complex> poles() {
    return poles.all;
  }

  /** Returns those of {@link #poles()} that were moved. */
  public List<Complex> movedPoles() {
    return poles.moved;
  }

  /**
   * Returns the norm of the Riccati equation's residual over the norms of its terms, or that of the
   * gain equation if it is larger. Above 64 states the norms are estimated from 16 random vectors.
   */
  public double residual() {
    return residual;
  }

  /** Returns the largest |achieved − target|/|target|; empty if the poles were not recomputed. */
  public OptionalDouble poleError() {
    return Double.isNaN(poleError) ? OptionalDouble.empty() : OptionalDouble.of(poleError);
  }

  /** Returns the steps in the order in which they were taken. */
  public List<ShiftStep> steps() {
    return steps;
  }

  /** Returns the weakly reached poles that {@link PoleShift#skipWeak} left in place. */
  public List<Complex> skipped() {
    return poles.skipped;
  }

  /** Returns what a designer should know about this result, for a person to read. */
  public List<String> warnings() {
    return warnings;
  }
}
