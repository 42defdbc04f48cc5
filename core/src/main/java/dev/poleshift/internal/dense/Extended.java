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
 * A matrix as the sum of two, for residuals about 20 bits more precise than double. Sums are taken
 * in place, so they start from a product.
 */
public final class Extended {
  private static final int DIGITS = 53;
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

  private Extended(Slice high, @Nullable Slice low, Kind kind, MatrixPool pool) {
    this.high = high;
    this.low = low;
    this.kind = kind;
    this.pool = pool;
  }

  public static Extended of(Slice a) {
    return of(a, new MatrixPool());
  }

  /** Returns a matrix whose products take their storage from a pool. */
  public static Extended of(Slice a, MatrixPool pool) {
    return new Extended(a, null, Kind.VIEW, pool);
  }

  /**
   * Returns a matrix whose products, and their sums, are rounded as usual, so that one formula
   * serves both precisions.
   */
  public static Extended plain(Slice a, MatrixPool pool) {
    return new Extended(a, null, Kind.PLAIN_VIEW, pool);
  }

  /** Ends a product's use: returns it rounded, and gives the rest back to the pool. */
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
    return product(Op.N, of(other));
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
      store(highs, lows, i, total, lows[i] + lost(highs[i], factor * added[i], total));
    }
    return this;
  }

  /** Adds its transpose to this square product. */
  public Extended addTranspose() {
    requireProduct();
    int n = high.rows();
    for (int top = 0; top < n; top += TILE) {
      for (int j = top; j < n; j++) {
        addMirrors(j, top, Math.min(top + TILE, j + 1));
      }
    }
    return this;
  }

  private void addMirrors(int column, int top, int end) {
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
            lows[at] + lows[mirror] + lost(highs[at], highs[mirror], total));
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
   * Splits each factor so that dgemm multiplies the leading parts without rounding (Ozaki, Ogita,
   * Oishi and Rump 2012).
   */
  private Extended product(Op op, Extended other) {
    Slice exact = pool.take(op == Op.N ? high.rows() : high.cols(), other.high.cols());
    if (isPlain() || other.isPlain()) {
      Blas.dgemm(op, Op.N, 1, high, other.high, 0, exact);
      return new Extended(exact, null, Kind.PRODUCT, pool);
    }
    int dropped = (DIGITS + Integer.SIZE - Integer.numberOfLeadingZeros(other.high.rows())) / 2 + 2;
    Slice left = leadingBits(high, dropped, op == Op.N);
    Slice right = leadingBits(other.high, dropped, false);
    Slice rest = pool.take(exact.rows(), exact.cols());
    Blas.dgemm(op, Op.N, 1, left, right, 0, exact);
    Blas.dgemm(op, Op.N, 1, left, other.complement(right), 0, rest);
    Blas.dgemm(op, Op.N, 1, complement(left), other.high, 1, rest);
    double[] highs = exact.data();
    double[] lows = rest.data();
    for (int i = 0; i < highs.length; i++) {
      store(highs, lows, i, highs[i], lows[i]);
    }
    pool.recycle(left, right);
    return new Extended(exact, rest, Kind.PRODUCT, pool);
  }

  /** Stores x + y as their rounded sum and its error. */
  private static void store(double[] highs, double[] lows, int at, double x, double y) {
    double total = x + y;
    lows[at] = lost(x, y, total);
    highs[at] = total;
  }

  /**
   * Returns what rounding took from a sum (Knuth 1969). Written out, it runs on vector registers,
   * which a library's pair of doubles does not.
   */
  private static double lost(double x, double y, double sum) {
    double taken = sum - x;
    return (x - (sum - taken)) + (y - taken);
  }

  /** Overwrites this matrix's leading part with the rest of it. */
  private Slice complement(Slice leading) {
    leading.scale(-1);
    addTo(leading, 1, high);
    if (low != null) {
      addTo(leading, 1, low);
    }
    return leading;
  }

  private Slice leadingBits(Slice a, int dropped, boolean byRow) {
    Slice leading = pool.copyOf(a);
    double[] data = leading.data();
    int rows = a.rows();
    double[] anchors = new double[rows];
    if (byRow) {
      for (int j = 0; j < a.cols(); j++) {
        for (int i = 0; i < rows; i++) {
          anchors[i] = Math.max(anchors[i], Math.abs(data[i + j * rows]));
        }
      }
      Arrays.setAll(anchors, i -> Math.scalb(powerOfTwo(anchors[i]), dropped));
    }
    for (int j = 0; j < a.cols(); j++) {
      if (!byRow) {
        Arrays.fill(anchors, Math.scalb(powerOfTwo(colsOf(leading, j, 1).maxAbs()), dropped));
      }
      for (int i = 0; i < rows; i++) {
        data[i + j * rows] = (data[i + j * rows] + anchors[i]) - anchors[i];
      }
    }
    return leading;
  }
}
