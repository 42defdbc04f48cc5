package dev.poleshift.benchmarks;

import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Schur;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.function.UnaryOperator;
import org.apache.commons.numbers.complex.Complex;

/**
 * The unblocked Schur method for pole shifting, as a baseline for the timings. It shifts the poles
 * of the last diagonal block, then moves that block to the top with dtrexc. It changes only real
 * parts, for which there is a closed-form solution.
 */
final class TextbookSweep {
  private TextbookSweep() {}

  /**
   * Returns the gain that gives each pole the real part of its target. A pole that already has that
   * real part is not moved.
   */
  static Slice gain(StateSpace plant, UnaryOperator<Complex> targetOf) {
    int n = plant.states();
    int m = plant.inputs();
    // In the Schur form [T B; 0 0], dtrexc rotates the rows of B along with those of T.
    Slice form = Slice.zeros(n + m, n + m);
    Slice vectors = Dense.identity(n + m);
    Slice t = form.part(0, 0, n, n);
    Slice b = form.part(0, n, n, m);
    Slice u = vectors.part(0, 0, n, n);
    Workspace space = new Workspace();
    t.copyFrom(Dense.copyOf(plant.a()));
    Schur.Selector stays = (re, im) -> targetOf.apply(Complex.ofCartesian(re, im)).real() == re;
    int top = Schur.dgees(t, u, stays, new double[n], new double[n], space);
    b.copyFrom(Dense.tTimes(u, Dense.copyOf(plant.b())));
    Slice gain = Slice.zeros(m, n);

    while (top < n) {
      int size = n - top > 1 && t.get(n - 1, n - 2) != 0 ? 2 : 1;
      Slice inputs = Dense.rowsOf(b, n - size, size);
      Slice x = riccati(t.part(n - size, n - size, size, size), Dense.gram(inputs), targetOf);
      Slice step = Dense.tTimes(inputs, x);
      Blas.dgemm(Op.N, Op.N, -1, b, step, 1, Dense.colsOf(t, n - size, size));
      Blas.dgemm(Op.N, Op.T, 1, step, Dense.colsOf(u, n - size, size), 1, gain);
      Schur.dtrexc(form, vectors, n - size, top, space);
      top += size;
    }
    return gain;
  }

  /** Solves (T + aI)Y + Y(T + aI)ᵀ = H; then X = Y⁻¹ moves each pole λ to −conj(λ) − 2a. */
  private static Slice riccati(Slice block, Slice h, UnaryOperator<Complex> targetOf) {
    Complex pole = Spectrum.of(block).get(0);
    Slice shifted = Dense.shifted(block, -(pole.real() + targetOf.apply(pole).real()) / 2);
    if (block.rows() == 1) {
      return Dense.scaled(2 / h.get(0, 0), shifted);
    }
    Mat2 t = new Mat2().set(shifted);
    Mat2 adjugate = new Mat2().set(t).adjugate();
    return new Mat2()
        .set(h)
        .leftTimes(adjugate)
        .timesT(adjugate)
        .plus(t.det(), new Mat2().set(h))
        .scale(1 / (2 * t.trace() * t.det()))
        .invert()
        .toSlice();
  }
}
