package dev.poleshift.internal.schur;

import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * A copy of a principal submatrix of a real Schur form, in which diagonal blocks can be reordered.
 * The orthogonal matrix V accumulates the swaps. Each row carries the label of its pole. Reusable.
 */
public final class SchurWindow {
  /**
   * A swap is refined if it leaves entries below the diagonal blocks that exceed this fraction of
   * the largest entry.
   */
  private static final double SWAP_TOLERANCE = 20 * Dense.EPS;

  private final Buffer form = new Buffer();
  private final Buffer rotation = new Buffer();
  private final BlockSwap swap = new BlockSwap();
  private final Mat2 block = new Mat2();
  private final int[] labels;

  /** Column j of V is zero outside rows firstRow[j] to endRow[j], which halves the work on it. */
  private final int[] firstRow;

  private final int[] endRow;
  private int size;

  public SchurWindow(int capacity) {
    labels = new int[capacity];
    firstRow = new int[capacity];
    endRow = new int[capacity];
  }

  public void load(Slice t, int[] allLabels, int start, int size) {
    this.size = size;
    form.copyOf(t.part(start, start, size, size));
    rotation.shaped(size, size).setIdentity();
    for (int i = 0; i < size; i++) {
      labels[i] = allLabels[start + i];
      firstRow[i] = i;
      endRow[i] = i + 1;
    }
  }

  public void store(Slice t, int[] allLabels, int start) {
    t.part(start, start, size, size).copyFrom(t());
    System.arraycopy(labels, 0, allLabels, start, size);
  }

  /** Returns a window that covers all of T, in which the label of each row is its index. */
  public static SchurWindow of(Slice t) {
    SchurWindow window = new SchurWindow(t.rows());
    window.loadWhole(t);
    return window;
  }

  public void loadWhole(Slice t) {
    load(t, IntStream.range(0, t.rows()).toArray(), 0, t.rows());
  }

  public void relabel(IntUnaryOperator renaming) {
    Arrays.setAll(labels, row -> renaming.applyAsInt(labels[row]));
  }

  public int size() {
    return size;
  }

  public Slice t() {
    return form.current();
  }

  public Slice v() {
    return rotation.current();
  }

  /** Returns, for each j, the first row of V that is not zero in column j or a later one. */
  public int[] topRows() {
    int[] tops = Arrays.copyOf(firstRow, size);
    for (int j = size - 2; j >= 0; j--) {
      tops[j] = Math.min(tops[j], tops[j + 1]);
    }
    return tops;
  }

  public int label(int row) {
    return labels[row];
  }

  public int rowOf(int label) {
    int row = 0;
    while (labels[row] != label) {
      row++;
    }
    return row;
  }

  /** Tells whether a row and the next one form a 2x2 block. */
  public boolean startsPair(int row) {
    return row >= 0 && row + 1 < size && t().data()[row + 1 + row * size] != 0;
  }

  /**
   * Moves the rows whose key is less than {@code limit} to the top, sorted by key, and returns
   * their number.
   */
  public int raiseSorted(int[] keyOfLabel, int limit) {
    int count = 0;
    for (int row = 0; row < size; ) {
      int height = startsPair(row) ? 2 : 1;
      int key = keyOfLabel[labels[row]];
      if (key < limit) {
        int to = count;
        while (to > 0 && keyOfLabel[labels[to - 1]] > key) {
          to--;
        }
        raise(row, height, to);
        count += height;
      }
      row += height;
    }
    return count;
  }

  /**
   * Moves the {@code height} rows that start at {@code row} up to row {@code to}. They must consist
   * of complete diagonal blocks.
   */
  public void raise(int row, int height, int to) {
    for (int done = 0; done < height; ) {
      int moving = startsPair(row + done) ? 2 : 1;
      for (int at = row + done; at > to + done; ) {
        int passed = at - 2 >= to + done && startsPair(at - 2) ? 2 : 1;
        at -= passed;
        swapBlocks(at, passed, moving);
      }
      done += moving;
    }
  }

  /** Moves the diagonal block that contains {@code row} to the bottom. */
  public void lower(int row) {
    int start = startsPair(row - 1) ? row - 1 : row;
    int end = start + (startsPair(start) ? 2 : 1);
    raise(end, size - end, start);
  }

  /** Moves the diagonal blocks with these labels to the bottom, and keeps their relative order. */
  public void lowerAll(int[] chosen) {
    int[] keys = new int[size];
    Arrays.stream(chosen).forEach(label -> keys[label] = 1);
    raiseSorted(keys, 1);
  }

