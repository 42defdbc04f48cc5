package dev.poleshift.internal.dense;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;

import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A matrix stored as the unevaluated sum of a high and a low part, for computing residuals with
 * about 20 more bits than double precision. Additions work in place, so they are allowed only on
 * the result of a product, which owns its storage.
 */
public final class Extended {
  private static final int SIGNIFICAND_BITS = 53;
  private static final int TILE = 32;

  private enum Kind {
    VIEW,
    PLAIN_VIEW,
    PRODUCT
  }

  private final Slice high;
  private final @Nullable Slice low;
  private final Kind kind;
  private final MatrixPool pool;

  /** The leading and the trailing bits of each row, if {@link #splitOnce} has kept them. */
  private Slice @Nullable [] parts;

  private Extended(Slice high, @Nullable Slice low, Kind kind, MatrixPool pool) {
    this.high = high;
    this.low = low;
    this.kind = kind;
    this.pool = pool;
  }

  public static Extended of(Slice a) {
    return of(a, new MatrixPool());
  }

  /** Returns the unevaluated sum of a matrix and a correction of its last bits. */
  public static Extended of(Slice high, Slice low) {
    return new Extended(high, low, Kind.VIEW, new MatrixPool());
  }

  /** Returns a left factor for many calls of {@link #times}, which threads may share. */
  public static Extended splitOnce(Slice a) {
    Extended factor = of(a);
    Slice leading = factor.leadingBits(a, droppedBits(a.cols()), true);
    factor.parts = new Slice[] {leading, Dense.minus(a, leading)};
    return factor;
  }

  /** Returns a matrix whose products take their storage from a pool. */
  public static Extended of(Slice a, MatrixPool pool) {
    return new Extended(a, null, Kind.VIEW, pool);
  }

  /**
   * Returns a matrix whose products and sums use ordinary double precision, so that the same
   * formula can be evaluated in both precisions.
   */
  public static Extended plain(Slice a, MatrixPool pool) {
    return new Extended(a, null, Kind.PLAIN_VIEW, pool);
  }

  /**
   * Returns this product rounded to double precision, and returns its low part to the pool. This
   * object must not be used afterwards.
   */
  public Slice release() {
    requireProduct();
    if (low != null) {
      pool.recycle(low);
    }
    return high;
  }

  public Slice rounded() {
    return high;
  }

  public Extended times(Slice other) {
    if (parts == null) {
      return product(Op.N, of(other));
    }
    Extended right = of(other);
    Slice leading = right.leadingBits(other, droppedBits(other.rows()), false);
    int m = other.cols();
    Slice both = Dense.times(parts[0], Dense.beside(leading, Dense.minus(other, leading)));
    Blas.dgemm(Op.N, Op.N, 1, parts[1], other, 1, colsOf(both, m, m));
    return new Extended(
            colsOf(both, 0, m).copy(), Slice.zeros(both.rows(), m), Kind.PRODUCT, right.pool)
        .add(1, of(colsOf(both, m, m)));
  }

  public Extended transposedTimes(Extended other) {
    return product(Op.T, other);
  }

  /** Adds factor · other to this product, where the factor is plus or minus a power of two. */
  public Extended add(double factor, Extended other) {
    requireProduct();
    if (low == null) {
      addTo(high, factor, other.high);
      return this;
    }
    if (other.low != null) {
      addTo(low, factor, other.low);
    }
    double[] highs = high.data();
    double[] lows = low.data();
    double[] added =
        (other.high.data().length == highs.length ? other.high : other.high.copy()).data();
    for (int i = 0; i < highs.length; i++) {
      double total = highs[i] + factor * added[i];
      store(highs, lows, i, total, lows[i] + sumError(highs[i], factor * added[i], total));
    }
    return this;
  }

  /** Adds its transpose to this square product. */
  public Extended addTranspose() {
    requireProduct();
    int n = high.rows();
    for (int top = 0; top < n; top += TILE) {
      for (int j = top; j < n; j++) {
        addTransposedEntries(j, top, Math.min(top + TILE, j + 1));
      }
    }
    return this;
  }

