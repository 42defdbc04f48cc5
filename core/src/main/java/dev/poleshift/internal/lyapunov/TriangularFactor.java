package dev.poleshift.internal.lyapunov;

import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.timesT;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Qr;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;

/**
 * Computes a factor U of the solution X = UUᵀ of TX + XTᵀ + BBᵀ = 0, or of TXTᵀ − X + BBᵀ = 0,
 * where T is stable and in real Schur form. This is a recursive form of the method of Hammarling
 * (1982). Each subproblem also returns M = U⁻¹TU and Z = U⁻¹B. These are computed without inverting
 * U, so X may be singular.
 */
public final class TriangularFactor {
  private final boolean discrete;
  private final TriangularSylvester sylvester;
  private final Workspace space = new Workspace();

  private TriangularFactor(Domain domain) {
    discrete = domain == Domain.DISCRETE;
    sylvester = new TriangularSylvester(domain);
  }

  /** Returns U, which is not checked. */
  public static Slice of(Slice t, Slice b, Domain domain) {
    Slice u = Slice.zeros(t.rows(), t.rows());
    if (b.maxAbs() > 0) {
      double scale = powerOfTwo(b.maxAbs());
      Slice inputs = scaled(1 / scale, b.cols() > b.rows() ? Symmetric.triangularFactor(b) : b);
      new TriangularFactor(domain).solve(t, inputs, u, Slice.zeros(t.rows(), t.rows()));
      u.scale(scale);
    }
    return u;
  }

  /** Fills U and M, and overwrites B with Z. */
  private void solve(Slice t, Slice b, Slice u, Slice m) {
    int k = TriangularSylvester.cut(t);
    int rest = t.rows() - k;
    if (k == 0) {
      solveBlock(t, b, u, m);
      return;
    }
    Slice t11 = t.part(0, 0, k, k);
    Slice b1 = rowsOf(b, 0, k);
    Slice z2 = rowsOf(b, k, rest);
    Slice u12 = u.part(0, k, k, rest);
    Slice u22 = u.part(k, k, rest, rest);
    Slice m22 = m.part(k, k, rest, rest);
    solve(t.part(k, k, rest, rest), z2, u22, m22);
    Slice coupling = times(t.part(0, k, k, rest), u22);
    u12.copyFrom(discrete ? timesT(coupling, m22) : coupling);
    Blas.dgemm(Op.N, Op.T, -1, b1, z2, -1, u12);
    sylvester.solve(t11, m22, u12);
    if (!discrete) {
      Blas.dgemm(Op.N, Op.N, -1, u12, z2, 1, b1);
      solve(t11, b1, u.part(0, 0, k, k), m.part(0, 0, k, k));
      Blas.dgemm(Op.N, Op.T, -1, b1, z2, 0, m.part(0, k, k, rest));
      return;
    }
    // The rows of [M Z] are orthonormal. The leading subproblem receives the component in their
    // orthogonal complement.
    Slice basis = Failures.requireInRange(transposed(beside(m22, z2)));
    double[] tau = new double[rest];
    Qr.dgeqrf(basis, tau, space);
    Blas.dgemm(Op.N, Op.N, 1, t11, u12, 1, coupling);
    Slice upper = beside(coupling, b1);
    Qr.dormqrRight(Op.N, basis, tau, upper, space);
    solve(t11, colsOf(upper, rest, b.cols()), u.part(0, 0, k, k), m.part(0, 0, k, k));
    colsOf(upper, 0, rest).fill(0);
    Qr.dormqrRight(Op.T, basis, tau, upper, space);
    m.part(0, k, k, rest).copyFrom(colsOf(upper, 0, rest));
    b1.copyFrom(colsOf(upper, rest, b.cols()));
  }

  private void solveBlock(Slice t, Slice b, Slice u, Slice m) {
    double size = Failures.requireInRange(b).maxAbs();
    double scale = powerOfTwo(size);
    b.scale(1 / scale);
    if (size == 0) {
      // U is zero, so any nonzero B gives a valid M and Z.
      b.set(0, 0, 1);
    }
    if (t.rows() == 1) {
      double pole = t.get(0, 0);
      double factor = norm(b) / Math.sqrt(discrete ? (1 - pole) * (1 + pole) : -2 * pole);
      u.set(0, 0, factor);
      m.set(0, 0, pole);
      b.scale(1 / factor);
    } else {
      solvePair(t, b, u, m);
    }
    u.scale(size == 0 ? 0 : scale);
  }

  /**
   * Solves for a 2x2 block. By the Cayley-Hamilton theorem, X = F₁F₁ᵀ + F₂F₂ᵀ with F₁ ∝ B and F₂ ∝
   * (T − cI)B for some scalar c, and TF₁ and TF₂ are linear combinations of F₁ and F₂.
   */
  private void solvePair(Slice t, Slice b, Slice u, Slice m) {
    Mat2 block = new Mat2().set(t);
    double trace = block.trace();
    double det = block.det();
    double first;
    Slice second;
    Mat2 mixing = new Mat2();
    if (discrete) {
      double cos = trace / (1 + det);
      double sin =
          Math.sqrt(
                  new Mat2().set(t).plusDiagonal(-1).det()
                      * new Mat2().set(t).plusDiagonal(1).det())
              / (1 + det);
      first = 1 / Math.sqrt((1 - det) * (1 + det));
      second = scaled(first / sin, times(shifted(t, -det * cos), b));
      mixing.set(det * cos, sin, -det * sin, cos);
    } else {
      first = 1 / Math.sqrt(-2 * trace);
      second = times(scaled(first / Math.sqrt(det), block.adjugate().toSlice()), b);
      mixing.set(trace, -Math.sqrt(det), Math.sqrt(det), 0);
    }
    Svd svd = Svd.thin(beside(scaled(first, b), second));
    u.copyFrom(svd.u);
    scaleCols(u, svd.values);
    Slice v1 = rowsOf(svd.v, 0, b.cols());
    Slice v2 = rowsOf(svd.v, b.cols(), b.cols());
    m.copyFrom(
        tTimes(
            stacked(
                plus(scaled(mixing.a, v1), scaled(mixing.b, v2)),
                plus(scaled(mixing.c, v1), scaled(mixing.d, v2))),
            svd.v));
    b.copyFrom(scaled(1 / first, transposed(v1)));
  }
}
