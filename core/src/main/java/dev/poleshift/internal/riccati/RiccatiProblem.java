package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.symmetrize;
import static dev.poleshift.internal.dense.Dense.transposeInto;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.MatrixPool;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import org.jspecify.annotations.Nullable;

/** A Riccati equation's checked data. */
public record RiccatiProblem(Plant plant, Slice q, Slice r, Slice cross) {
  /**
   * The equation with E = I and N = 0, whose solution is EᵀSE. G is BR⁻¹Bᵀ, and the weighted B is
   * BR⁻¹.
   */
  public record Reduced(Slice a, Slice g, Slice q, Slice b, Slice weightedB) {
    public Slice hamiltonian() {
      return stacked(beside(a, scaled(-1, g)), scaled(-1, beside(q, transposed(a))));
    }
  }

  public static RiccatiProblem read(
      StateSpace plant, Matrix q, @Nullable Matrix r, @Nullable Matrix cross) {
    int n = plant.states();
    int m = plant.inputs();
    return new RiccatiProblem(
        Plant.read(plant),
        Inputs.readSymmetric("Q", q, n),
        Inputs.readWeight("R", r, m),
        Inputs.readCross(cross, n, m));
  }

  public boolean isDiscrete() {
    return plant.domain == Domain.DISCRETE;
  }

  public boolean hasSingularR() {
    return Lu.of(r).isNumericallySingular();
  }

  public void requireRegularR() {
    if (hasSingularR()) {
      throw Inputs.invalid(
          "R",
          "is singular"
              + (isDiscrete()
                  ? ", which only the method QZ allows"
                  : ", which only discrete time allows"));
    }
  }

  public Reduced reduced() {
    return reduced(new MatrixPool());
  }

  Reduced reduced(MatrixPool pool) {
    Lu weight = Lu.of(r);
    Slice b = plant.solveE(Op.N, plant.b);
    Slice a = pool.copyOf(plant.solveE(Op.N, plant.a));
    Slice weightedB = weight.divided(b);
    Slice g = pool.take(plant.n(), plant.n());
    Blas.dgemm(Op.N, Op.T, 1, weightedB, b, 0, g);
    Slice rest = pool.copyOf(q);
    if (cross.maxAbs() > 0) {
      Slice gain = weight.solved(Op.N, transposed(cross));
      Blas.dgemm(Op.N, Op.N, -1, b, gain, 1, a);
      Blas.dgemm(Op.N, Op.N, -1, cross, gain, 1, rest);
      symmetrize(rest);
    }
    symmetrize(g);
    return new Reduced(
        Failures.requireInRange(a),
        Failures.requireInRange(g),
        Failures.requireInRange(rest),
        b,
        weightedB);
  }

  /** Returns E⁻ᵀXE⁻¹, which turns a solution of the reduced equation into S. */
  Slice restored(Slice x) {
    Slice s = plant.solveE(Op.T, plant.timesInverseE(x));
    symmetrize(s);
    return s;
  }

  /** Returns (E⁻¹(A − BK))ᵀ, whose Lyapunov operator is the equation's derivative. */
  Slice transposedLoop(Slice k, MatrixPool pool) {
    Slice loop = pool.copyOf(plant.a);
    Blas.dgemm(Op.N, Op.N, -1, plant.b, k, 1, loop);
    Slice flipped = pool.take(plant.n(), plant.n());
    transposeInto(flipped, plant.solveE(Op.N, loop));
    pool.recycle(loop);
    return flipped;
  }

  /** Returns the problem for the state times e^(at), where a is the decay rate. */
  public RiccatiProblem withStabilityDegree(OriginalProblem words) {
    if (words.decay() == 0) {
      return this;
    }
    double growth = Math.exp(words.decay() * words.period());
    Slice a =
        isDiscrete()
            ? scaled(growth, plant.a)
            : plus(plant.a, scaled(words.decay(), plant.timesE(identity(plant.n()))));
    return new RiccatiProblem(
        new Plant(
            Failures.requireInRange(a),
            Failures.requireInRange(scaled(growth, plant.b)),
            plant.e,
            plant.domain),
        q,
        r,
        cross);
  }

  /** Tells whether [Q N; Nᵀ R] ⪰ 0, for a definite R. */
  public boolean hasSemidefiniteCost() {
    return Symmetric.isSemidefinite(
        cross.maxAbs() == 0 ? q : stacked(beside(q, cross), beside(transposed(cross), r)));
  }
}
