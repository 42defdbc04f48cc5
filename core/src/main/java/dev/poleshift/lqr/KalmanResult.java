package dev.poleshift.lqr;

import static dev.poleshift.internal.dense.Dense.toMatrix;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.Matrix;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.riccati.RiccatiSolver;
import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/** A steady-state Kalman filter, with its error covariance and residual. */
public final class KalmanResult {
  private final RiccatiSolver.Solution solution;
  private final @Nullable Matrix updateGain;

  KalmanResult(RiccatiSolver.Solution solution, @Nullable Matrix updateGain) {
    this.solution = solution;
    this.updateGain = updateGain;
  }

  /** Returns the gain L, n by r. The estimation error has the dynamics A − LC. */
  public Matrix l() {
    return toMatrix(transposed(solution.k()));
  }

  /**
   * Returns the gain M of the measurement update x̂ + M(y − Cx̂ − Du). It is empty in continuous
   * time.
   */
  public Optional<Matrix> updateGain() {
    return Optional.ofNullable(updateGain);
  }

  /**
   * Returns the covariance of the estimation error. In discrete time it is that of the prediction,
   * before the measurement update.
   */
  public Matrix covariance() {
    return toMatrix(solution.s());
  }

  /**
   * Returns the poles of A − LC, by falling real part. For a large plant they may be computed at
   * their first use.
   */
  public List<Complex> poles() {
    return solution.poles();
  }

  /**
   * Returns the relative residual: the norm of the Riccati residual divided by the norms of the
   * equation's terms, after balancing.
   */
  public double residual() {
    return solution.residual();
  }

  /** Returns warnings about this result, for a person to read. */
  public List<String> warnings() {
    return solution.warnings();
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    Matrix l = l();
    return new Summary(
            "Kalman filter ("
                + Text.count(l.rows(), "state")
                + ", "
                + Text.count(l.cols(), "output")
                + ")")
        .matrix("L", l)
        .magnitude("residual", residual())
        .warnings(warnings())
        .toString();
  }
}
