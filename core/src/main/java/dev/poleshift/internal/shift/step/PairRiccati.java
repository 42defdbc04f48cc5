package dev.poleshift.internal.shift.step;

import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.internal.prepare.Domain;

/**
 * The Riccati solution of a 2x2 block with H = diag(1, h), given Q and the closed-loop polynomial.
 * By Cayley and Hamilton, X is then affine in Q. Reusable.
 */
final class PairRiccati {
  /** A relative residual above this is worth a Newton step. */
  private static final double POLISH_ABOVE = 1e-14;

  private static final int MAX_POLISHES = 3;

  private final Domain domain;
  private final Mat2 t = new Mat2();
  private final Mat2 constant = new Mat2();
  private final Mat2 coupling = new Mat2();
  private final Mat2 inverse = new Mat2();
  private final Mat2 loop = new Mat2();
  private final Mat2 residual = new Mat2();
  private final Mat2 trial = new Mat2();
  private final Mat2 work = new Mat2();
  private double h;

  PairRiccati(Domain domain) {
    this.domain = domain;
  }

  /** Prepares for a target; {@code growth} is its product less det T. */
  void prepare(Mat2 block, double weakSquared, Quadratic target, double growth) {
    t.set(block);
    h = weakSquared;
    if (domain == Domain.CONTINUOUS) { // X (sH + HTᵀ − TH) = τTᵀ + δI + QH
      double s = -2 * target.center;
      constant.set(t).transpose().scale(t.trace() + s).plusDiagonal(growth);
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

  /** X ← the solution for Q, or with {@code affine} false its part that is linear in Q. */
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

  /** Takes Newton steps on X for as long as they are needed and help. */
  void polish(Mat2 q, Mat2 x) {
    double error = relativeResidual(q, x);
    for (int step = 0; step < MAX_POLISHES && error > POLISH_ABOVE; step++) {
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
    closedLoop(x, loop);
    residual.set(x).times(loop);
    double size = q.maxAbs() + t.maxAbs() * x.maxAbs();
    if (domain == Domain.CONTINUOUS) {
      residual.plus(1, work.set(x).leftTimesT(t));
    } else {
      residual.leftTimesT(t).plus(-1, x);
      size += x.maxAbs();
    }
    return residual.plus(1, q).symmetrize().maxAbs() / size;
  }

  /** trial ← the Y that the closed loop's Lyapunov operator maps to minus the residual. */
  private void solveLyapunov() {
    double trace = loop.trace();
    double det = loop.det();
    if (domain == Domain.CONTINUOUS) {
      loop.adjugate();
      trial
          .set(residual)
          .times(loop)
          .leftTimesT(loop)
          .plus(det, residual)
          .scale(-1 / (2 * trace * det));
    } else { // Powers of the loop are combinations of it and I; these are the sums of their
      // squares.
      double cross = 1 / ((1 - det) * (1 + det - trace) * (1 + det + trace));
      double own = (1 + det) * cross;
      work.set(residual).times(loop);
      trial
          .set(work)
          .leftTimesT(loop)
          .scale(own)
          .plus(-2 * det * trace * cross, work.symmetrize())
          .plus(1 + det * det * own, residual);
    }
  }
}
