package dev.poleshift.lqr;

import static dev.poleshift.internal.dense.Dense.toMatrix;
import static java.util.Objects.requireNonNull;

import dev.poleshift.InvalidInputException;
import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.lqr.InverseLqrSolver;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.internal.riccati.RiccatiSolver;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds a weight Q ⪰ 0 for which a given gain is the optimal regulator, or says why there is none:
 * the inverse problem of Kalman (1964).
 *
 * <pre>  Lqr.of(plant, Q).r(R).solve().k() = K</pre>
 *
 * <p>Q is not unique; this one has a rank of about m. It costs O(n³) time.
 */
public final class InverseLqr {
  private final StateSpace plant;
  private final Matrix k;
  private @Nullable Matrix r;
  private double tolerance = 1e-6;

  private InverseLqr(StateSpace plant, Matrix k) {
    this.plant = requireNonNull(plant, "plant");
    this.k = requireNonNull(k, "k");
  }

  /** Starts a problem with the gain of u = −Kx, m by n. */
  public static InverseLqr of(StateSpace plant, Matrix k) {
    return new InverseLqr(plant, k);
  }

  /** Sets the input weight, m by m, symmetric positive definite. The default is the identity. */
  public InverseLqr r(Matrix r) {
    this.r = requireNonNull(r, "r");
    return this;
  }

  /**
   * Sets the allowed relative difference between K and the optimal gain for Q. The default is 1e-6;
   * a gain that was rounded to a few digits needs more.
   */
  public InverseLqr tolerance(double gainError) {
    tolerance = Inputs.positive("tolerance", gainError);
    return this;
  }

  /**
   * Finds the weight, and checks it by solving the LQR problem for it.
   *
   * @throws InvalidInputException for wrong shapes, entries that are not finite, or an R that is
   *     not positive definite
   * @throws NoSolutionException if K does not stabilize the plant, no symmetric S gives it,
   *     Kalman's inequality fails at some frequency, or no Q was found
   */
  public InverseLqrResult solve() {
    Plant checked = Plant.read(plant);
    Slice gain = Inputs.read("K", k, checked.m(), checked.n());
    Slice weight = Inputs.readWeight("R", r, checked.m());
    InverseLqrSolver search =
        new InverseLqrSolver(
            checked, gain, Inputs.factorDefinite("R", weight.copy(), new Workspace()));
    return search
        .candidates()
        .flatMap(q -> regulator(checked, q, weight, search).stream())
        .filter(result -> result.gainError() <= tolerance)
        .findFirst()
        .orElseThrow(() -> search.refusal(tolerance, checked.period));
  }

  private static Optional<InverseLqrResult> regulator(
      Plant plant, Slice q, Slice r, InverseLqrSolver search) {
    try {
      RiccatiSolver.Solution solution =
          RiccatiSolver.solve(new RiccatiProblem(plant, q, r, Slice.zeros(plant.n(), plant.m())));
      return Optional.of(
          new InverseLqrResult(
              toMatrix(q), toMatrix(solution.s()), search.gainError(solution.k())));
    } catch (NoSolutionException rejectedCandidate) {
      return Optional.empty();
    }
  }
}
