package dev.poleshift.internal;

import static dev.poleshift.internal.Dense.addTo;
import static dev.poleshift.internal.Dense.colsOf;
import static dev.poleshift.internal.Dense.powerOfTwo;

import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A matrix as the sum of two, for residuals about 20 bits more precise than double. */
public final class Extended {
  private static final int DIGITS = 53;

  private final Slice high;
  private final @Nullable Slice low;
  private final boolean plain;

  private Extended(Slice high, @Nullable Slice low, boolean plain) {
    this.high = high;
    this.low = low;
    this.plain = plain;
  }

  public static Extended of(Slice a) {
    return new Extended(a, null, false);
  }

  /**
   * Returns a matrix whose sums and products are rounded as usual, so that one formula serves both
   * precisions.
   */
  public static Extended plain(Slice a) {
    return new Extended(a, null, true);
  }

  public Slice rounded() {
    return high;
  }

  public Extended transposed() {
    return new Extended(Dense.transposed(high), low == null ? null : Dense.transposed(low), plain);
  }

  public Extended times(Slice other) {
    return times(of(other));
  }

  /**
   * Splits each factor so that dgemm multiplies the leading parts without rounding (Ozaki, Ogita,
   * Oishi and Rump 2012).
   */
  public Extended times(Extended other) {
    if (plain || other.plain) {
      return plain(Dense.times(high, other.high));
    }
    int dropped = (DIGITS + Integer.SIZE - Integer.numberOfLeadingZeros(high.cols())) / 2 + 2;
    Slice left = leadingBits(high, dropped, true);
    Slice right = leadingBits(other.high, dropped, false);
    Slice exact = Dense.times(left, right);
    Slice rest = Dense.times(left, other.complement(right));
    Blas.dgemm(Op.N, Op.N, 1, complement(left), other.high, 1, rest);
    return normalized(exact, rest);
  }

  /** Returns this + factor · other, where the factor is plus or minus a power of two. */
  public Extended plus(double factor, Extended other) {
    Slice sum = high.copy();
    if (plain || other.plain) {
      addTo(sum, factor, other.high);
      return plain(sum);
    }
    Slice error = low == null ? Slice.zeros(high.rows(), high.cols()) : low.copy();
    if (other.low != null) {
      addTo(error, factor, other.low);
    }
    double[] highs = sum.data();
    double[] lows = error.data();
    double[] added =
        (other.high.data().length == highs.length ? other.high : other.high.copy()).data();
    for (int i = 0; i < highs.length; i++) {
      double total = highs[i] + factor * added[i];
      lows[i] += lost(highs[i], factor * added[i], total);
      highs[i] = total;
    }
    return normalized(sum, error);
  }

  /** Returns this + thisᵀ. */
  public Extended plusTranspose() {
    return plus(1, transposed());
  }

  /**
   * Returns what rounding took from a sum (Knuth 1969). Written out, it runs on vector registers,
   * which a library's pair of doubles does not.
   */
  private static double lost(double x, double y, double sum) {
    double taken = sum - x;
    return (x - (sum - taken)) + (y - taken);
  }

  /** Overwrites two whole matrices with their rounded sum and its error. */
  private static Extended normalized(Slice first, Slice second) {
    double[] highs = first.data();
    double[] lows = second.data();
    for (int i = 0; i < highs.length; i++) {
      double total = highs[i] + lows[i];
      lows[i] = lost(highs[i], lows[i], total);
      highs[i] = total;
    }
    return new Extended(first, second, false);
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

  private static Slice leadingBits(Slice a, int dropped, boolean byRow) {
    Slice leading = a.copy();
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
