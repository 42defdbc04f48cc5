package dev.poleshift.internal.prepare;

import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.lapack.Schur;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.Arrays;
import java.util.Optional;

/**
 * Chooses units x = Dz for the states of (A, B), so that no mode looks unreachable because of the
 * caller's units. D holds powers of two, so scaling is exact. Reusable.
 *
 * <p>Within a strongly connected group of states, rows and columns of A get like norms. That leaves
 * one factor for each group, which is set so that whatever drives the group is of ordinary size.
 */
public final class Balancing {
  /** Rows and columns whose norms are within this factor are balanced already. */
  private static final double WELL_BALANCED = 4;

  /** A group's drive may be off by this factor before the group is rescaled. */
  private static final double DRIVE_SLACK = 0x1p10;

  /** A drive this small beside the largest entry is rounding noise, not a matter of units. */
  private static final double NOISE = 4 * Dense.EPS;

  private static final double MAX_SCALE = 0x1p200;

  /** Up to this order the scratch copy is kept, so that a reusable solver allocates nothing. */
  private static final int KEPT_ORDER = 64;

  /** The diagonal of D. */
  public final double[] scale;

  /** The diagonal of D⁻¹. */
  public final double[] inverse;

  private final double leastRate;
  private final StrongComponents groups;
  private final double[] rowSums;
  private final double[] colSums;
  private final double[] drive;
  private final Buffer block = new Buffer();
  private final Workspace space = new Workspace();

  public Balancing(int n) {
    this(n, 0);
  }

  /**
   * Diagonal entries count as at least {@code leastRate}. Otherwise a rounding error that closes a
   * chain of delays into a cycle would spread the units over all the digits there are.
   */
  public Balancing(int n, double leastRate) {
    this.leastRate = leastRate;
    scale = new double[n];
    inverse = new double[n];
    rowSums = new double[n];
    colSums = new double[n];
    drive = new double[n];
    groups = new StrongComponents(n);
    reset();
  }

  /** Overwrites A with D⁻¹AD and B with D⁻¹B, and returns D. */
  public static Balancing of(Slice a, Slice b) {
    Balancing balancing = new Balancing(a.rows());
    balancing.apply(a, b, true);
    return balancing;
  }

  public void reset() {
    Arrays.fill(scale, 1);
    Arrays.fill(inverse, 1);
  }

  /** Returns each state's strongly connected group in the last A, counted from 0. */
  public int[] groupOfStates() {
    int[] groupOf = new int[scale.length];
    for (int g = 0; g < groups.count; g++) {
      for (int k = groups.starts[g]; k < groups.starts[g + 1]; k++) {
        groupOf[groups.states[k]] = g;
      }
    }
    return groupOf;
  }

  /**
   * Returns the Frobenius norm of the last balanced A, which is {@code norm}, without the couplings
   * between groups. Their size is a matter of units.
   */
  public double normWithinGroups(Slice a, double norm) {
    if (groups.count <= 1 || norm == 0) {
      return norm;
    }
    double squares = 0;
    for (int g = 0; g < groups.count; g++) {
      for (int j = groups.starts[g]; j < groups.starts[g + 1]; j++) {
        for (int i = groups.starts[g]; i < groups.starts[g + 1]; i++) {
          double entry = a.get(groups.states[i], groups.states[j]) / norm;
          squares += entry * entry;
        }
      }
    }
    return norm * Math.sqrt(squares);
  }

  /**
   * Returns the states in an order that makes the last A block upper triangular; empty if it is one
   * group.
   */
  public Optional<int[]> blockOrder() {
    return groups.count > 1 ? Optional.of(groups.states) : Optional.empty();
  }

  public boolean isTrivial() {
    for (double factor : scale) {
      if (factor != scale[0]) {
        return false;
      }
    }
    return true;
  }

  /**
   * Overwrites A with D⁻¹AD and B with D⁻¹B.
   *
   * @param acrossGroups false keeps the caller's units between groups, where weakness is to be
   *     judged in them
   */
  public void apply(Slice a, Slice b, boolean acrossGroups) {
    reset();
    groups.find(a);
    double rate = 0;
    for (int g = 0; g < groups.count; g++) {
      rate = Math.max(rate, balanceGroup(a, groups.starts[g], groups.starts[g + 1]));
    }
    if (a.rows() > KEPT_ORDER) {
      block.release();
    }
    if (acrossGroups && groups.count > 1) {
      scaleGroups(a, b, rate);
    }
    double least = Double.POSITIVE_INFINITY;
    double most = 0;
    for (int i = 0; i < scale.length; i++) {
      inverse[i] = 1 / scale[i];
      least = Math.min(least, scale[i]);
      most = Math.max(most, scale[i]);
    }
    if (most <= WELL_BALANCED * least) {
      reset();
    } else {
      for (int j = 0; j < a.cols(); j++) {
        for (int i = 0; i < a.rows(); i++) {
          a.set(i, j, a.get(i, j) * (inverse[i] * scale[j]));
        }
      }
      Dense.scaleRows(b, inverse);
    }
  }

