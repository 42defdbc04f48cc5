package dev.poleshift.internal.place;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.columnScales;
import static dev.poleshift.internal.dense.Dense.identity;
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
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Qr;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * The closed-loop eigenvectors that state feedback can assign (Moore 1976). A vector x is
 * assignable to the pole λ if and only if (A − λI)x lies in the range of B. A complex vector is
 * stored as its real part stacked above its imaginary part.
 */
public final class AssignableEigenvectors {
  /** A smaller pivot or singular value, relative to the largest, counts as zero. */
  private static final double RANK_TOLERANCE = 1e-13;

  /** A pole on or above the real axis, and an orthonormal basis of its assignable eigenvectors. */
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

  public AssignableEigenvectors(Slice givenA, Slice givenB, Domain domain, double frequency) {
    a = givenA.copy();
    Slice b = givenB.copy();
    balancing = Balancing.of(a, b, domain, frequency);
    inputScales = columnScales(b);
    scaleCols(b, inputScales);
    inputs = Svd.full(b);
    rank = inputs.rankAbove(RANK_TOLERANCE);
  }

  /**
   * Returns a gain that places the targets, with eigenvectors optimized for a small condition
   * number.
   */
  public static Slice robustGain(Plant plant, AllTargets wanted) {
    Spectrum targets = wanted.targets;
    AssignableEigenvectors vectors =
        new AssignableEigenvectors(
            plant.standardA(), plant.standardB(), plant.domain, wanted.frequency(plant.domain));
    List<Subspace> subspaces =
        targets.toList().stream().filter(z -> z.imag() >= 0).map(vectors::subspaceFor).toList();
    Slice x = new EigenvectorConditioning(subspaces, null).best();
    return Lu.of(x).solvedFromRight(vectors.inputsFor(subspaces, x));
  }

  public int inputRank() {
    return rank;
  }

  /**
   * Returns the assignable subspace of a pole. The null space is computed in balanced coordinates,
   * so that small entries are still accurate after unscaling.
   */
  public Subspace subspaceFor(Complex pole) {
    Failures.stopIfInterrupted();
    int n = a.rows();
    Slice rangeComplement = colsOf(inputs.u, rank, n - rank);
    Slice real = tTimes(rangeComplement, shifted(a, -pole.real()));
    Slice basis =
        nullSpace(
            pole.imag() == 0
                ? real
                : realForm(real, scaled(-pole.imag(), transposed(rangeComplement))));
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
   * Returns W such that KX = W assigns the columns of X as eigenvectors. A real pole has one
   * column, and a complex pole has two, for the real and imaginary parts.
   */
  public Slice inputsFor(List<Subspace> subspaces, Slice vectors) {
    Slice x = vectors.copy();
    scaleRows(x, balancing.inverse);
    Slice change = times(a, x);
    int col = 0;
    for (Subspace subspace : subspaces) {
      Complex pole = subspace.pole;
      Slice block =
          new Mat2()
              .set(pole.real(), pole.imag(), -pole.imag(), pole.real())
              .toSlice()
              .part(0, 0, subspace.width(), subspace.width());
      addTo(
          colsOf(change, col, subspace.width()),
          -1,
          times(colsOf(x, col, subspace.width()), block));
      col += subspace.width();
    }
    Slice w = inputs.solve(change, rank);
    scaleRows(w, inputScales);
    return w;
  }

  /** Returns an orthonormal basis of the null space of a matrix with no more rows than columns. */
  private static Slice nullSpace(Slice m) {
    Slice qr = transposed(Failures.requireInRange(m));
    double[] tau = new double[m.rows()];
    Qr.dgeqrf(qr, tau, new Workspace());
    double threshold = RANK_TOLERANCE * m.maxAbs();
    if (IntStream.range(0, m.rows()).anyMatch(i -> Math.abs(qr.get(i, i)) <= threshold)) {
      return nullSpace(m, threshold);
    }
    Slice basis = colsOf(identity(m.cols()), m.rows(), m.cols() - m.rows()).copy();
    Qr.dormqrLeft(Op.N, qr, tau, basis, new Workspace());
    return basis;
  }

  /** Returns the right singular vectors whose singular values do not exceed the threshold. */
  public static Slice nullSpace(Slice m, double threshold) {
    if (m.rows() == 0) {
      return identity(m.cols());
    }
    Svd svd = Svd.full(m);
    return colsOf(svd.v, svd.rankAbove(threshold), m.cols() - svd.rankAbove(threshold)).copy();
  }

  /** Returns the minimum-norm solution K of KCX = W. */
  public static Slice outputGain(Slice c, Slice x, Slice w) {
    Slice outputs = times(c, x);
    if (outputs.rows() == outputs.cols() && !Lu.of(outputs).isNumericallySingular()) {
      return Lu.of(outputs).solvedFromRight(w);
    }
    Svd svd = Svd.thin(transposed(outputs));
    return transposed(svd.solve(transposed(w), svd.rank()));
  }
}
