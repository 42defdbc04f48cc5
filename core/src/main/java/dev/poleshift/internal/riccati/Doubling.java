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
 * The structure-preserving doubling algorithm (Chu, Fan and Lin 2005; Chu, Fan, Lin and Wang 2004).
 * Each step doubles the horizon of the LQ problem. Reusable.
 */
public final class Doubling {
  /** Enough for a pole that is stable by little more than rounding. */
  private static final int MAX_STEPS = 48;

  /** The estimated error, relative to the solution, at which the iteration stops. */
  private static final double TOLERANCE = 1e-14;

  /**
   * The Cayley parameter over the typical size of a pole. Above 1, it seldom meets an unstable
   * pole.
   */
  private static final double CAYLEY_FACTOR = 1.2;

  /** Where a Newton step follows anyway, the last doubling can be left to it. */
  private static final double TOLERANCE_BEFORE_NEWTON = 1e-9;

  /** The caller fills in these three. Afterwards {@link #h} is the solution. */
  public final Slice a;

  public final Slice g;
  public final Slice h;
  private final Slice first;
  private final Slice second;
  private final Slice third;
  private final Slice factors;
  private final Lu lu;

  /** While this is set it holds G, and {@link #g} is out of date. */
  private @Nullable LowRankFactors thin;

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

  /** A solution, and the Cayley parameter that suited its poles. */
  record Outcome(Slice s, double shift) {}

  static @Nullable Outcome solve(RiccatiProblem problem, MatrixPool pool) {
    int n = problem.plant().n();
    RiccatiProblem.Reduced reduced = problem.reduced(pool);
    Doubling doubling = new Doubling(reduced.a(), reduced.g(), reduced.q(), pool);
    if (n >= SmithRefinement.LEAST_ORDER) {
      doubling.newtonFollows = true;
      if (LowRankFactors.suit(n, problem.plant().m())) {
        doubling.thin = new LowRankFactors(reduced.weightedB(), reduced.b());
      }
    }
    boolean converged = doubling.run(problem.plant().domain, 0, MAX_STEPS);
    pool.recycle(
        doubling.a, doubling.g, doubling.first, doubling.second, doubling.third, doubling.factors);
    return converged ? new Outcome(problem.restored(doubling.h), doubling.shift) : null;
  }

  /**
   * Iterates on AᵀX + XA − XGX + H = 0, or X = AᵀX(I + GX)⁻¹A + H. True means that powers of the
   * closed loop died away, so it is stable.
   *
   * @param base the size of what X is a correction to, or 0
   */
  public boolean run(Domain domain, double base, int maxSteps) {
    if (domain == Domain.CONTINUOUS && !discretize()) {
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
      double left = norm(second);
      if (left < 0.5
          && (newtonFollows
              ? NextTermEstimate.norm(Op.T, first, third) <= TOLERANCE_BEFORE_NEWTON * norm(h)
              : norm(third) * left <= TOLERANCE * (base + norm(h)))) {
        return true;
      }
      growG();
      a.copyFrom(second);
    }
    return false;
  }

  /** Leaves (I + GH)⁻¹A in {@link #first}; false if there is no such matrix. */
  private boolean solveForA() {
    if (thin != null && thin.areThin()) {
      first.copyFrom(a);
      return thin.solveInPlace(h, first, second);
    }
    if (thin != null) {
      Symmetric.product(Op.N, thin.u(), Op.T, thin.v(), g);
      thin = null;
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

  private void growG() {
    if (thin != null) {
      thin.grow(a, third);
      return;
    }
    first.copyFrom(g);
    lu.solveInPlace(Op.N, first);
    Blas.dgemm(Op.N, Op.N, 1, a, first, 0, third);
    Symmetric.product(Op.N, third, Op.T, a, first);
    addTo(g, 1, first);
  }

  /** Replaces the continuous equation with a discrete one that has the same solution. */
  private boolean discretize() {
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
    if (thin == null) {
      first.copyFrom(g);
      lu.solveInPlace(Op.N, first);
      Blas.dgemm(Op.N, Op.N, 1, g, second, 1, a);
    } else {
      Blas.dgemm(Op.N, Op.N, 1, thin.u(), tTimes(thin.v(), second), 1, a);
      lu.solveInPlace(Op.N, thin.u());
    }
    factors.copyFrom(a);
    if (!lu.factorInPlace(factors)) {
      return false;
    }
    a.setIdentity();
    lu.solveInPlace(Op.N, a);
    a.scale(2 * shift);
    if (thin == null) {
      Symmetric.product(Op.N, first, Op.T, a, g);
    } else {
      thin.v().copyFrom(times(a, thin.v()));
    }
    Symmetric.product(Op.N, second, Op.N, a, h);
    addToDiagonal(a, 1);
    return true;
  }
}
