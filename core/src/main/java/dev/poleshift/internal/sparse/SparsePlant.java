package dev.poleshift.internal.sparse;

import static dev.poleshift.internal.dense.Dense.rowsOf;

import dev.poleshift.PlantOperator;
import dev.poleshift.SparseMatrix;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.ops.DConvertMatrixStruct;
import org.ejml.sparse.csc.CommonOps_DSCC;
import org.ejml.sparse.csc.decomposition.lu.LuUpLooking_DSCC;
import org.ejml.sparse.csc.misc.TriangularSolver_DSCC;
import org.jspecify.annotations.Nullable;

/**
 * A plant operator for sparse A and E. Shifted systems are solved by the sparse LU factorization of
 * EJML, in the ordering from {@link NestedDissection}.
 */
public final class SparsePlant implements PlantOperator {
  /** States whose sizes differ by a larger factor may cost the search all its digits. */
  private static final double BADLY_SCALED = 3e3;

  private final SparseMatrix a;
  private final SparseMatrix e;
  private int @Nullable [] places;

  public SparsePlant(SparseMatrix a, @Nullable SparseMatrix e) {
    int n = a.rows();
    this.a = checked("A", a, n);
    int[] diagonal = IntStream.range(0, n).toArray();
    this.e =
        e == null
            ? SparseMatrix.of(
                n, n, diagonal, diagonal, DoubleStream.generate(() -> 1).limit(n).toArray())
            : checked("E", e, n);
    double[] rows = new double[n];
    IntStream.range(0, this.e.entries())
        .forEach(k -> rows[this.e.row(k)] += Math.abs(this.e.value(k)));
    IntStream.range(0, n)
        .filter(i -> rows[i] == 0)
        .findFirst()
        .ifPresent(
            i -> {
              throw Inputs.invalid(
                  "E",
                  "is singular, as its row "
                      + (i + 1)
                      + " is zero; only a nonsingular E is supported");
            });
  }

  private static SparseMatrix checked(String name, SparseMatrix m, int n) {
    if (m.rows() != n || m.cols() != n) {
      throw Inputs.invalid(name, "is " + m.rows() + "x" + m.cols() + " but must be " + n + "x" + n);
    }
    for (int k = 0; k < m.entries(); k++) {
      if (!Double.isFinite(m.value(k))) {
        throw Inputs.invalid(
            name,
            "contains "
                + m.value(k)
                + " at row "
                + (m.row(k) + 1)
                + ", column "
                + (m.col(k) + 1)
                + "; every entry must be finite");
      }
    }
    return m;
  }

  @Override
  public int states() {
    return a.rows();
  }

  @Override
  public void applyATransposed(double[] x, double[] y) {
    applyTransposed(a, x, y);
  }

  @Override
  public void applyETransposed(double[] x, double[] y) {
    applyTransposed(e, x, y);
  }

  private static void applyTransposed(SparseMatrix m, double[] x, double[] y) {
    Arrays.fill(y, 0);
    for (int k = 0; k < m.entries(); k++) {
      y[m.col(k)] += m.value(k) * x[m.row(k)];
    }
  }

  /**
   * Returns the Gershgorin upper bound on sign · Re λ over all poles λ. If E is not diagonal, the
   * result is only an estimate.
   */
  public double realBound(int sign) {
    double[] bound = new double[states()];
    double[] mass = new double[states()];
    for (int k = 0; k < a.entries(); k++) {
      double half = (a.row(k) == a.col(k) ? sign * a.value(k) : Math.abs(a.value(k))) / 2;
      bound[a.row(k)] += half;
      bound[a.col(k)] += half;
    }
    IntStream.range(0, e.entries())
        .filter(k -> e.row(k) == e.col(k))
        .forEach(k -> mass[e.row(k)] += e.value(k));
    return IntStream.range(0, states())
        .filter(i -> mass[i] > 0)
        .mapToDouble(i -> bound[i] / mass[i])
        .max()
        .orElse(0);
  }