  /** Returns the size of the group's balanced block. */
  private double balanceGroup(Slice a, int start, int end) {
    int size = end - start;
    if (size == 1) {
      return Math.abs(a.get(groups.states[start], groups.states[start]));
    }
    Arrays.sort(groups.states, start, end);
    Arrays.fill(rowSums, 0, size, 0);
    double[] data = a.data();
    for (int j = 0; j < size; j++) {
      int column = a.offset() + groups.states[start + j] * a.ld();
      double sum = 0;
      for (int i = 0; i < size; i++) {
        double x = Math.abs(data[column + groups.states[start + i]]);
        x = i == j ? Math.max(x, leastRate) : x;
        sum += x;
        rowSums[i] += x;
      }
      colSums[j] = sum;
    }
    boolean balanced = true;
    double largest = 0;
    for (int i = 0; i < size; i++) {
      balanced &=
          rowSums[i] <= WELL_BALANCED * colSums[i] && colSums[i] <= WELL_BALANCED * rowSums[i];
      largest = Math.max(largest, colSums[i]);
    }
    if (balanced) {
      return largest;
    }
    Slice part = block.shaped(size, size);
    for (int j = 0; j < size; j++) {
      for (int i = 0; i < size; i++) {
        part.set(i, j, a.get(groups.states[start + i], groups.states[start + j]));
      }
      part.set(j, j, Math.max(Math.abs(part.get(j, j)), leastRate));
    }
    Schur.dgebal(part, rowSums, space);
    for (int i = 0; i < size; i++) {
      scale[groups.states[start + i]] = rowSums[i];
    }
    return Dense.oneNorm(part);
  }

  /**
   * Along a chain of integrators the factors multiply, and only the geometric mean keeps them in
   * range.
   */
  private static double typicalEntry(Slice a, double noise) {
    double logs = 0;
    int count = 0;
    for (int j = 0; j < a.cols(); j++) {
      for (int i = 0; i < a.rows(); i++) {
        double entry = Math.abs(a.get(i, j));
        if (entry > noise) {
          logs += Math.log(entry);
          count++;
        }
      }
    }
    return count == 0 ? 0 : Math.exp(logs / count);
  }

  private void scaleGroups(Slice a, Slice b, double groupRate) {
    double noise = NOISE * a.maxAbs();
    double rate = groupRate > noise ? groupRate : typicalEntry(a, noise);
    Arrays.fill(drive, 0);
    double strongest = 0;
    for (int j = 0; j < b.cols(); j++) {
      double largest = 0;
      for (int i = 0; i < scale.length; i++) {
        largest = Math.max(largest, Math.abs(b.get(i, j)));
      }
      for (int i = 0; i < scale.length; i++) {
        double entry = Math.abs(b.get(i, j));
        drive[i] = Math.max(drive[i], entry > NOISE * largest ? entry / scale[i] : 0);
        strongest = Math.max(strongest, drive[i]);
      }
    }
    for (int i = 0; i < scale.length && strongest > 0; i++) {
      drive[i] /= strongest;
    }
    for (int g = groups.count - 1; g >= 0; g--) {
      double driven = 0;
      for (int k = groups.starts[g]; k < groups.starts[g + 1]; k++) {
        driven = Math.max(driven, drive[groups.states[k]]);
      }
      boolean ordinary = driven <= DRIVE_SLACK && driven * DRIVE_SLACK >= 1;
      double factor = ordinary ? 1 : Dense.powerOfTwo(driven);
      for (int k = groups.starts[g]; k < groups.starts[g + 1]; k++) {
        int j = groups.states[k];
        scale[j] = Math.max(1 / MAX_SCALE, Math.min(MAX_SCALE, scale[j] * factor));
        for (int later = 0; later < groups.starts[g]; later++) {
          int i = groups.states[later];
          double coupling = Math.abs(a.get(i, j));
          if (coupling > NOISE * rate) {
            drive[i] = Math.max(drive[i], coupling / rate * (scale[j] / scale[i]));
          }
        }
      }
    }
  }
}
