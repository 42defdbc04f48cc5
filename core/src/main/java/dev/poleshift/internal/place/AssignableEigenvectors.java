package dev.poleshift.internal.place;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.realForm;
import static dev.poleshift.internal.dense.Dense.reciprocals;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Balancing;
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
public final class AssignableEigenvectors {
  /** A smaller pivot or singular value, relative to the largest, is zero. */
  private static final double RANK_TOLERANCE = 1e-13;

  /** A pole on or above the real axis, and an orthonormal basis of the vectors that it may have. */
  public record Subspace(Complex pole, Slice basis) {
    public int width() {
      return pole.imag() == 0 ? 1 : 2;
    }
  }

  private final Slice a;
  private final Balancing balancing;
  private final double[] inputScales;
  private final Svd inputs;
  private final int rank;

  public AssignableEigenvectors(Slice givenA, Slice givenB) {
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
  public static Slice robustGain(Slice a, Slice b, Spectrum targets) {
    AssignableEigenvectors vectors = new AssignableEigenvectors(a, b);
    List<Subspace> choices =
        targets.toList().stream().filter(z -> z.imag() >= 0).map(vectors::subspaceFor).toList();
    Slice x = new EigenvectorConditioning(choices, null).best();
    return Lu.of(x).divided(vectors.inputsFor(choices, x));
  }

  public int inputRank() {
    return rank;
  }

  /**
   * Finds the null space in balanced units, so that small entries keep their digits in the
   * caller's.
   */
  public Subspace subspaceFor(Complex pole) {
    Failures.stopIfInterrupted();
    int n = a.rows();
    Slice outside = colsOf(inputs.u, rank, n - rank);
    Slice real = tTimes(outside, shifted(a, -pole.real()));
    Slice basis =
        nullSpace(
            pole.imag() == 0 ? real : realForm(real, scaled(-pole.imag(), transposed(outside))));
    if (balancing.isTrivial()) {
      return new Subspace(pole, basis);
    }
    for (int row = 0; row < basis.rows(); row += n) {
      scaleRows(rowsOf(basis, row, n), balancing.scale);
    }
    Svd svd = Svd.thin(basis);
    basis = times(basis, svd.v);
    scaleCols(basis, reciprocals(svd.values));
    return new Subspace(pole, basis);
  }

  /**
   * Returns the W for which KX = W gives each pole its columns of X: the vector, or its two parts.
   */
  public Slice inputsFor(List<Subspace> choices, Slice vectors) {
    Slice x = vectors.copy();
    scaleRows(x, balancing.inverse);
    Slice change = times(a, x);
    int col = 0;
    for (Subspace choice : choices) {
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
  public static Slice nullSpace(Slice m, double floor) {
    if (m.rows() == 0) {
      return identity(m.cols());
    }
    Svd svd = Svd.full(m);
    return colsOf(svd.v, svd.rankAbove(floor), m.cols() - svd.rankAbove(floor)).copy();
  }

  /** Returns the least K with KCX = W. */
  public static Slice outputGain(Slice c, Slice x, Slice w) {
    Svd svd = Svd.thin(transposed(times(c, x)));
    return transposed(svd.solve(transposed(w), svd.rank()));
  }
}
