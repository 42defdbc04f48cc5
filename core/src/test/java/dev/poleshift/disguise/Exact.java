package dev.poleshift.disguise;

import dev.poleshift.Matrix;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A matrix of decimals. Sums, products and ranks are exact, and quotients have 80 digits. */
final class Exact {
  static final MathContext DIGITS = new MathContext(80);

  private final BigDecimal[][] entries;
  private final int rows;
  private final int cols;

  private Exact(int rows, int cols, BiFunction<Integer, Integer, BigDecimal> entry) {
    this.rows = rows;
    this.cols = cols;
    entries = new BigDecimal[rows][cols];
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < cols; j++) {
        entries[i][j] = entry.apply(i, j);
      }
    }
  }

  static Exact of(Matrix m) {
    return new Exact(m.rows(), m.cols(), (i, j) -> new BigDecimal(m.get(i, j)));
  }

  /** Returns A − BK. */
  static Exact loop(Matrix a, Matrix b, Matrix k) {
    return of(a).plus(BigDecimal.ONE.negate(), of(b).times(of(k)));
  }

  /** Returns [B, AB, A²B, ...] with n blocks. */
  static Exact krylov(Matrix a, Matrix b) {
    List<Exact> blocks = Stream.iterate(of(b), of(a)::times).limit(a.rows()).toList();
    int m = b.cols();
    return new Exact(a.rows(), a.rows() * m, (i, j) -> blocks.get(j / m).entries[i][j % m]);
  }

  Exact transpose() {
    return new Exact(cols, rows, (i, j) -> entries[j][i]);
  }

  Exact plus(BigDecimal factor, Exact other) {
    return new Exact(rows, cols, (i, j) -> entries[i][j].add(factor.multiply(other.entries[i][j])));
  }

  Exact times(Exact other) {
    return new Exact(
        rows,
        other.cols,
        (i, j) -> {
          BigDecimal sum = BigDecimal.ZERO;
          for (int k = 0; k < cols; k++) {
            sum = sum.add(entries[i][k].multiply(other.entries[k][j]));
          }
          return sum;
        });
  }

  /** Returns the characteristic polynomial, by the recursion of Faddeev and LeVerrier. */
  Polynomial polynomial() {
    Exact identity = of(Matrix.identity(rows));
    List<BigDecimal> coefficients = new ArrayList<>(List.of(BigDecimal.ONE));
    Exact term = identity;
    for (int k = 1; k <= rows; k++) {
      term = times(term);
      BigDecimal trace = BigDecimal.ZERO;
      for (int i = 0; i < rows; i++) {
        trace = trace.add(term.entries[i][i]);
      }
      coefficients.add(trace.divide(BigDecimal.valueOf(-k), DIGITS));
      term = term.plus(coefficients.get(k), identity);
    }
    return new Polynomial(coefficients);
  }

  /**
   * Returns the polynomial of the part of A that lies in the range of {@code right} and outside the
   * null space of {@code left}. Both subspaces are invariant, and A has entries of few binary
   * digits, so that the coefficients can be rounded to their exact values.
   */
  static Polynomial part(Exact left, Matrix a, Exact right) {
    Exact hankel = left.times(right);
    List<Integer> rows = hankel.independentRows();
    List<Integer> cols = hankel.transpose().independentRows();
    Exact shifted = left.times(of(a)).times(right);
    return hankel.select(rows, cols).solve(shifted.select(rows, cols)).polynomial().rounded();
  }

  private Exact select(List<Integer> down, List<Integer> across) {
    return new Exact(down.size(), across.size(), (i, j) -> entries[down.get(i)][across.get(j)]);
  }

  /** Finds a basis among the rows, by the fraction-free elimination of Bareiss. */
  private List<Integer> independentRows() {
    BigDecimal[][] work = new Exact(rows, cols, (i, j) -> entries[i][j]).entries;
    List<Integer> found = new ArrayList<>();
    BigDecimal previous = BigDecimal.ONE;
    for (int i = 0; i < rows; i++) {
      BigDecimal[] row = work[i];
      int pivot = IntStream.range(0, cols).filter(j -> row[j].signum() != 0).findFirst().orElse(-1);
      if (pivot >= 0) {
        found.add(i);
        for (int k = i + 1; k < rows; k++) {
          BigDecimal factor = work[k][pivot];
          for (int j = 0; j < cols; j++) {
            BigDecimal minor = work[k][j].multiply(row[pivot]).subtract(factor.multiply(row[j]));
            work[k][j] = minor.signum() == 0 ? BigDecimal.ZERO : minor.divide(previous);
          }
        }
        previous = row[pivot];
      }
    }
    return found;
  }

  /** Solves this·X = right, by Gauss-Jordan elimination with row pivoting. */
  private Exact solve(Exact right) {
    int width = cols + right.cols;
    BigDecimal[][] work =
        new Exact(rows, width, (i, j) -> j < cols ? entries[i][j] : right.entries[i][j - cols])
            .entries;
    for (int k = 0; k < rows; k++) {
      int column = k;
      Arrays.sort(work, k, rows, Comparator.comparing(row -> row[column].abs().negate()));
      for (int i = 0; i < rows; i++) {
        BigDecimal factor = work[i][k].divide(work[k][k], DIGITS);
        for (int j = k; i != k && j < width; j++) {
          work[i][j] = work[i][j].subtract(factor.multiply(work[k][j]), DIGITS);
        }
      }
    }
    return new Exact(rows, right.cols, (i, j) -> work[i][cols + j].divide(work[i][i], DIGITS));
  }
}
