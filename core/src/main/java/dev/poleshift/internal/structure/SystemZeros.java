package dev.poleshift.internal.structure;

import static dev.poleshift.internal.dense.Dense.addToDiagonal;
import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Balancing;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Qr;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * The finite zeros of [A − sI, B; C, D], by the orthogonal reductions of Emami-Naeini and Van
 * Dooren (1982).
 */
public final class SystemZeros {
  private static final double ROUNDING = 16 * Dense.EPS;

  /**
   * At a zero, the singular value that should vanish must be below this fraction of the system
   * matrix's norm.
   */
  private static final double RANK_LOSS = 1e-8;

  /** Each check is a singular value decomposition, so only this many zeros are checked. */
  private static final int CHECKED_ZEROS = 4;

  private final SystemMatrices scaled;
  private final double frequencyScale;
  private final double rankTolerance;
  private final int normalRank;
  private final List<Complex> zeros;

  public static SystemZeros of(SystemMatrices given, Domain domain) {
    return new SystemZeros(
        given.balanced(domain, domain == Domain.DISCRETE ? 1 : Balancing.FASTEST));
  }

  private SystemZeros(SystemMatrices plant) {
    Slice a = plant.a();
    Slice b = plant.b();
    Slice c = plant.c();
    frequencyScale = powerOfTwo(a.maxAbs());
    int n = a.rows();
    Slice all = stacked(scaled(1 / frequencyScale, beside(a, b)), beside(c, plant.d()));
    for (int j = n; j < all.cols(); j++) {
      colsOf(all, j, 1)
          .scale(
              1
                  / powerOfTwo(
                      all.part(0, j, n, 1).maxAbs() > 0
                          ? all.part(0, j, n, 1).maxAbs()
                          : colsOf(all, j, 1).maxAbs()));
    }
    for (int i = n; i < all.rows(); i++) {
      rowsOf(all, i, 1).scale(1 / powerOfTwo(rowsOf(all, i, 1).maxAbs()));
    }
    scaled =
        new SystemMatrices(
            all.part(0, 0, n, n),
            all.part(0, n, n, b.cols()),
            all.part(n, 0, c.rows(), n),
            all.part(n, n, c.rows(), b.cols()));
    rankTolerance = ROUNDING * Math.max(all.rows(), all.cols()) * norm(all);
    SystemMatrices regular = reduced(reduced(scaled).dual());
    int order = regular.a().rows();
    normalRank = n + regular.d().rows();
    Slice kernel =
        regular.d().rows() == 0
            ? identity(order + regular.d().cols())
            : Svd.full(beside(regular.c(), regular.d())).v;
    kernel = colsOf(kernel, kernel.cols() - order, order);
    zeros =
        Spectrum.of(times(beside(regular.a(), regular.b()), kernel), rowsOf(kernel, 0, order))
            .toList()
            .stream()
            .filter(Complex::isFinite)
            .toList();
  }

  /** Returns the zeros by falling real part, without verifying them. */
  public List<Complex> unchecked() {
    return Spectrum.sorted(zeros.stream().map(z -> z.multiply(frequencyScale)).toList());
  }

  /** Returns the zeros after verifying that the system matrix loses rank at a sample of them. */
  public List<Complex> checked() {
    for (int i = 0; i < zeros.size(); i += (zeros.size() + CHECKED_ZEROS - 1) / CHECKED_ZEROS) {
      Complex z = zeros.get(i);
      Slice real =
          stacked(
              beside(shifted(scaled.a(), -z.real()), scaled.b()), beside(scaled.c(), scaled.d()));
      Slice imaginary = Slice.zeros(real.rows(), real.cols());
      addToDiagonal(imaginary.part(0, 0, scaled.a().rows(), scaled.a().rows()), -z.imag());
      if (!(new ComplexSlice(real, imaginary).singularValues()[normalRank - 1]
          <= RANK_LOSS * (1 + z.abs() + norm(real)))) {
        throw Failures.illConditioned(
            "the zeros are too ill conditioned for double precision: the system matrix keeps its"
                + " rank at "
                + Text.mode(z.multiply(frequencyScale))
                + "; rescale the states, the inputs or the outputs");
      }
    }
    return unchecked();
  }

  /**
   * Returns a plant with the same finite zeros whose D has full row rank. The iteration ends
   * because each pass removes states.
   */
  private SystemMatrices reduced(SystemMatrices given) {
    SystemMatrices plant = given;
    while (plant.d().rows() > 0) {
      Failures.stopIfInterrupted();
      int n = plant.a().rows();
      Svd feedthroughSvd = Svd.full(plant.d());
      int rank = feedthroughSvd.rankAbove(rankTolerance);
      Slice rotation =
          feedthroughSvd.values.length == 0 ? identity(plant.d().rows()) : feedthroughSvd.u;
      Slice c = tTimes(rotation, plant.c());
      Slice d = rowsOf(tTimes(rotation, plant.d()), 0, rank);
      Slice withoutFeedthrough = transposed(rowsOf(c, rank, c.rows() - rank));
      Svd outputSvd = Svd.thin(withoutFeedthrough);
      int removed = outputSvd.rankAbove(rankTolerance);
      c = rowsOf(c, 0, rank);
      if (removed == 0) {
        return new SystemMatrices(plant.a(), plant.b(), c, d);
      }
      Slice range = times(withoutFeedthrough, colsOf(outputSvd.v, 0, removed));
      double[] tau = new double[removed];
      Workspace space = new Workspace();
      Slice all = stacked(beside(plant.a(), plant.b()), beside(c, d));
      sortStates(range, all);
      Qr.dgeqrf(range, tau, space);
      Qr.dormqrLeft(Op.T, range, tau, rowsOf(all, 0, n), space);
      Qr.dormqrRight(Op.N, range, tau, colsOf(all, 0, n), space);
      Slice outputs = stacked(rowsOf(all, 0, removed), rowsOf(all, n, rank));
      plant =
          new SystemMatrices(
              all.part(removed, removed, n - removed, n - removed),
              all.part(removed, n, n - removed, d.cols()),
              colsOf(outputs, removed, n - removed),
              colsOf(outputs, n, d.cols()));
    }
    return plant;
  }

  /**
   * Puts the states with the largest rows of {@code range} first. The Householder reflections then
   * leave the other states unchanged, so zero entries stay exact, and no rounding error is mistaken
   * for a very large zero.
   */
  private static void sortStates(Slice range, Slice system) {
    int[] order =
        IntStream.range(0, range.rows())
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -rowsOf(range, i, 1).maxAbs()))
            .mapToInt(i -> i)
            .toArray();
    for (Slice target : List.of(range, system)) {
      Slice before = target.copy();
      for (int j = 0; j < target.cols(); j++) {
        for (int i = 0; i < order.length; i++) {
          target.set(i, j, before.get(order[i], j));
        }
      }
    }
    Slice before = system.copy();
    for (int j = 0; j < order.length; j++) {
      colsOf(system, j, 1).copyFrom(colsOf(before, order[j], 1));
    }
  }
}
