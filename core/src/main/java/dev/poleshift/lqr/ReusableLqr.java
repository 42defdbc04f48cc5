package dev.poleshift.lqr;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.symmetrize;
import static dev.poleshift.internal.dense.Dense.toMatrix;
import static dev.poleshift.internal.dense.Dense.transposeInto;

import dev.poleshift.InvalidInputException;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.riccati.Doubling;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;

/**
 * A version of {@link Lqr} for solving many small problems of one size, as in gain scheduling. It
 * reads and writes the caller's column-major arrays, and starts from its last solution.
 *
 * <p>Up to 80 states it allocates nothing as long as the doubling algorithm in double precision
 * gives a solution that passes verification. A harder problem is passed to {@link Lqr}, which may
 * throw, and whose warnings are logged. One thread may use an instance at a time.
 */
public final class ReusableLqr {
  /**
   * Each entry of the residual, relative to the terms of its row and its column, must be below
   * this.
   */
  private static final double RESIDUAL_LIMIT = 1e-13;

  /**
   * If more doubling steps are needed, a pole is close to the stability boundary, and the problem
   * is passed to {@link Lqr}.
   */
  private static final int MAX_DOUBLINGS = 20;

  private static final int MAX_CORRECTIONS = 3;
  private static final System.Logger LOG = System.getLogger("dev.poleshift");

  private final Domain domain;
  private final Slice a;
  private final Slice b;
  private final Slice q;
  private final Slice r;
  private final Slice s;
  private final Slice k;
  private final Slice weight;
  private final Slice sb;
  private final Slice work;
  private final double[] terms;
  private final Doubling doubling;
  private final Workspace space = new Workspace();
  private boolean warm;
  private double residual = Double.NaN;

  private ReusableLqr(int n, int m, Domain domain) {
    this.domain = domain;
    Inputs.requireSizes(n, m);
    a = Slice.zeros(n, n);
    b = Slice.zeros(n, m);
    q = Slice.zeros(n, n);
    r = Slice.zeros(m, m);
    s = Slice.zeros(n, n);
    k = Slice.zeros(m, n);
    weight = Slice.zeros(m, m);
    sb = Slice.zeros(n, m);
    work = Slice.zeros(n, n);
    terms = new double[n];
    doubling = new Doubling(n);
  }

  /** Creates a solver for dx/dt = Ax + Bu. */
  public static ReusableLqr continuous(int states, int inputs) {
    return new ReusableLqr(states, inputs, Domain.CONTINUOUS);
  }

  /** Creates a solver for x[k+1] = Ax[k] + Bu[k]. */
  public static ReusableLqr discrete(int states, int inputs) {
    return new ReusableLqr(states, inputs, Domain.DISCRETE);
  }

  /**
   * Writes the gain of u = −Kx, m by n, to {@code k}. If it throws, {@code k} is unchanged.
   *
   * @throws InvalidInputException for an array of the wrong length, and as {@link Lqr#solve} does
   * @throws NoSolutionException as {@link Lqr#solve} does
   */
  public void solve(double[] a, double[] b, double[] q, double[] r, double[] k) {
    Inputs.load("A", a, this.a);
    Inputs.load("B", b, this.b);
    Inputs.symmetric("Q", Inputs.load("Q", q, this.q));
    Inputs.symmetric("R", Inputs.load("R", r, this.r));
    Inputs.requireOutput("K", k, this.k, a, b, q, r);
    weight.copyFrom(this.r);
    Inputs.factorDefinite("R", weight, space);
    boolean start = warm;
    reset();
    if (!(start && correct()) && !solveFromZero()) {
      solveWithLqr();
    }
    warm = true;
    System.arraycopy(this.k.data(), 0, k, 0, k.length);
  }

  /** Writes the last Riccati solution S, n by n. */
  public void copyS(double[] columnMajor) {
    if (!warm) {
      throw new IllegalStateException("there is no solution yet; call solve first");
    }
    Inputs.requireLength("S", columnMajor, s);
    System.arraycopy(s.data(), 0, columnMajor, 0, columnMajor.length);
  }

