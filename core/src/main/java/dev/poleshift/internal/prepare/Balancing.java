package dev.poleshift.internal.prepare;

import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.lapack.Schur;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Scales the states, x = Dz, so that neither the caller's units nor a rounding error in A decides
 * what looks large or small. D holds powers of two, so scaling is exact. It costs O(n²) time.
 * Reusable.
 *
 * <p>Every question is about some frequency scale: the frequency of a response, or the size of the
 * targets. The diagonal of A counts as at least that large, as it does in sI − A. Otherwise a
 * rounding error that closes a chain of states into a cycle would shrink the true couplings to its
 * own size. In discrete time z − 1 takes the place of s.
 *
 * <p>First, within each strongly connected group of states, the rows and columns of A get similar
 * norms (Osborne 1960). That leaves the couplings that act in one direction only. {@link
 * SignalPaths} gives those the size of the poles that they connect.
 */
public final class Balancing {
  /**
   * The frequency scale of a question that has none of its own. It stands for the plant's fastest
   * poles.
   */
  public static final double FASTEST = Double.POSITIVE_INFINITY;

  /** Rows and columns whose largest entries are within this factor are balanced already. */
  private static final double WELL_BALANCED = 4;

  /** Up to this order the scratch copy is kept, so that a reusable solver allocates nothing. */
  private static final int KEPT_ORDER = 64;

  /** Exact steps end when each changes its state by less than this, divided by the order. */
  private static final double SETTLED = 0.5;

  /** The diagonal of D. */
  public final double[] scale;

  /** The diagonal of D⁻¹. */
  public final double[] inverse;

  /** The strongly connected groups of the last A. */
  public final StrongComponents groups;

  private final double origin;
  private final SignalPaths paths;

  /** The frequency scale of each state: the size of its entries in its group's balanced block. */
  private final double[] rates;

  private final double[] rowSizes;
  private final double[] colSizes;
  private final Buffer block = new Buffer();
  private final Workspace space = new Workspace();

  public Balancing(int n, Domain domain) {
    origin = domain.origin();
    scale = new double[n];
    inverse = new double[n];
    rates = new double[n];
    rowSizes = new double[n];
    colSizes = new double[n];
    groups = new StrongComponents(n);
    paths = new SignalPaths(groups, rates, scale);
  }

  /** Overwrites A with D⁻¹AD and B with D⁻¹B, for a plant without outputs. */
  public static Balancing of(Slice a, Slice b, Domain domain, double frequency) {
    Balancing balancing = new Balancing(a.rows(), domain);
    balancing.apply(a, b, null, frequency);
    return balancing;
  }

  /**
   * Overwrites A with D⁻¹AD, B with D⁻¹B and C with CD. With a frequency of 0, each state is scaled
   * for its own poles.
   */
  public void apply(Slice a, Slice b, @Nullable Slice c, double frequency) {
    balanceGroups(a, frequency == FASTEST ? 0 : frequency);
    double fastest = 0;
    for (double rate : rates) {
      fastest = Math.max(fastest, rate);
    }
    // Poles that are rounding errors beside the couplings give no scale. In discrete time,
    // couplings far below 1 would vanish beside the diagonal.
    double typical =
        groups.count > 1 && fastest <= Tolerances.ROUNDING * a.maxAbs() ? typicalEntry(a) : 0;
    fastest =
        fastest > Tolerances.ROUNDING * typical
            ? fastest
            : Math.max(origin, typical > 0 ? typical : 1);
    if (frequency == FASTEST && groups.count > 1) {
      // The frequency is known only now, and the slower groups must be balanced for it.
      balanceGroups(a, fastest);
    }
    for (int i = 0; i < rates.length; i++) {
      rates[i] = frequency == FASTEST || rates[i] == 0 ? fastest : rates[i];
    }
    paths.rescale(a, b, c);
    transform(a, b, c);
  }

  /** As {@link #apply}, but keeps the caller's scaling between groups, on which no pole depends. */
  public void applyWithinGroups(Slice a, Slice b, double frequency) {
    balanceGroups(a, frequency);
    transform(a, b, null);
  }

  /** Sets D = I, for a matrix that is scaled already. */
  public void keep(Slice a) {
    groups.find(a);
    reset();
  }

  /** Tells whether D is a multiple of the identity. */
  public boolean isTrivial() {
    for (double factor : scale) {
      if (factor != scale[0]) {
        return false;
      }
    }
    return true;
  }

  private void reset() {
    Arrays.fill(scale, 1);
    Arrays.fill(inverse, 1);
  }

  private void balanceGroups(Slice a, double frequency) {
    keep(Failures.requireInRange(a));
    for (int g = 0; g < groups.count; g++) {
      if (!measure(a, groups.starts[g], groups.starts[g + 1], frequency)) {
        balance(a, groups.starts[g], groups.starts[g + 1], frequency);
        measure(a, groups.starts[g], groups.starts[g + 1], frequency);
      }
    }
    if (a.rows() > KEPT_ORDER) {
      block.release();
    }
  }

