package dev.poleshift.equations;

import static dev.poleshift.internal.dense.Dense.toMatrix;
import static java.util.Objects.requireNonNull;

import dev.poleshift.InvalidInputException;
import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.riccati.OriginalProblem;
import dev.poleshift.internal.riccati.RiccatiCondition;
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.internal.riccati.RiccatiSolver;
import java.util.List;
import java.util.OptionalDouble;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Finds the stabilizing solution S of the continuous algebraic Riccati equation (CARE, first line)
 * or the discrete one (DARE, second line), according to the plant's sample time:
 *
 * <pre>
 *   AᵀSE + EᵀSA − KᵀRK + Q = 0,              K = R⁻¹(BᵀSE + Nᵀ)
 *   AᵀSA − EᵀSE − Kᵀ(R + BᵀSB)K + Q = 0,     K = (R + BᵀSB)⁻¹(BᵀSA + Nᵀ)
 * </pre>
 *
 * <p>Stabilizing means that A − BK is stable. Q and R need only be symmetric, and in discrete time
 * R and A may be singular. The equation is balanced first, and every solution is refined by
 * Newton's method with an extended-precision residual, until both S and K have converged. It costs
 * O(n³) time.
 *
 * <pre>{@code
 * RiccatiResult result = Riccati.of(plant, q).r(r).solve();
 * }</pre>
 */
public final class Riccati {
  /**
   * The algorithm that computes the solution before Newton refinement. Later releases may add
   * methods.
   */
  public enum Method {
    /** Tries doubling, then Schur, then QZ, until a solution passes verification. */
    AUTOMATIC,
    /**
     * The doubling algorithm, which is the fastest. It may fail where Q leaves an unstable mode
     * unweighted.
     */
    DOUBLING,
    /** The ordered real Schur form of the Hamiltonian matrix. */
    SCHUR,
    /** The ordered QZ form of the extended pencil: the slowest, but it inverts neither R nor E. */
    QZ,
    /** Newton's method alone, from {@link Riccati#startFrom}. It can be reported but not chosen. */
    WARM_START
  }

  private final StateSpace plant;
  private final Matrix q;
  private @Nullable Matrix r;
  private @Nullable Matrix cross;
  private @Nullable Matrix start;
  private Method method = Method.AUTOMATIC;
  private double decay;
  private boolean estimateError;

  private Riccati(StateSpace plant, Matrix q) {
    this.plant = plant;
    this.q = q;
  }

  /** Starts a problem with a symmetric n by n Q. The plant's C and D are not used. */
  public static Riccati of(StateSpace plant, Matrix q) {
    return new Riccati(requireNonNull(plant, "plant"), requireNonNull(q, "q"));
  }

  /** Sets R, m by m and symmetric. The default is the identity. */
  public Riccati r(Matrix r) {
    this.r = requireNonNull(r, "r");
    return this;
  }

  /** Sets the cross term N, n by m. The default is zero. */
  public Riccati n(Matrix n) {
    cross = requireNonNull(n, "n");
    return this;
  }

  /**
   * Sets a degree of stability a, in 1/s. In continuous time A becomes A + aE, and in discrete time
   * A and B are multiplied by e^(a·Ts). The result reports the closed-loop poles of the original
   * plant.
   */
  public Riccati decay(double rate) {
    decay = Inputs.nonNegative("decay", rate);
    return this;
  }

  /** Forces one method. The default is {@link Method#AUTOMATIC}. */
  public Riccati method(Method method) {
    if (requireNonNull(method, "method") == Method.WARM_START) {
      throw Inputs.invalid(
          "method", "cannot be WARM_START; to use a warm start, call startFrom(s)");
    }
    this.method = method;
    return this;
  }

  /**
   * Sets the solution of a nearby equation as a warm start. It is ignored if it does not stabilize
   * this plant.
   */
  public Riccati startFrom(Matrix s) {
    start = requireNonNull(s, "s");
    return this;
  }

  /**
   * Sets whether the result carries a condition number and a forward error, which about doubles the
   * time. Off by default.
   */
  public Riccati estimateError(boolean estimate) {
    estimateError = estimate;
    return this;
  }

  /**
   * Solves the equation.
   *
   * @throws InvalidInputException for wrong shapes, entries that are not finite, weights that are
   *     not symmetric up to rounding, a singular E, or a singular R in continuous time
   * @throws NoSolutionException if the plant is not stabilizable, a mode on the stability boundary
   *     is not weighted, the Hamiltonian matrix has eigenvalues on the boundary, or no solution
   *     passes verification
   */
  public RiccatiResult solve() {
    RiccatiProblem problem = read();
    RiccatiSolver.Solution solution =
        new RiccatiSolver(problem, originalProblem())
            .solve(
                method == Method.AUTOMATIC ? null : RiccatiSolver.Start.valueOf(method.name()),
                start == null ? null : Inputs.readSymmetric("S", start, plant.states()));
    return new RiccatiResult(
        solution,
        estimateError
            ? OptionalDouble.of(RiccatiCondition.of(problem, solution.s(), solution.k()))
            : OptionalDouble.empty(),
        estimateError
            ? OptionalDouble.of(RiccatiSolver.forwardError(problem, solution.s()))
            : OptionalDouble.empty());
  }

  /**
   * Returns the Hamiltonian matrix [F −G; −H −Fᵀ] of the CARE, with F = E⁻¹(A − BR⁻¹Nᵀ), G =
   * E⁻¹BR⁻¹BᵀE⁻ᵀ and H = Q − NR⁻¹Nᵀ.
   *
   * @throws InvalidInputException also for a discrete plant, which has a pencil instead
   */
  public Matrix hamiltonian() {
    Inputs.requireContinuous(plant, "only continuous time has a Hamiltonian matrix");
    return toMatrix(read().reduced().hamiltonian());
  }

  /**
   * Returns the 2n eigenvalues of the Hamiltonian matrix, or of the symplectic pencil, where some
   * may be infinite. They exist even where no solution does.
   */
  public List<Complex> hamiltonianEigenvalues() {
    return RiccatiSolver.eigenvalues(read()).sorted();
  }

  private RiccatiProblem read() {
    RiccatiProblem problem = RiccatiProblem.read(plant, q, r, cross);
    if (!plant.isDiscrete()) {
      problem.requireNonsingularR();
    }
    return problem.withStabilityDegree(originalProblem());
  }

  private OriginalProblem originalProblem() {
    return new OriginalProblem(false, decay, plant.sampleTime());
  }
}
