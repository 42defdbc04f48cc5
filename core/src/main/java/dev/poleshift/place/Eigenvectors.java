package dev.poleshift.place;

import static dev.poleshift.internal.Dense.addTo;
import static dev.poleshift.internal.Dense.colsOf;
import static dev.poleshift.internal.Dense.embedded;
import static dev.poleshift.internal.Dense.identity;
import static dev.poleshift.internal.Dense.powerOfTwo;
import static dev.poleshift.internal.Dense.reciprocals;
import static dev.poleshift.internal.Dense.rowsOf;
import static dev.poleshift.internal.Dense.scaleCols;
import static dev.poleshift.internal.Dense.scaleRows;
import static dev.poleshift.internal.Dense.scaled;
import static dev.poleshift.internal.Dense.shifted;
import static dev.poleshift.internal.Dense.tTimes;
import static dev.poleshift.internal.Dense.times;
import static dev.poleshift.internal.Dense.transposed;

import dev.poleshift.internal.Balancing;
import dev.poleshift.internal.Failures;
import dev.poleshift.internal.Lu;
import dev.poleshift.internal.Mat2;
import dev.poleshift.internal.Spectrum;
import dev.poleshift.internal.Svd;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Qr;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * The eigenvectors that feedback can give a plant (Moore 1976): x belongs to λ exactly when (A −
 * λI)x lies in the range of B. A complex vector is kept as its real part above its imaginary part.
 */
final class Eigenvectors {
  /** A smaller pivot or singular value, relative to the largest, is zero. */
  private static final double RANK_TOLERANCE = 1e-13;

  /** A pole on or above the real axis, and an orthonormal basis of the vectors that it may have. */
  record Choice(Complex pole, Slice basis) {
    int width() {
      return pole.imag() == 0 ? 1 : 2;
    }
  }

  private final Slice a;
  private final Balancing balancing;
  private final double[] inputScales;
  private final Svd inputs;
  private final int rank;

  Eigenvectors(Slice givenA, Slice givenB) {
    a = givenA.copy();
    Slice b = givenB.copy();
    balancing = Balancing.of(a, b);
    inputScales =
        IntStream.range(0, b.cols())
            .mapToDouble(j -> 1 / powerOfTwo(colsOf(b, j, 1).maxAbs()))
            .toArray();
    scaleCols(b, inputScales);
    inputs = Svd.full(b);
    rank = inputs.rankAbove(RANK_TOLERANCE);
  }

  /** Returns the gain whose eigenvectors are as well conditioned as can be found. */
  static Slice robustGain(Slice a, Slice b, Spectrum targets) {
    Eigenvectors vectors = new Eigenvectors(a, b);
    List<Choice> choices =
        targets.toList().stream().filter(z -> z.imag() >= 0).map(vectors::choice).toList();
    Slice x = new Conditioning(choices, null).best();
    return Lu.of(x).divided(vectors.inputsFor(choices, x));
  }

  int inputRank() {
    return rank;
  }

  /**
   * Finds the null space in balanced units, so that small entries keep their digits in the
   * caller's.
   */
  Choice choice(Complex pole) {
    Failures.stopIfInterrupted();
    int n = a.rows();
    Slice outside = colsOf(inputs.u, rank, n - rank);
    Slice real = tTimes(outside, shifted(a, -pole.real()));
    Slice basis =
        nullSpace(
            pole.imag() == 0 ? real : embedded(real, scaled(-pole.imag(), transposed(outside))));
    if (balancing.isTrivial()) {
      return new Choice(pole, basis);
    }
    for (int row = 0; row < basis.rows(); row += n) {
      scaleRows(rowsOf(basis, row, n), balancing.scale);
    }
    Svd svd = Svd.thin(basis);
    basis = times(basis, svd.v);
    scaleCols(basis, reciprocals(svd.values));
    return new Choice(pole, basis);
  }

  /**
   * Returns the W for which KX = W gives each pole its columns of X: the vector, or its two parts.
   */
  Slice inputsFor(List<Choice> choices, Slice vectors) {
    Slice x = vectors.copy();
    scaleRows(x, balancing.inverse);
    Slice change = times(a, x);
    int col = 0;
    for (Choice choice : choices) {
      Complex pole = choice.pole;
      Slice block =
          new Mat2()
              .set(pole.real(), pole.imag(), -pole.imag(), pole.real())
              .toSlice()
              .part(0, 0, choice.width(), choice.width());
      addTo(colsOf(change, col, choice.width()), -1, times(colsOf(x, col, choice.width()), block));
      col += choice.width();
    }
    Slice w = inputs.solve(change, rank);
    scaleRows(w, inputScales);
    return w;
  }

  /** Returns an orthonormal basis of the null space of a matrix that is not tall. */
  private static Slice nullSpace(Slice m) {
    Slice qr = transposed(Failures.requireInRange(m));
    double[] tau = new double[m.rows()];
    Qr.dgeqrf(qr, tau, new Workspace());
    double floor = RANK_TOLERANCE * m.maxAbs();
    if (IntStream.range(0, m.rows()).anyMatch(i -> Math.abs(qr.get(i, i)) <= floor)) {
      return nullSpace(m, floor);
    }
    Slice basis = colsOf(identity(m.cols()), m.rows(), m.cols() - m.rows()).copy();
    Qr.dormqrLeft(Op.N, qr, tau, basis, new Workspace());
    return basis;
  }

  /** Returns the right singular vectors whose values are not above a floor. */
  static Slice nullSpace(Slice m, double floor) {
    if (m.rows() == 0) {
      return identity(m.cols());
    }
    Svd svd = Svd.full(m);
    return colsOf(svd.v, svd.rankAbove(floor), m.cols() - svd.rankAbove(floor)).copy();
  }
}
