package dev.poleshift.internal;

import static dev.poleshift.internal.Dense.addTo;
import static dev.poleshift.internal.Dense.minus;
import static dev.poleshift.internal.Dense.powerOfTwo;

import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import org.apache.commons.numbers.core.DD;
import org.jspecify.annotations.Nullable;

/** A matrix as the sum of two, for residuals about 20 bits more precise than double. */
public final class Extended {
  private static final int DIGITS = 53;
  private final Slice high;
  private final @Nullable Slice low;

  private Extended(Slice high, @Nullable Slice low) {
    this.high = high;
    this.low = low;
  }

  public static Extended of(Slice a) {
    return new Extended(a, null);
  }

  public Slice rounded() {
    return high;
  }

  public Extended transposed() {
    return new Extended(Dense.transposed(high), low == null ? null : Dense.transposed(low));
  }

  public Extended times(Slice other) {
    return times(of(other));
  }

  /**
   * Splits each factor so that dgemm multiplies the leading parts without rounding (Ozaki, Ogita,
   * Oishi and Rump 2012).
   */
  public Extended times(Extended other) {
    int dropped = (DIGITS + Integer.SIZE - Integer.numberOfLeadingZeros(high.cols())) / 2 + 2;
    Slice left = leadingBits(high, dropped, true);
    Slice right = leadingBits(other.high, dropped, false);
    Slice rest = Dense.times(left, other.without(right));
    Blas.dgemm(Op.N, Op.N, 1, without(left), other.high, 1, rest);
    return of(Dense.times(left, right)).plus(1, of(rest));
  }

  /** Returns this + factor · other, where the factor is plus or minus a power of two. */
  public Extended plus(double factor, Extended other) {
    Slice sum = high.copy();
    Slice error = low == null ? Slice.zeros(high.rows(), high.cols()) : low.copy();
    if (other.low != null) {
      addTo(error, factor, other.low);
    }
    double[] highs = sum.data();
    double[] lows = error.data();
    double[] added = other.high.copy().data();
    for (int i = 0; i < highs.length; i++) {
      DD first = DD.ofSum(highs[i], factor * added[i]);
      DD total = DD.ofSum(first.hi(), first.lo() + lows[i]);
      highs[i] = total.hi();
      lows[i] = total.lo();
    }
    return new Extended(sum, error);
  }

  /** Returns this + thisᵀ. */
  public Extended plusTranspose() {
    return plus(1, transposed());
  }

  private Slice without(Slice leading) {
    Slice rest = minus(high, leading);
    if (low != null) {
      addTo(rest, 1, low);
    }
    return rest;
  }

  private static Slice leadingBits(Slice a, int dropped, boolean byRow) {
    Slice leading = a.copy();
    double[] data = leading.data();
    int rows = a.rows();
    double[] anchors = new double[byRow ? rows : a.cols()];
    for (int j = 0; j < a.cols(); j++) {
      for (int i = 0; i < rows; i++) {
        double size = Math.abs(data[i + j * rows]);
        if (size > anchors[byRow ? i : j]) {
          anchors[byRow ? i : j] = size;
        }
      }
    }
    Arrays.setAll(anchors, k -> Math.scalb(powerOfTwo(anchors[k]), dropped));
    for (int j = 0; j < a.cols(); j++) {
      for (int i = 0; i < rows; i++) {
        double anchor = anchors[byRow ? i : j];
        data[i + j * rows] = (data[i + j * rows] + anchor) - anchor;
      }
    }
    return leading;
  }
}
