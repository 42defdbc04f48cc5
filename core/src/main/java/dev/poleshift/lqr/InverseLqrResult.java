package dev.poleshift.lqr;

import dev.poleshift.Matrix;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.message.Text;

/** A weight for which a given gain is optimal, with the error in the gain that it reproduces. */
public final class InverseLqrResult {
  private final Matrix q;
  private final Matrix s;
  private final double gainError;

  InverseLqrResult(Matrix q, Matrix s, double gainError) {
    this.q = q;
    this.s = s;
    this.gainError = gainError;
  }

  /** Returns the state weight Q ⪰ 0, exactly symmetric. */
  public Matrix q() {
    return q;
  }

  /** Returns the stabilizing Riccati solution for Q. */
  public Matrix s() {
    return s;
  }

  /**
   * Returns the relative difference between the given gain and the optimal gain for Q, in the
   * Frobenius norm after the states are balanced and the inputs are scaled to R = I.
   */
  public double gainError() {
    return gainError;
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Inverse LQR solution (" + Text.count(q.rows(), "state") + ")")
        .matrix("Q", q)
        .magnitude("gain error", gainError)
        .toString();
  }
}
