package dev.poleshift.place;

import static dev.poleshift.internal.dense.Dense.toMatrix;

import dev.poleshift.Matrix;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.place.PlacementSolver;
import dev.poleshift.internal.verify.ClosedLoop;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/** A gain that places poles, and the evidence that it does. */
public final class PlacementResult {
  private final Matrix k;
  private final ClosedLoop loop;
  private final List<Complex> startingPoles;
  private final Placement.Method method;

  PlacementResult(PlacementSolver.Solution solution) {
    k = toMatrix(solution.k());
    loop = solution.loop();
    startingPoles = solution.startingPoles();
    method = Placement.Method.valueOf(solution.method().name());
  }

  /** Returns the gain K of u = −Kx. */
  public Matrix k() {
    return k;
  }

  /** Returns Kᵀ, which after {@link Placement#ofEstimator} is the gain L. */
  public Matrix l() {
    return k.transpose();
  }

  /** Returns the poles of the plant, by falling real part. */
  public List<Complex> startingPoles() {
    return startingPoles;
  }

  /** Returns the poles, recomputed from A − BK, by falling real part. */
  public List<Complex> poles() {
    return loop.poles();
  }

  /**
   * Returns the largest |achieved − target|/|target|. A repeated target is compared with the mean
   * of its cluster.
   */
  public double poleError() {
    return loop.error;
  }

  /**
   * Returns the 2-norm condition number of the loop's unit eigenvectors, which is huge for a Jordan
   * block. The first call computes it, in O(n³) time.
   */
  public double condition() {
    return loop.condition();
  }

  /** Returns the method that gave the gain; never {@link Placement.Method#AUTOMATIC}. */
  public Placement.Method method() {
    return method;
  }

  /** Returns what a designer should know about this result, for a person to read. */
  public List<String> warnings() {
    return loop.warnings();
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Pole placement", k.cols(), k.rows())
        .matrix("K", k)
        .poles("closed-loop poles", poles())
        .line("method", method().name())
        .magnitude("pole error", poleError())
        .warnings(warnings())
        .toString();
  }
}