  private void addTransposedEntries(int column, int top, int end) {
    int n = high.rows();
    double[] highs = high.data();
    double[] lows = low == null ? null : low.data();
    for (int at = top + column * n, mirror = column + top * n;
        at < end + column * n;
        at++, mirror += n) {
      double total = highs[at] + highs[mirror];
      if (lows == null) {
        highs[at] = total;
      } else {
        store(
            highs,
            lows,
            at,
            total,
            lows[at] + lows[mirror] + sumError(highs[at], highs[mirror], total));
        lows[mirror] = lows[at];
      }
      highs[mirror] = highs[at];
    }
  }

  private void requireProduct() {
    if (kind != Kind.PRODUCT) {
      throw new IllegalStateException("only a product owns its storage");
    }
  }

  private boolean isPlain() {
    return low == null && kind != Kind.VIEW;
  }

  /**
   * Splits each factor so that dgemm multiplies the leading parts without rounding error (Ozaki,
   * Ogita, Oishi and Rump 2012).
   */
  private Extended product(Op op, Extended other) {
    Slice exact = pool.take(op == Op.N ? high.rows() : high.cols(), other.high.cols());
    if (isPlain() || other.isPlain()) {
      Blas.dgemm(op, Op.N, 1, high, other.high, 0, exact);
      return new Extended(exact, null, Kind.PRODUCT, pool);
    }
    int droppedBits = droppedBits(other.high.rows());
    Slice left = leadingBits(high, droppedBits, op == Op.N);
    Slice right = leadingBits(other.high, droppedBits, false);
    Slice rest = pool.take(exact.rows(), exact.cols());
    Blas.dgemm(op, Op.N, 1, left, right, 0, exact);
    Blas.dgemm(op, Op.N, 1, left, other.trailingPart(right), 0, rest);
    Blas.dgemm(op, Op.N, 1, trailingPart(left), other.high, 1, rest);
    double[] highs = exact.data();
    double[] lows = rest.data();
    for (int i = 0; i < highs.length; i++) {
      store(highs, lows, i, highs[i], lows[i]);
    }
    pool.recycle(left, right);
    return new Extended(exact, rest, Kind.PRODUCT, pool);
  }

  private static int droppedBits(int terms) {
    return (SIGNIFICAND_BITS + Integer.SIZE - Integer.numberOfLeadingZeros(terms)) / 2 + 2;
  }

  /** Stores x + y as their rounded sum and its error. */
  private static void store(double[] highs, double[] lows, int at, double x, double y) {
    double total = x + y;
    lows[at] = sumError(x, y, total);
    highs[at] = total;
  }

  /**
   * Returns the rounding error of a sum by the TwoSum algorithm (Knuth 1969). It is written out
   * here because the compiler can vectorize it, unlike a double-double class from a library.
   */
  private static double sumError(double x, double y, double sum) {
    double taken = sum - x;
    return (x - (sum - taken)) + (y - taken);
  }

  /** Overwrites {@code leading} with this matrix minus {@code leading}. */
  private Slice trailingPart(Slice leading) {
    leading.scale(-1);
    addTo(leading, 1, high);
    if (low != null) {
      addTo(leading, 1, low);
    }
    return leading;
  }

  private Slice leadingBits(Slice a, int droppedBits, boolean byRow) {
    Slice leading = pool.copyOf(a);
    double[] data = leading.data();
    int rows = a.rows();
    double[] splitters = new double[rows];
    if (byRow) {
      for (int j = 0; j < a.cols(); j++) {
        for (int i = 0; i < rows; i++) {
          splitters[i] = Math.max(splitters[i], Math.abs(data[i + j * rows]));
        }
      }
      Arrays.setAll(splitters, i -> Math.scalb(powerOfTwo(splitters[i]), droppedBits));
    }
    for (int j = 0; j < a.cols(); j++) {
      if (!byRow) {
        Arrays.fill(splitters, Math.scalb(powerOfTwo(colsOf(leading, j, 1).maxAbs()), droppedBits));
      }
      for (int i = 0; i < rows; i++) {
        data[i + j * rows] = (data[i + j * rows] + splitters[i]) - splitters[i];
      }
    }
    return leading;
  }
}
