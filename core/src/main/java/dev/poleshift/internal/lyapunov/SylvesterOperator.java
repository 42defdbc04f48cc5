package dev.poleshift.internal.lyapunov;

import static dev.poleshift.internal.dense.Dense.modulus;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.tTimes;

import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * The operator X ↦ AX + XBᵀ, or X ↦ AXBᵀ − X in discrete time, with A and B reduced to real Schur
 * form (Bartels and Stewart 1972). The Lyapunov operator, where B = A, accepts only symmetric
 * matrices.
 */
public final class SylvesterOperator {
  public final SchurPlant left;
  final SchurPlant right;
  final Domain domain;

  SylvesterOperator(SchurPlant left, SchurPlant right, Domain domain) {
    this.left = left;
    this.right = right;
    this.domain = domain;
  }

  public static SylvesterOperator lyapunov(Slice a, Domain domain) {
    SchurPlant form = SchurPlant.of(a, domain);
    return new SylvesterOperator(form, form, domain);
  }

  /** Returns the X that the operator maps to −C. The result is not checked. */
  public Slice solve(Slice c) {
    Failures.stopIfInterrupted();
    Slice x = c.copy();
    scaleRows(x, left.balancing.inverse);
    scaleCols(x, right.balancing.inverse);
    Slice half = tTimes(left.u(), x);
    multiply(half, Op.N, x);
    x.scale(-1);
    if (left == right) {
      new TriangularSylvester(domain).solveSymmetric(left.t(), x);
    } else if (x.rows() > 0 && x.cols() > 0) {
      new TriangularSylvester(domain).solve(left.t(), right.t(), x);
    }
    Blas.dgemm(Op.N, Op.N, 1, left.u(), x, 0, half);
    multiply(half, Op.T, x);
    scaleRows(x, left.balancing.scale);
    scaleCols(x, right.balancing.scale);
    return x;
  }

  private void multiply(Slice half, Op op, Slice out) {
    if (left == right) {
      Symmetric.product(Op.N, half, op, right.u(), out);
    } else {
      Blas.dgemm(Op.N, op, 1, half, right.u(), 0, out);
    }
  }

  /** Throws if the operator has an eigenvalue that is zero to working precision. */
  void requireNonsingular() {
    Spectrum x = left.poles;
    Spectrum y = right.poles;
    for (int i = 0; i < x.size(); i++) {
      for (int j = 0; j < y.size(); j++) {
        double gap =
            domain == Domain.CONTINUOUS
                ? x.distance(i, -y.re[j], -y.im[j])
                : modulus(
                    x.re[i] * y.re[j] - x.im[i] * y.im[j] - 1,
                    x.re[i] * y.im[j] + x.im[i] * y.re[j]);
        if (gap
            <= Dense.EPS
                * (domain == Domain.CONTINUOUS ? left.sizeOfBlock(i) + right.sizeOfBlock(j) : 4)) {
          // Two slow eigenvalues may be lost in the rounding errors of the fast ones.
          boolean certain =
              gap < Tolerances.NEGLIGIBLE * (x.modulus(i) + y.modulus(j))
                  || left.sizeOfBlock(i) + right.sizeOfBlock(j) == 0;
          throw Failures.at(
              certain ? Reason.SINGULAR : Reason.ILL_CONDITIONED,
              x.get(i),
              (certain
                      ? "the equation has no unique solution"
                      : "double precision cannot tell the equation from a singular one")
                  + ": the eigenvalues "
                  + Text.value(x.get(i))
                  + " and "
                  + Text.value(y.get(j))
                  + (domain == Domain.CONTINUOUS ? " add up to 0" : " have the product 1")
                  + "; change the matrices so that no two eigenvalues do");
        }
      }
    }
  }
}
