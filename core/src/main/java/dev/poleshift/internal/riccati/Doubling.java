package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.addToDiagonal;
import static dev.poleshift.internal.dense.Dense.dot;
import static dev.poleshift.internal.dense.Dense.modulus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.MatrixPool;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import org.jspecify.annotations.Nullable;

/**
 * Solves a CARE or DARE by the structure-preserving doubling algorithm (Chu, Fan and Lin 2005; Chu,
 * Fan, Lin and Wang 2004). Each step doubles the horizon of the LQ problem. Reusable.
 */
public final class Doubling {
  /**
   * This many steps suffice for a closed-loop pole whose stability margin is near rounding level.
   */
  private static final int MAX_STEPS = 48;

  /** The estimated error, relative to the solution, at which the iteration stops. */
  private static final double TOLERANCE = 1e-14;

  /**
   * The ratio of the Cayley parameter to the typical pole magnitude. With a ratio above 1, the
   * parameter rarely coincides with an unstable pole, where the transform is singular.
   */
  private static final double CAYLEY_FACTOR = 1.2;

  /** A looser tolerance for when a Newton step follows, which replaces the last doubling step. */
  private static final double TOLERANCE_BEFORE_NEWTON = 1e-9;

  /** The caller sets A, G and H before {@link #run}. Afterwards {@link #h} is the solution. */
  public final Slice a;

  public final Slice g;
  public final Slice h;
  private final Slice first;
  private final Slice second;
  private final Slice third;
  private final Slice factors;
  private final Lu lu;

  /** G in factored form. While this is not null, {@link #g} is out of date. */
  private @Nullable LowRankFactors lowRankG;

  private double shift;
  private boolean newtonFollows;

  public Doubling(int n) {
    this(Slice.zeros(n, n), Slice.zeros(n, n), Slice.zeros(n, n), new MatrixPool());
  }

  private Doubling(Slice a, Slice g, Slice h, MatrixPool pool) {
    int n = a.rows();
    this.a = a;
    this.g = g;
    this.h = h;
    first = pool.take(n, n);
    second = pool.take(n, n);
    third = pool.take(n, n);
    factors = pool.take(n, n);
    lu = new Lu(n);
  }

  /** A solution, and the Cayley parameter that was used to compute it. */
  record Outcome(Slice s, double shift) {}

  static @Nullable Outcome solve(RiccatiProblem problem, MatrixPool pool) {
    int n = problem.plant().n();
    RiccatiProblem.Reduced reduced = problem.reduced(pool);
    Doubling doubling = new Doubling(reduced.a(), reduced.g(), reduced.q(), pool);
    if (n >= SmithRefinement.MIN_ORDER) {
      doubling.newtonFollows = true;
      if (LowRankFactors.areEfficient(n, problem.plant().m())) {
        doubling.lowRankG = new LowRankFactors(reduced.weightedB(), reduced.b());
      }
    }
    boolean converged = doubling.run(problem.plant().domain, 0, MAX_STEPS);
    pool.recycle(
        doubling.a, doubling.g, doubling.first, doubling.second, doubling.third, doubling.factors);
    return converged ? new Outcome(problem.recoverS(doubling.h), doubling.shift) : null;
  }

  /**
   * Solves the CARE AᵀX + XA − XGX + H = 0, or the DARE X = AᵀX(I + GX)⁻¹A + H. Returns true if the
   * powers of the closed-loop matrix converged to zero, which shows that X is stabilizing.
   *
   * @param base the norm of the matrix to which X is a correction, or 0 if there is none
   */
  public boolean run(Domain domain, double base, int maxSteps) {
    if (domain == Domain.CONTINUOUS && !applyCayleyTransform()) {
      return false;
    }
    for (int step = 0; step < maxSteps; step++) {
      Failures.stopIfInterrupted();
      if (!solveForA()) {
        return false;
      }
      Blas.dgemm(Op.N, Op.N, 1, h, first, 0, second);
      Symmetric.product(Op.T, a, Op.N, second, third);
      addTo(h, 1, third);
      Blas.dgemm(Op.N, Op.N, 1, a, first, 0, second);
      double powerNorm = norm(second);
      if (powerNorm < 0.5
          && (newtonFollows
              ? NextTermEstimate.norm(Op.T, first, third) <= TOLERANCE_BEFORE_NEWTON * norm(h)
              : norm(third) * powerNorm <= TOLERANCE * (base + norm(h)))) {
        return true;
      }
      updateG();
      a.copyFrom(second);
    }
    return false;
  }

  /** Stores (I + GH)⁻¹A in {@link #first}. Returns false if I + GH is singular. */
  private boolean solveForA() {
    if (lowRankG != null && lowRankG.isLowRank()) {
      first.copyFrom(a);
      return lowRankG.solveInPlace(h, first, second);
    }
    if (lowRankG != null) {
      Symmetric.product(Op.N, lowRankG.u(), Op.T, lowRankG.v(), g);
      lowRankG = null;
    }
    Blas.dgemm(Op.N, Op.N, 1, g, h, 0, factors);
    addToDiagonal(factors, 1);
    if (!lu.factorInPlace(factors)) {
      return false;
    }
    first.copyFrom(a);
    lu.solveInPlace(Op.N, first);
    return true;
  }

  private void updateG() {
    if (lowRankG != null) {
      lowRankG.grow(a, third);
      return;
    }
    first.copyFrom(g);
    lu.solveInPlace(Op.N, first);
    Blas.dgemm(Op.N, Op.N, 1, a, first, 0, third);
    Symmetric.product(Op.N, third, Op.T, a, first);
    addTo(g, 1, first);
  }

  /** Replaces the CARE with a DARE that has the same solution. Returns false on a breakdown. */
  private boolean applyCayleyTransform() {
    shift =
        CAYLEY_FACTOR
            * modulus(norm(a), Math.sqrt(Math.abs(dot(g, h))))
            / Math.sqrt(Math.max(1, a.rows()));
    addToDiagonal(a, -shift);
    factors.copyFrom(a);
    if (!lu.factorInPlace(factors)) {
      return false;
    }
    second.copyFrom(h);
    lu.solveInPlace(Op.T, second);
    if (lowRankG == null) {
      first.copyFrom(g);
      lu.solveInPlace(Op.N, first);
      Blas.dgemm(Op.N, Op.N, 1, g, second, 1, a);
    } else {
      Blas.dgemm(Op.N, Op.N, 1, lowRankG.u(), tTimes(lowRankG.v(), second), 1, a);
      lu.solveInPlace(Op.N, lowRankG.u());
    }
    factors.copyFrom(a);
    if (!lu.factorInPlace(factors)) {
      return false;
    }
    a.setIdentity();
    lu.solveInPlace(Op.N, a);
    a.scale(2 * shift);
    if (lowRankG == null) {
      Symmetric.product(Op.N, first, Op.T, a, g);
    } else {
      lowRankG.v().copyFrom(times(a, lowRankG.v()));
    }
    Symmetric.product(Op.N, second, Op.N, a, h);
    addToDiagonal(a, 1);
    return true;
  }
}
