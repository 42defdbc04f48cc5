package dev.poleshift.internal.shift.step;

import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.internal.prepare.Domain;

/**
 * The Riccati solution of a 2x2 block with H = diag(1, h), given Q and the closed-loop polynomial.
 * By the Cayley-Hamilton theorem, X is then affine in Q. Reusable.
 */
final class PairRiccati {
  /** A solution with a larger relative residual is refined by Newton steps. */
  private static final double REFINE_ABOVE = 1e-14;

  private static final int MAX_REFINEMENTS = 3;

  private final Domain domain;
  private final Mat2 t = new Mat2();
  private final Mat2 constant = new Mat2();
  private final Mat2 coupling = new Mat2();
  private final Mat2 inverse = new Mat2();
  private final Mat2 closedLoopMatrix = new Mat2();
  private final Mat2 residual = new Mat2();
  private final Mat2 trial = new Mat2();
  private final Mat2 work = new Mat2();
  private double h;

  PairRiccati(Domain domain) {
    this.domain = domain;
  }

  /**
   * Prepares for a target. {@code productChange} is the product of the target poles minus det T.
   */
  void prepare(Mat2 block, double weakSquared, Quadratic target, double productChange) {
    t.set(block);
    h = weakSquared;
    if (domain == Domain.CONTINUOUS) { // X (sH + HTᵀ − TH) = τTᵀ + δI + QH
      double s = -2 * target.center;
      constant.set(t).transpose().scale(t.trace() + s).plusDiagonal(productChange);
      coupling.setDiagonal(1, h);
      inverse.set(s, t.c - h * t.b, h * t.b - t.c, s * h).invert();
    } else { // With P = T⁻¹H: (Pᵀ − dP) X = T⁻¹p(T) + PᵀQ
      work.set(t).invert();
      constant.set(t).plusDiagonal(-target.center);
      constant.times(constant).plusDiagonal(target.spread).leftTimes(work);
      coupling.set(work.scaleCols(1, h)).transpose();
      inverse.set(coupling).plus(-target.product, work).invert();
    }
  }

  /**
   * Sets X to the solution for Q or, if {@code affine} is false, to the part that is linear in Q.
   */
  void solve(Mat2 q, boolean affine, Mat2 x) {
    if (domain == Domain.CONTINUOUS) {
      x.set(q).times(coupling).plus(affine ? 1 : 0, constant).times(inverse);
      x.c = x.b;
    } else {
      x.set(q).leftTimes(coupling).plus(affine ? 1 : 0, constant).leftTimes(inverse);
      x.b = x.c;
    }
  }

  void closedLoop(Mat2 x, Mat2 out) {
    out.set(x).scaleRows(1, h);
    if (domain == Domain.CONTINUOUS) {
      out.scale(-1).plus(1, t);
    } else {
      out.plusDiagonal(1).invert().times(t);
    }
  }

  /** Refines X by Newton steps while the residual is too large and each step at least halves it. */
  void refine(Mat2 q, Mat2 x) {
    double error = relativeResidual(q, x);
    for (int step = 0; step < MAX_REFINEMENTS && error > REFINE_ABOVE; step++) {
      solveLyapunov();
      double after = relativeResidual(q, trial.plus(1, x).symmetrize());
      if (!(after < error / 2)) {
        return;
      }
      x.set(trial);
      error = after;
    }
  }

  private double relativeResidual(Mat2 q, Mat2 x) {
    closedLoop(x, closedLoopMatrix);
    residual.set(x).times(closedLoopMatrix);
    double size = q.maxAbs() + t.maxAbs() * x.maxAbs();
    if (domain == Domain.CONTINUOUS) {
      residual.plus(1, work.set(x).leftTimesT(t));
    } else {
      residual.leftTimesT(t).plus(-1, x);
      size += x.maxAbs();
    }
    return residual.plus(1, q).symmetrize().maxAbs() / size;
  }

  /**
   * Sets {@link #trial} to the Newton correction, which solves the closed-loop Lyapunov equation
   * for the residual.
   */
  private void solveLyapunov() {
    double trace = closedLoopMatrix.trace();
    double det = closedLoopMatrix.det();
    if (domain == Domain.CONTINUOUS) {
      closedLoopMatrix.adjugate();
      trial
          .set(residual)
          .times(closedLoopMatrix)
          .leftTimesT(closedLoopMatrix)
          .plus(det, residual)
          .scale(-1 / (2 * trace * det));
    } else {
      // Each power of the closed-loop matrix is a combination of that matrix and I, so the
      // series for the solution has a closed form.
      double cross = 1 / ((1 - det) * (1 + det - trace) * (1 + det + trace));
      double own = (1 + det) * cross;
      work.set(residual).times(closedLoopMatrix);
      trial
          .set(work)
          .leftTimesT(closedLoopMatrix)
          .scale(own)
          .plus(-2 * det * trace * cross, work.symmetrize())
          .plus(1 + det * det * own, residual);
    }
  }
}
