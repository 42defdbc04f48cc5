package dev.poleshift.internal.structure;

import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.lapack.Slice;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/**
 * The orthogonal reductions of Emami-Naeini and Van Dooren (1982). They remove everything but the
 * finite zeros from [A − sI, B; C, D].
 *
 * <p>As in {@link Staircase}, versions of the plant that differ in their last bits are reduced side
 * by side, and their differences decide the ranks. A single version is measured against its norm.
 */
final class ZeroPencil {
  private final double frequency;
  private final double norm;
  private final int order;
  private List<SystemMatrices> versions;

  /** Whether a singular value was neither zero nor clear. Such values are kept. */
  boolean swamped;

  /** Takes versions whose entries are at most about 1, when s is measured in the given unit. */
  ZeroPencil(List<SystemMatrices> given, double frequency) {
    this.frequency = frequency;
    versions = given;
    norm = norm(given.get(0).joined());
    order = given.get(0).a().rows();
    reduce();
    versions = versions.stream().map(SystemMatrices::dual).toList();
    reduce();
  }

  /** Returns the rank of the transfer function at almost every point. */
  int normalRank() {
    return versions.get(0).d().rows();
  }

  /** Returns the zeros of one version. A zero that is too large to resolve is not finite. */
  List<Complex> zeros(int version) {
    SystemMatrices regular = versions.get(version % versions.size());
    int count = regular.a().rows();
    Slice kernel =
        normalRank() == 0
            ? identity(count + regular.d().cols())
            : Svd.full(beside(regular.c(), regular.d())).v;
    kernel = colsOf(kernel, kernel.cols() - count, count);
    return Spectrum.of(times(beside(regular.a(), regular.b()), kernel), rowsOf(kernel, 0, count))
        .toList()
        .stream()
        .map(z -> z.multiply(frequency))
        .toList();
  }

  /** Gives D full row rank. The iteration ends because each pass removes states. */
  private void reduce() {
    for (int removed = 1; removed > 0 && normalRank() > 0; ) {
      Failures.stopIfInterrupted();
      int rank = rank(versions.stream().map(SystemMatrices::d).toList());
      versions = versions.stream().map(ZeroPencil::withOutputsRotated).toList();
      int count =
          rank(versions.stream().map(v -> rowsOf(v.c(), rank, v.c().rows() - rank)).toList());
      versions = versions.stream().map(v -> deflated(v, rank, count)).toList();
      removed = count;
    }
  }

  private int rank(List<Slice> blocks) {
    RankDecision rank = RankDecision.of(blocks, norm, order);
    swamped |= rank.isDoubtful();
    return rank.possible();
  }

  /** Puts the outputs with the least feedthrough last. */
  private static SystemMatrices withOutputsRotated(SystemMatrices plant) {
    if (plant.d().maxAbs() == 0) {
      return plant;
    }
    Slice rotation = Svd.full(plant.d()).u;
    return new SystemMatrices(
        plant.a(), plant.b(), tTimes(rotation, plant.c()), tTimes(rotation, plant.d()));
  }

  /**
   * Keeps {@code rank} outputs. The other outputs force some states to zero, and the derivatives of
   * those states take their place.
   */
  private static SystemMatrices deflated(SystemMatrices plant, int rank, int removed) {
    int n = plant.a().rows();
    Slice all = plant.joined();
    if (removed > 0) {
      Slice seen = transposed(rowsOf(plant.c(), rank, plant.c().rows() - rank));
      Staircase.turnTowards(seen, removed, 0, List.of(all), List.of(all));
    }
    Slice rows =
        stacked(rowsOf(all, removed, n - removed), rowsOf(all, 0, removed), rowsOf(all, n, rank));
    return SystemMatrices.split(colsOf(rows, removed, rows.cols() - removed), n - removed);
  }
}
