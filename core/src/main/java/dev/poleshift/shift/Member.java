package dev.poleshift.shift;

import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.symmetrize;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.toMatrix;

import dev.poleshift.Matrix;
import dev.poleshift.internal.dense.MatrixPool;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.internal.riccati.RiccatiSolver;
import dev.poleshift.internal.shift.model.StepObjective;
import dev.poleshift.internal.verify.Verifier;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * One member of the family of state weights that give the same closed-loop poles, with its
 * regulator.
 */
public final class Member {
  private final Slice q;
  private final Slice s;
  private final Slice k;
  private final Slice closedLoop;

  Member(Slice q, Slice s, Slice k, Slice closedLoop) {
    this.q = q;
    this.s = s;
    this.k = k;
    this.closedLoop = closedLoop;
  }

  /**
   * Solves the Riccati equation of a weight, and throws unless the closed-loop poles are the
   * targets.
   */
  static Member verified(Plant plant, Slice q, Slice r, Spectrum targets) {
    symmetrize(Failures.requireInRange(q));
    RiccatiSolver.Solution solution =
        RiccatiSolver.solve(new RiccatiProblem(plant, q, r, Slice.zeros(plant.n(), plant.m())));
    Slice loopMatrix = plant.solveE(Op.N, minus(plant.a, times(plant.b, solution.k())));
    String fault =
        new Verifier(plant, new MatrixPool())
            .fault(
                solution.k(), Verifier.Goal.of(targets, i -> false, 0), true, Tolerances.ACCURATE);
    if (fault != null) {
      throw Failures.illConditioned(
          "this member is too ill conditioned for double precision: "
              + fault
              + "; choose another member, or use PoleShift");
    }
    return new Member(q, solution.s(), solution.k(), loopMatrix);
  }

  double cost(StepObjective objective) {
    return objective.cost(q, s, k, closedLoop);
  }

  /** Returns the state weight Q. */
  public Matrix q() {
    return toMatrix(q);
  }

  /** Returns the stabilizing Riccati solution S. */
  public Matrix s() {
    return toMatrix(s);
  }

  /** Returns the gain K of u = −Kx. */
  public Matrix k() {
    return toMatrix(k);
  }

  /** Returns the matrix of the closed loop, E⁻¹(A − BK). */
  public Matrix closedLoop() {
    return toMatrix(closedLoop);
  }

  /** Tells whether Q ⪰ 0, up to rounding. */
  public boolean isSemidefinite() {
    return Symmetric.isSemidefinite(q);
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Member of a family of weights", k.cols(), k.rows())
        .matrix("Q", q())
        .matrix("K", k())
        .toString();
  }
}
