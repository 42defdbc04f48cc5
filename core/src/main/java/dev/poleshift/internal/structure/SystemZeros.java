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
import dev.poleshift.internal.prepare.PathScaling;
import dev.poleshift.internal.prepare.SignalScaling;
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

  /** At a zero, the system matrix must lose rank to this fraction of its norm. */
  private static final double RANK_LOSS = 1e-8;

  /** Each check is a singular value decomposition, so only a sample of the zeros gets one. */
  private static final int CHECKED = 4;

  /** Rates within this factor of each other serve alike. */
  private static final double FASTER = 4;

  /** An entry that balancing divides by more than this may have been lost to it. */
  private static final double SHRUNK = 64;

  private final SystemMatrices scaled;
  private final double rate;
  private final double floor;
  private final int normalRank;
  private final List<Complex> zeros;

  /**
   * Balancing suits zeros about as fast as the poles. It shrinks a chain of integrators without
   * limit, though, and zeros that are much faster then look infinite. Those are found in units that
   * also weigh B and C.
   */
  private static SystemZeros slowOrFast(SystemMatrices given, SystemMatrices evened) {
    SystemMatrices plant = SignalScaling.of(given, Domain.CONTINUOUS);
    SystemZeros slow =
        new SystemZeros(plant.scaledBy(Balancing.of(plant.a().copy(), plant.b().copy()).scale));
    boolean faster = evened.a().maxAbs() > FASTER * slow.rate;
    if (!faster && slow.hasUnitsLike(evened)) {
      return slow;
    }
    SystemZeros fast = new SystemZeros(evened);
    double between = Math.sqrt(slow.rate) * Math.sqrt(fast.rate);
    return fast.zeros.size() > slow.zeros.size()
            || (faster && fast.unchecked().stream().anyMatch(zero -> zero.abs() > between))
        ? fast
        : slow;
  }

  /**
   * Finds the zeros in units that suit them. A discrete plant that seems to lack some is also tried
   * in units that undo fast sampling.
   */
  public static SystemZeros of(SystemMatrices given, Domain domain) {
    SystemMatrices evened = given.equilibrated();
    SystemZeros found = slowOrFast(given, evened);
    if (domain == Domain.CONTINUOUS || found.zeros.size() >= given.a().rows() - given.b().cols()) {
      return found;
    }
    SystemZeros graded = new SystemZeros(PathScaling.of(evened));
    return graded.zeros.size() > found.zeros.size() ? graded : found;
  }

  private SystemZeros(SystemMatrices plant) {
    Slice a = plant.a();
    Slice b = plant.b();
    Slice c = plant.c();
    rate = powerOfTwo(a.maxAbs());
    int n = a.rows();
    Slice all = stacked(scaled(1 / rate, beside(a, b)), beside(c, plant.d()));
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
    floor = ROUNDING * Math.max(all.rows(), all.cols()) * norm(all);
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

  /** Tells whether no entry of A is much smaller here than in other units. */
  private boolean hasUnitsLike(SystemMatrices other) {
    for (int j = 0; j < other.a().cols(); j++) {
      for (int i = 0; i < other.a().rows(); i++) {
        if (Math.abs(other.a().get(i, j)) > SHRUNK * rate * Math.abs(scaled.a().get(i, j))) {
          return false;
        }
      }
    }
    return true;
  }

  public List<Complex> unchecked() {
    return Spectrum.sorted(zeros.stream().map(z -> z.multiply(rate)).toList());
  }

  public List<Complex> checked() {
    for (int i = 0; i < zeros.size(); i += (zeros.size() + CHECKED - 1) / CHECKED) {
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
                + Text.mode(z.multiply(rate)));
      }
    }
    return unchecked();
  }

  /**
   * Returns a plant with the same finite zeros whose D has full row rank. Each round removes
   * states, so it ends.
   */
  private SystemMatrices reduced(SystemMatrices given) {
    SystemMatrices plant = given;
    while (plant.d().rows() > 0) {
      Failures.stopIfInterrupted();
      int n = plant.a().rows();
      Svd direct = Svd.full(plant.d());
      int rank = direct.rankAbove(floor);
      Slice turn = direct.values.length == 0 ? identity(plant.d().rows()) : direct.u;
      Slice c = tTimes(turn, plant.c());
      Slice d = rowsOf(tTimes(turn, plant.d()), 0, rank);
      Slice blind = transposed(rowsOf(c, rank, c.rows() - rank));
      Svd seen = Svd.thin(blind);
      int lost = seen.rankAbove(floor);
      c = rowsOf(c, 0, rank);
      if (lost == 0) {
        return new SystemMatrices(plant.a(), plant.b(), c, d);
      }
      Slice range = times(blind, colsOf(seen.v, 0, lost));
      double[] tau = new double[lost];
      Workspace space = new Workspace();
      Slice all = stacked(beside(plant.a(), plant.b()), beside(c, d));
      sortStates(range, all);
      Qr.dgeqrf(range, tau, space);
      Qr.dormqrLeft(Op.T, range, tau, rowsOf(all, 0, n), space);
      Qr.dormqrRight(Op.N, range, tau, colsOf(all, 0, n), space);
      Slice outputs = stacked(rowsOf(all, 0, lost), rowsOf(all, n, rank));
      plant =
          new SystemMatrices(
              all.part(lost, lost, n - lost, n - lost),
              all.part(lost, n, n - lost, d.cols()),
              colsOf(outputs, lost, n - lost),
              colsOf(outputs, n, d.cols()));
    }
    return plant;
  }

  /**
   * Puts the states with the largest rows of the range first. Reflections then leave the other
   * states alone, so exact zeros stay exact, and no rounding passes for a huge zero.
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