  /**
   * Makes a 2x2 block triangular if its poles are real, because real poles can be swapped reliably
   * only one at a time.
   */
  public void splitIfReal(int row) {
    split(row, false);
  }

  /**
   * Makes a 2x2 block triangular when its poles are known to be real, even if rounding errors have
   * turned them into a complex pair.
   */
  public void splitAsReal(int row) {
    split(row, true);
  }

  private void split(int row, boolean force) {
    double[] t = t().data();
    int corner = row + row * size;
    block.set(t[corner], t[corner + size], t[corner + 1], t[corner + 1 + size]);
    block.scale(1 / Dense.powerOfTwo(block.maxAbs()));
    if (block.c == 0 || !(force || block.discriminant() >= 0)) {
      return;
    }
    double half = (block.a - block.d) / 2;
    double x = half + Math.copySign(Math.sqrt(Math.max(0, block.discriminant())), half);
    double y = block.c;
    if (block.discriminant() < 0 && Math.abs(block.b) > Math.abs(block.c)) {
      x = block.b;
      y = -half;
    }
    double length = Dense.modulus(x, y);
    double cos = x / length;
    double sin = y / length;
    mergeNonzeroRows(row, 2);
    Reflections.apply2(t, row * size, size, 1, row + 2, cos, sin);
    Reflections.apply2(t, corner, 1, size, size - row, cos, sin);
    Reflections.apply2(
        v().data(), firstRow[row] + row * size, size, 1, endRow[row] - firstRow[row], cos, sin);
    t[corner + 1] = 0;
  }

  private void swapBlocks(int row, int upper, int lower) {
    double[] t = t().data();
    int corner = row + row * size;
    int span = upper + lower;
    double upperPole = t[corner];
    double lowerPole = t[corner + (span - 1) * (size + 1)];
    mergeNonzeroRows(row, span);
    double largest = swap.prepare(t, corner, size, upper, lower);
    transform(row, span);
    if (span > 2 && belowDiagonal(corner, lower, upper) > SWAP_TOLERANCE * largest) {
      refine(row, lower, upper);
    }
    for (int j = 0; j < lower; j++) {
      for (int i = lower; i < span; i++) {
        t[corner + i + j * size] = 0;
      }
    }
    // Restore the real poles, so that a swap does not change them by rounding.
    if (lower == 1) {
      t[corner] = lowerPole;
    }
    if (upper == 1) {
      t[corner + (span - 1) * (size + 1)] = upperPole;
    }
    for (int k = 0; k < upper; k++) {
      int label = labels[row];
      for (int i = row; i < row + span - 1; i++) {
        labels[i] = labels[i + 1];
      }
      labels[row + span - 1] = label;
    }
  }

  private void transform(int row, int span) {
    swap.apply(t().data(), row * size, size, 1, row + span);
    swap.apply(t().data(), row + row * size, 1, size, size - row);
    swap.apply(v().data(), firstRow[row] + row * size, size, 1, endRow[row] - firstRow[row]);
  }

  /**
   * Takes a Newton step on the invariant subspace after an inaccurate swap, which can occur between
   * blocks with nearly equal poles. Any remaining error is set to zero afterwards; the solver's
   * final check detects whether that mattered.
   */
  private void refine(int row, int upper, int lower) {
    int span = upper + lower;
    Slice z = SwapRefinement.rotation(t().part(row, row, span, span), upper);
    Slice columns = t().part(0, row, row + span, span);
    columns.copyFrom(Dense.times(columns, z));
    Slice rows = t().part(row, row, span, size - row);
    rows.copyFrom(Dense.tTimes(z, rows));
    Slice vectors = Dense.colsOf(v(), row, span);
    vectors.copyFrom(Dense.times(vectors, z));
  }

  private double belowDiagonal(int corner, int upper, int lower) {
    double[] t = t().data();
    double sum = 0;
    for (int j = 0; j < upper; j++) {
      for (int i = upper; i < upper + lower; i++) {
        sum += Math.abs(t[corner + i + j * size]);
      }
    }
    return sum;
  }

  private void mergeNonzeroRows(int row, int span) {
    int first = firstRow[row];
    int end = endRow[row];
    for (int j = row + 1; j < row + span; j++) {
      first = Math.min(first, firstRow[j]);
      end = Math.max(end, endRow[j]);
    }
    for (int j = row; j < row + span; j++) {
      firstRow[j] = first;
      endRow[j] = end;
    }
  }
}