  /**
   * Factors Aᵀ − σEᵀ. A complex system is solved in its real form, with the real and imaginary
   * parts of each state adjacent.
   */
  @Override
  public Optional<ShiftedSolver> shifted(Complex shift) {
    if (places == null) {
      places = NestedDissection.places(states(), List.of(a, e));
    }
    int[] place = places;
    int parts = shift.imag() == 0 ? 1 : 2;
    int order = Math.multiplyExact(parts, states());
    DMatrixSparseTriplet entries =
        new DMatrixSparseTriplet(
            order, order, Math.multiplyExact(parts, a.entries() + parts * e.entries()));
    for (int part = 0; part < parts; part++) {
      add(entries, a, 1, place, parts, part, part);
      add(entries, e, -shift.real(), place, parts, part, part);
      if (parts == 2) {
        add(entries, e, part == 0 ? shift.imag() : -shift.imag(), place, parts, part, 1 - part);
      }
    }
    DMatrixSparseCSC matrix =
        DConvertMatrixStruct.convert(
            entries, new DMatrixSparseCSC(order, order, entries.nz_length));
    CommonOps_DSCC.duplicatesAdd(matrix, null);
    LuUpLooking_DSCC lu = new LuUpLooking_DSCC(null);
    if (!lu.decompose(matrix)) {
      return Optional.of((re, im) -> Arrays.fill(re, Double.NaN));
    }
    int[] pivots = lu.getPinv();
    double[] x = new double[order];
    return Optional.of(
        (re, im) -> {
          for (int k = 0; k < order; k++) {
            x[pivots[parts * place[k / parts] + k % parts]] = (k % parts == 0 ? re : im)[k / parts];
          }
          TriangularSolver_DSCC.solveL(lu.getL(), x);
          TriangularSolver_DSCC.solveU(lu.getU(), x);
          for (int k = 0; k < order; k++) {
            (k % parts == 0 ? re : im)[k / parts] = x[parts * place[k / parts] + k % parts];
          }
        });
  }

  private static void add(
      DMatrixSparseTriplet to,
      SparseMatrix m,
      double factor,
      int[] place,
      int parts,
      int rowPart,
      int colPart) {
    for (int k = 0; k < m.entries(); k++) {
      to.addItem(
          parts * place[m.col(k)] + rowPart,
          parts * place[m.row(k)] + colPart,
          factor * m.value(k));
    }
  }

  /**
   * Tells whether the entries show that some states or equations are far smaller than others. It
   * looks at one state at a time, so it can miss a whole group of them.
   */
  public boolean isBadlyScaled(Slice b) {
    int n = states();
    double[] incoming = largestEntries(a, a::row, false);
    double[] outgoing = largestEntries(a, a::col, false);
    double[] rows = largestEntries(a, a::row, true);
    double largest = Arrays.stream(rows).max().orElse(0);
    double typical = largest / Math.max(b.maxAbs(), Double.MIN_NORMAL);
    double[] diagonal = new double[n];
    IntStream.range(0, a.entries())
        .filter(k -> a.row(k) == a.col(k))
        .forEach(k -> diagonal[a.row(k)] += Math.abs(a.value(k)));
    for (int i = 0; i < n; i++) {
      double driven = Math.max(incoming[i], typical * rowsOf(b, i, 1).maxAbs());
      double column = Math.max(outgoing[i], diagonal[i]);
      double own = column > 0 ? column : largest;
      if (isSpread(rows[i], column) || (driven < own && isSpread(driven, own))) {
        return true;
      }
    }
    return Stream.of(largestEntries(e, e::row, true), largestEntries(e, e::col, true))
        .map(sizes -> Arrays.stream(sizes).summaryStatistics())
        .anyMatch(sizes -> isSpread(sizes.getMin(), sizes.getMax()));
  }

  private static boolean isSpread(double x, double y) {
    return Math.min(x, y) > 0 && Math.max(x, y) > BADLY_SCALED * Math.min(x, y);
  }

  private static double[] largestEntries(
      SparseMatrix m, IntUnaryOperator line, boolean withDiagonal) {
    double[] largest = new double[m.rows()];
    for (int k = 0; k < m.entries(); k++) {
      if (withDiagonal || m.row(k) != m.col(k)) {
        largest[line.applyAsInt(k)] = Math.max(largest[line.applyAsInt(k)], Math.abs(m.value(k)));
      }
    }
    return largest;
  }
}