  /** Returns the last solution's relative residual; NaN if there is none. */
  public double residual() {
    return residual;
  }

  /** Forgets the last solution, so that the next does not depend on it even by rounding. */
  public void reset() {
    warm = false;
    residual = Double.NaN;
  }

  private boolean solveFromZero() {
    s.fill(0);
    return correct();
  }

  /**
   * Improves S by defect correction. The error of S satisfies another Riccati equation, and
   * doubling converges for that equation only if the closed loop is stable.
   */
  private boolean correct() {
    for (int pass = 0; pass <= MAX_CORRECTIONS && linearize(); pass++) {
      double error = scaledResidual();
      if (pass > 0 && error <= RESIDUAL_LIMIT) {
        residual = error;
        return true;
      }
      doubling.a.copyFrom(a);
      Blas.dgemm(Op.N, Op.N, -1, b, k, 1, doubling.a);
      sb.copyFrom(b);
      Blas.dtrsmRight(Op.T, weight, sb);
      Blas.dgemm(Op.N, Op.T, 1, sb, sb, 0, doubling.g);
      if (!doubling.run(domain, norm(s), MAX_DOUBLINGS)) {
        return false;
      }
      addTo(s, 1, doubling.h);
    }
    return false;
  }

  /** Finds K for the present S, and leaves the residual in the doubling's H. */
  private boolean linearize() {
    Slice h = doubling.h;
    Blas.dgemm(Op.N, Op.N, 1, s, a, 0, work);
    Blas.dgemm(Op.N, Op.N, 1, s, b, 0, sb);
    weight.copyFrom(r);
    if (domain == Domain.DISCRETE) {
      Blas.dgemm(Op.T, Op.N, 1, b, sb, 1, weight);
      Blas.dgemm(Op.T, Op.N, 1, b, work, 0, k);
      h.copyFrom(s);
      Blas.dgemm(Op.T, Op.N, 1, a, work, -1, h);
    } else {
      transposeInto(k, sb);
      transposeInto(h, work);
      addTo(h, 1, work);
    }
    if (!Double.isFinite(weight.maxAbs()) || !Symmetric.cholesky(weight, space)) {
      return false;
    }
    Blas.dtrsmLeft(Op.N, weight, k);
    for (int i = 0; i < terms.length; i++) {
      terms[i] =
          Math.abs(h.get(i, i))
              + Math.abs(q.get(i, i))
              + Math.abs(domain == Domain.DISCRETE ? s.get(i, i) : s.get(i, i) * a.get(i, i));
    }
    addTo(h, 1, q);
    Blas.dgemm(Op.T, Op.N, -1, k, k, 1, h);
    symmetrize(h);
    Blas.dtrsmLeft(Op.T, weight, k);
    return Double.isFinite(h.maxAbs());
  }

  /**
   * Returns a residual that does not depend on the scaling of the states, so small entries are
   * checked too.
   */
  private double scaledResidual() {
    double largest = 0;
    for (int j = 0; j < terms.length; j++) {
      terms[j] = Math.sqrt(terms[j]);
      for (int i = 0; i <= j; i++) {
        double error = Math.abs(doubling.h.get(i, j));
        largest = Math.max(largest, error == 0 ? 0 : error / (terms[i] * terms[j]));
      }
    }
    return largest;
  }

  private void solveWithLqr() {
    LqrResult result =
        Lqr.of(
                StateSpace.of(toMatrix(a), toMatrix(b))
                    .withSampleTime(domain == Domain.DISCRETE ? 1 : 0),
                toMatrix(q))
            .r(toMatrix(r))
            .solve();
    result.warnings().forEach(warning -> LOG.log(System.Logger.Level.WARNING, warning));
    result.s().copyTo(s.data());
    result.k().copyTo(k.data());
    residual = result.residual();
  }
}
