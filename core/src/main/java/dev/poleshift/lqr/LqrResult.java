package dev.poleshift.lqr;

import static dev.poleshift.internal.dense.Dense.dot;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.toMatrix;

import dev.poleshift.Matrix;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.riccati.RiccatiSolver;
import dev.poleshift.lapack.Slice;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/** An LQ regulator, with its Riccati solution and residual. */
public final class LqrResult {
  private final RiccatiSolver.Solution solution;
  private final @Nullable Slice e;

  private final List<String> warnings;

  LqrResult(RiccatiSolver.Solution solution, @Nullable Slice e, List<String> warnings) {
    this.solution = solution;
    this.e = e;
    this.warnings = List.copyOf(warnings);
  }

  /** Returns the gain K of u = −Kx. */
  public Matrix k() {
    return toMatrix(solution.k());
  }

  /** Returns the stabilizing Riccati solution S, exactly symmetric. */
  public Matrix s() {
    return toMatrix(solution.s());
  }

  /**
   * Returns the poles of A − BK, by falling real part. For a large plant they may be computed at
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

  /**
   * Returns the optimal cost from an initial state, x₀ᵀEᵀSEx₀. The state may be a row or a column.
   */
  public double cost(Matrix x0) {
    Slice x = Inputs.readVector("x0", x0, solution.s().rows());
    Slice ex = e == null ? x : times(e, x);
    return dot(ex, times(solution.s(), ex));
  }

  /** Returns warnings about this result, for a person to read. */
  public List<String> warnings() {
    return warnings;
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("LQ regulator", solution.k().cols(), solution.k().rows())
        .matrix("K", k())
        .magnitude("residual", residual())
        .warnings(warnings)
        .toString();
  }
}
