package dev.poleshift.internal.optim;

import java.util.Arrays;

/**
 * Solves the linear assignment problem, which matches rows to columns at the least total cost, by
 * shortest augmenting paths (Jonker and Volgenant 1987). Costs are evaluated on demand, so the
 * memory is linear in the size. Reusable.
 */
public final class Assignment {
  /** The cost of assigning a column to a row. It must be finite. */
  @FunctionalInterface
  public interface Cost {
    double of(int row, int col);
  }

  private final int[] colOfRow;
  private final int[] rowOfCol;
  private final int[] cameFrom;
  private final int[] cols;
  private final double[] price;
  private final double[] distance;

  public Assignment(int capacity) {
    colOfRow = new int[capacity];
    rowOfCol = new int[capacity];
    cameFrom = new int[capacity];
    cols = new int[capacity];
    price = new double[capacity];
    distance = new double[capacity];
  }

  /**
   * Returns a distinct column for each row. Requires {@code rows <= columns}. The next call
   * overwrites the returned array.
   */
  public int[] solve(int rows, int columns, Cost cost) {
    Arrays.fill(rowOfCol, 0, columns, -1);
    Arrays.fill(price, 0, columns, 0);
    for (int row = 0; row < rows; row++) {
      augment(row, columns, cost);
    }
    return colOfRow;
  }

  private void augment(int start, int columns, Cost cost) {
    for (int j = 0; j < columns; j++) {
      cols[j] = j;
      distance[j] = Double.MAX_VALUE;
      cameFrom[j] = start;
    }
    int row = start;
    int settled = 0;
    int col;
    double base = 0;
    do { // Each pass settles one column, and a free column is among the first start + 1.
      int best = settled;
      for (int k = settled; k < columns; k++) {
        int j = cols[k];
        double through = base + cost.of(row, j) - price[j];
        if (through < distance[j]) {
          distance[j] = through;
          cameFrom[j] = row;
        }
        double least = distance[cols[best]];
        if (distance[j] < least || (distance[j] == least && rowOfCol[j] < 0)) {
          best = k;
        }
      }
      col = cols[best];
      cols[best] = cols[settled];
      cols[settled++] = col;
      row = rowOfCol[col];
      base = row < 0 ? 0 : distance[col] - cost.of(row, col) + price[col];
    } while (row >= 0);
    for (int k = 0; k < settled; k++) {
      price[cols[k]] += distance[cols[k]] - distance[col];
    }
    do {
      row = cameFrom[col];
      int released = colOfRow[row];
      colOfRow[row] = col;
      rowOfCol[col] = row;
      col = released;
    } while (row != start);
  }
}
