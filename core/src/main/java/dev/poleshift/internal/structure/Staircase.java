package dev.poleshift.internal.structure;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.timesT;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Balancing;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.schur.SchurPlant.Scaling;
import dev.poleshift.internal.schur.SchurWindow;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Qr;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * The controllable staircase form (Paige 1981; Van Dooren 1981), after balancing:
 *
 * <pre>  T⁻¹AT = [Ac *; 0 Au],   T⁻¹B = [Bc; 0],   Ac block Hessenberg</pre>
 *
 * <p>Rounding grows along a long staircase and can hide an uncontrollable mode. So the modes that
 * pass are also tested one by one, and those that fail there are split off too.
 */
public final class Staircase {
  /** A singular value below this fraction of its matrix's size, times the order, is zero. */
  private static final double ROUNDING = 8 * Dense.EPS;

  /**
   * Units in which A is larger than balanced by more than this blur the poles, and can show a
   * hidden mode as reached.
   */
  private static final double LIKE_NORM = 16;

  public final Slice a;

  /** The ranks of the steps. They add up to the order of the controllable part. */
  public final List<Integer> steps = new ArrayList<>();

  private final Slice b;
  private final Slice u;
  private final double[] inputUnits;
  private final Balancing balancing;
  private final double norm;
  private final Workspace space = new Workspace();
  private int order;

  /**
   * Balancing can hide a mode too, where a rounding error closes a chain of states into a cycle. A
   * mode that is clearly reached in the caller's units is reached, so those get a say unless they
   * are much worse.
   */
  public static Staircase of(Slice a, Slice b) {
    Staircase balanced = new Staircase(a, b, true);
    if (balanced.order == a.rows()
        || balanced.balancing.isTrivial()
        || Dense.norm(a) > LIKE_NORM * balanced.norm) {
      return balanced;
    }
    Staircase given = new Staircase(a, b, false);
    return given.order > balanced.order ? given : balanced;
  }

  private Staircase(Slice givenA, Slice givenB, boolean balance) {
    int n = givenA.rows();
    a = givenA.copy();
    b = givenB.copy();
    inputUnits = new double[b.cols()];
    Arrays.fill(inputUnits, 1);
    normalizeInputs();
    balancing = balance ? Balancing.of(a, b) : new Balancing(n);
    normalizeInputs();
    u = identity(n);
    norm = Dense.norm(a);
    double tolerance = ROUNDING * n;
    order = climb(0, n, tolerance);
    if (splitWeakModes(Math.max(tolerance, PbhTest.UNCONTROLLABLE))) {
      order = climb(0, order, tolerance);
    }
  }

  public int order() {
    return order;
  }

  public Slice controllableA() {
    return a.part(0, 0, order, order).copy();
  }

  public Slice controllableB() {
    return rowsOf(b(), 0, order).copy();
  }

  public Slice b() {
    Slice inputs = b.copy();
    scaleCols(inputs, inputUnits);
    return inputs;
  }

  /** Returns T. */
  public Slice basis() {
    Slice t = u.copy();
    scaleRows(t, balancing.scale);
    return t;
  }

  /** Turns a gain for the controllable part into one for the plant. */
  public Slice liftGain(Slice gain) {
    Slice k = timesT(gain, colsOf(u, 0, order));
    scaleCols(k, balancing.inverse);
    return k;
  }

  /** Returns the poles of Au. */
  public Spectrum uncontrollableModes() {
    return Spectrum.of(a.part(order, order, a.rows() - order, a.rows() - order));
  }

  /** Returns the poles of Au that are not stable beyond rounding. */
  public List<Complex> unstabilizableModes(Domain domain) {
    Spectrum modes = uncontrollableModes();
    return Spectrum.sorted(
        IntStream.range(0, modes.size())
            .filter(i -> !domain.isClearlyStable(modes, i, norm))
            .mapToObj(modes::get)
            .toList());
  }

  /** An input's unit says nothing about its reach. */
  private void normalizeInputs() {
    for (int j = 0; j < b.cols(); j++) {
      double unit = powerOfTwo(colsOf(b, j, 1).maxAbs());
      colsOf(b, j, 1).scale(1 / unit);
      inputUnits[j] *= unit;
    }
  }

  /**
   * Reduces the states from {@code start} up to {@code end}, which no earlier state drives. Returns
   * where their controllable part ends.
   */
  private int climb(int start, int end, double tolerance) {
    steps.clear();
    Slice drive = rowsOf(b, start, end - start);
    double floor = tolerance;
    int row = start;
    while (row < end && drive.cols() > 0) {
      Failures.stopIfInterrupted();
      Svd svd = Svd.thin(drive);
      int rank = svd.rankAbove(floor);
      if (rank > 0) {
        reflect(colsOf(svd.u, 0, rank), row);
        steps.add(rank);
      }
      rowsOf(drive, rank, drive.rows() - rank).fill(0);
      drive = a.part(row + rank, row, end - row - rank, rank);
      row += rank;
      floor = tolerance * norm / Math.sqrt(a.rows());
    }
    return row;
  }

  private void reflect(Slice range, int row) {
    double[] tau = new double[range.cols()];
    Qr.dgeqrf(range, tau, space);
    Qr.dormqrLeft(Op.T, range, tau, rowsOf(a, row, range.rows()), space);
    Qr.dormqrLeft(Op.T, range, tau, rowsOf(b, row, range.rows()), space);
    Qr.dormqrRight(Op.N, range, tau, colsOf(a, row, range.rows()), space);
    Qr.dormqrRight(Op.N, range, tau, colsOf(u, row, range.rows()), space);
  }

  /**
   * Brings the modes that fail the test of {@link PbhTest} to the bottom, where their own staircase
   * is short. True if there were any.
   */
  private boolean splitWeakModes(double tolerance) {
    SchurPlant part = new SchurPlant(order);
    part.factor(controllableA(), rowsOf(b, 0, order), Scaling.AS_GIVEN);
    double[] reach = PbhTest.measures(part, i -> true);
    int[] weak =
        IntStream.range(0, order).filter(i -> reach[i] <= PbhTest.UNCONTROLLABLE).toArray();
    if (weak.length == 0) {
      return false;
    }
    SchurWindow window = SchurWindow.of(part.t());
    window.lowerAll(weak);
    Slice turn = times(part.u(), window.v());
    for (Slice rows : List.of(rowsOf(a, 0, order), rowsOf(b, 0, order))) {
      rows.copyFrom(tTimes(turn, rows));
    }
    colsOf(u, 0, order).copyFrom(times(colsOf(u, 0, order), turn));
    a.part(0, 0, order, order).copyFrom(window.t());
    order = climb(order - weak.length, order, tolerance);
    return true;
  }
}
