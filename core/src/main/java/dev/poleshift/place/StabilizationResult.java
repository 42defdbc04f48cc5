package dev.poleshift.place;

import dev.poleshift.Matrix;
import dev.poleshift.internal.message.Summary;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/** A stabilizing gain, with the closed-loop poles that it gives. */
public final class StabilizationResult {
  private final Matrix k;
  private final List<Complex> poles;
  private final double beta;

  StabilizationResult(Matrix k, List<Complex> poles, double beta) {
    this.k = k;
    this.poles = poles;
    this.beta = beta;
  }

  /** Returns the gain K of u = −Kx. */
  public Matrix k() {
    return k;
  }

  /** Returns the closed-loop poles, recomputed from A − BK, in order of decreasing real part. */
  public List<Complex> poles() {
    return poles;
  }

  /** Returns the β that was used. */
  public double beta() {
    return beta;
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Stabilizing gain", k.cols(), k.rows())
        .matrix("K", k)
        .poles("closed-loop poles", poles())
        .number("beta", beta())
        .toString();
  }
}