  /**
   * Finds the rates of one group's states in the present scaling; true if the group is balanced.
   */
  private boolean measure(Slice a, int start, int end, double frequency) {
    Arrays.fill(rowSizes, start, end, 0);
    double[] data = a.data();
    for (int j = start; j < end; j++) {
      int state = groups.states[j];
      int column = a.offset() + state * a.ld();
      double largest = 0;
      for (int i = start; i < end; i++) {
        int row = groups.states[i];
        double entry =
            i == j
                ? diagonal(a, state, frequency)
                : Math.abs(data[column + row]) * (inverse[row] * scale[state]);
        largest = entry > largest ? entry : largest;
        rowSizes[i] = entry > rowSizes[i] ? entry : rowSizes[i];
      }
      colSizes[j] = largest;
    }
    boolean balanced = true;
    for (int i = start; i < end; i++) {
      rates[groups.states[i]] = Math.min(rowSizes[i], colSizes[i]);
      balanced &= Math.max(rowSizes[i], colSizes[i]) <= WELL_BALANCED * rates[groups.states[i]];
    }
    return balanced;
  }

  private void balance(Slice a, int start, int end, double frequency) {
    int size = end - start;
    Slice part = block.shaped(size, size);
    for (int j = 0; j < size; j++) {
      for (int i = 0; i < size; i++) {
        part.set(i, j, a.get(groups.states[start + i], groups.states[start + j]));
      }
      part.set(j, j, diagonal(a, groups.states[start + j], frequency));
    }
    Schur.dgebal(part, rowSizes, space);
    if (size > 2 && size <= KEPT_ORDER) {
      finishLongCycles(part);
    }
    for (int i = 0; i < size; i++) {
      scale[groups.states[start + i]] = rowSizes[i];
      inverse[groups.states[start + i]] = 1 / rowSizes[i];
    }
  }

  /**
   * Steps by powers of two stall on a long cycle, such as a companion form, where each coupling is
   * within a factor of two of the next. This continues with exact steps, and rounds their result
   * into {@link #rowSizes} if they halve the norm.
   */
  private void finishLongCycles(Slice part) {
    int size = part.rows();
    part.scale(1 / Dense.powerOfTwo(part.maxAbs()));
    double before = Dense.norm(part);
    Arrays.fill(colSizes, 0, size, 1);
    boolean moving = true;
    for (int sweep = 0; moving && sweep < size * size; sweep++) {
      moving = false;
      for (int i = 0; i < size; i++) {
        double row = Double.MIN_NORMAL;
        double column = Double.MIN_NORMAL;
        for (int j = 0; j < size; j++) {
          row += part.get(i, j) * part.get(i, j);
          column += part.get(j, i) * part.get(j, i);
        }
        double step = Math.sqrt(Math.sqrt(row) / Math.sqrt(column));
        for (int j = 0; j < size; j++) {
          part.set(i, j, part.get(i, j) / step);
          part.set(j, i, part.get(j, i) * step);
        }
        colSizes[i] *= step;
        moving |= Math.abs(step - 1) * size > SETTLED;
      }
    }
    if (Dense.norm(part) < before / 2) {
      for (int i = 0; i < size; i++) {
        rowSizes[i] *= Dense.powerOfTwo(Math.sqrt(2) * colSizes[i]);
      }
    }
  }

  private double diagonal(Slice a, int state, double frequency) {
    return Math.max(Math.abs(a.get(state, state) - origin), frequency);
  }

  /**
   * A plant of integrators has no frequency scale. The geometric mean of its couplings keeps D in
   * range.
   */
  private double typicalEntry(Slice a) {
    double logs = 0;
    int count = 0;
    for (int j = 0; j < a.cols(); j++) {
      for (int i = 0; i < a.rows(); i++) {
        if (i != j && a.get(i, j) != 0) {
          logs += Math.log(Math.abs(a.get(i, j)));
          count++;
        }
      }
    }
    return count == 0 ? 1 : Math.exp(logs / count);
  }

  private void transform(Slice a, Slice b, @Nullable Slice c) {
    double least = Double.POSITIVE_INFINITY;
    double most = 0;
    for (int i = 0; i < scale.length; i++) {
      inverse[i] = 1 / scale[i];
      least = Math.min(least, scale[i]);
      most = Math.max(most, scale[i]);
    }
    if (most <= WELL_BALANCED * least) {
      reset();
      return;
    }
    Dense.rescaleInto(a, inverse, a, scale, 1);
    Dense.scaleRows(b, inverse);
    if (c != null) {
      Dense.scaleCols(c, scale);
    }
  }
}
