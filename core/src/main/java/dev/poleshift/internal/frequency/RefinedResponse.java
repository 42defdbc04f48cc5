package dev.poleshift.internal.frequency;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.realForm;
import static dev.poleshift.internal.dense.Dense.reciprocals;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.internal.dense.Extended;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Balancing;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.schur.Resolvent;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Checked values of a transfer function. The solution of the caller's own (zE − A)X = B is refined
 * with residuals in extended precision until it is seen to converge. The Schur form only supplies
 * the corrections. A step costs O(n²) time per input. Threads may share an instance.
 */
public final class RefinedResponse {
  private static final int MAX_STEPS = 40;

  /** Corrections that shrink more slowly would not reach six digits within the allowed steps. */
  private static final double SLOWEST_RATE = 0.7;

  /** The search for rounding errors may take about this many multiplications. */
  private static final double PROBE_WORK = 4e6;

  private static final int MIN_PROBES = 4;

  public final TransferFunction transfer;
  private final Plant given;
  private final Balancing balancing;

  /** The caller's A, E and C, with their columns scaled exactly for the scaled states. */
  private final Extended a;

  private final @Nullable Extended e;
  private final Extended c;

  public RefinedResponse(TransferFunction transfer) {
    this.transfer = transfer;
    given = transfer.plant.given;
    balancing = transfer.plant.balancing;
    a = forScaledStates(given.a);
    e = given.e == null ? null : forScaledStates(given.e);
    c = forScaledStates(transfer.plant.c);
  }

  /** Returns the value at a frequency as {@link Frequencies} measures it, or refuses. */
  public ComplexSlice at(double frequency) {
    return at(frequency, balancing.scale);
  }

  /**
   * As {@link #at(double)}. An entry that is tiny through cancellation is accurate to the rounding
   * error of its terms, which are measured with the states in the given units.
   */
  ComplexSlice at(double frequency, double[] units) {
    if (Double.isInfinite(frequency) || given.n() == 0 || given.m() == 0) {
      return ComplexSlice.of(transfer.d);
    }
    Complex z = Frequencies.point(given.domain, frequency);
    Slice u = transfer.schur.u();
    Slice x = times(u, solve(z, beside(transfer.b, Slice.zeros(given.n(), given.m()))));
    x.scale(transfer.signalScale);
    if (!Double.isFinite(x.maxAbs())) {
      throw Failures.at(
          Reason.BOUNDARY_MODE,
          z,
          "the response is infinite at "
              + Text.number(frequency / given.period)
              + " rad/s, where the plant has a pole, or it overflows there; use a slightly"
              + " different frequency");
    }
    // Each input is scaled so that its states have the size 1, which extended products need.
    double[] sizes = columnSizes(x);
    scaleCols(x, reciprocals(sizes));
    Extended b = Extended.of(divided(given.b, sizes));
    Extended d = Extended.of(divided(transfer.d, sizes));
    Slice floor = cancellationFloor(x, units);
    Slice value = c.times(x).add(1, d).rounded();
    double error = Double.POSITIVE_INFINITY;
    double change = Double.POSITIVE_INFINITY;
    double stateChange = Double.POSITIVE_INFINITY;
    for (int step = 0; step < MAX_STEPS; step++) {
      Slice correction = solve(z, tTimes(u, residual(z, x, b)));
      Slice outputChange = scaled(1 / transfer.signalScale, times(transfer.c, correction));
      Slice next = c.times(x).add(1, d).add(1, Extended.of(outputChange)).rounded();
      double previous = change;
      double previousStateChange = stateChange;
      stateChange = correction.maxAbs();
      // A tiny entry is refined for as long as it improves, but it is not refused for being tiny.
      change = Math.max(stateChange, relativeChange(value, next, scaled(EPS, floor)));
      error = Math.max(stateChange, relativeChange(value, next, floor));
      value = next;
      boolean improving = change < previous / 2 || stateChange < SLOWEST_RATE * previousStateChange;
      if (change <= Tolerances.NEGLIGIBLE
          || (!improving && (step > 2 || error <= Tolerances.NEGLIGIBLE))) {
        break;
      }
      Blas.dgemm(Op.N, Op.N, 1, u, correction, 1, x);
    }
    if (!(error <= Tolerances.ACCURATE)) {
      throw Failures.illConditioned(
          "double precision cannot determine the response at "
              + Text.number(frequency / given.period)
              + " rad/s, because rounding could move a pole there. If the plant has no pole at this"
              + " frequency, use a better conditioned realization, such as a cascade of small"
              + " blocks in place of a companion form");
    }
    scaleCols(value, sizes);
    return complex(Failures.requireInRange(value)).copy();
  }

  /** Returns the norm of the error of the unchecked value at a frequency. */
  public double errorAt(double frequency) {
    return at(frequency).minus(transfer.atFrequency(frequency)).norm();
  }

  /**
   * Returns the labels of the poles near which the unchecked values have their largest errors: one
   * for each frequency, and in a large plant only those nearest to the stability boundary.
   */
  public IntStream sensitivePoles() {
    Set<Double> seen = new HashSet<>();
    return IntStream.range(0, given.n())
        .boxed()
        .sorted(Comparator.comparingDouble(i -> Math.abs(given.domain.margin(transfer.poles, i))))
        .filter(i -> seen.add(transfer.frequencyOf(i)))
        .limit((long) Math.max(MIN_PROBES, PROBE_WORK / (1 + Math.pow(given.n(), 2) * given.m())))
        .mapToInt(i -> i);
  }

  /** Returns E⁻¹(B + AX − zEX) for the scaled states. Complex matrices are stored as [Re Im]. */
  private Slice residual(Complex z, Slice x, Extended b) {
    Slice states = x.copy();
    scaleRows(states, balancing.scale);
    Extended mass = e == null ? Extended.of(states) : e.times(x);
    Slice one = identity(given.m());
    Extended turned = mass.times(realForm(scaled(z.real(), one), scaled(-z.imag(), one)));
    Slice residual = a.times(x).add(-1, turned).add(1, b).rounded();
    if (given.domain == Domain.DISCRETE) {
      // Rounding has moved z off the unit circle, which matters beside a lightly damped pole.
      Slice parts = Slice.of(new double[] {z.real(), z.imag()}, 0, 2, 1, 2);
      Extended square = Extended.of(transposed(parts)).times(parts);
      addTo(
          residual,
          square.add(-1, Extended.of(identity(1))).rounded().get(0, 0) / 2,
          turned.rounded());
    }
    residual = given.solveE(Op.N, residual);
    scaleRows(residual, balancing.inverse);
    return residual;
  }

  private Slice solve(Complex z, Slice right) {
    ComplexSlice x = Resolvent.solve(transfer.t, z, complex(right));
    return beside(x.re(), x.im());
  }

  /** Returns the size below which an entry of CX counts as the result of cancellation. */
  private Slice cancellationFloor(Slice x, double[] units) {
    Slice outputs = transfer.plant.c.copy();
    scaleCols(outputs, units);
    Slice states = x.copy();
    scaleRows(
        states,
        IntStream.range(0, units.length).mapToDouble(i -> balancing.scale[i] / units[i]).toArray());
    double[] sizes = columnSizes(states);
    Slice floor = Slice.zeros(outputs.rows(), given.m());
    for (int i = 0; i < floor.rows(); i++) {
      rowsOf(floor, i, 1).fill(Tolerances.NEGLIGIBLE * norm(rowsOf(outputs, i, 1)));
    }
    scaleCols(floor, sizes);
    return floor;
  }

  private static double relativeChange(Slice before, Slice after, Slice floor) {
    ComplexSlice value = complex(after);
    ComplexSlice change = complex(minus(after, before));
    double largest = 0;
    for (int j = 0; j < floor.cols(); j++) {
      for (int i = 0; i < floor.rows(); i++) {
        double size = value.get(i, j).abs() + floor.get(i, j) + Double.MIN_NORMAL;
        largest = Math.max(largest, change.get(i, j).abs() / size);
      }
    }
    return largest;
  }

  /** Returns a power of two near the size of each complex column, for both of its parts. */
  private static double[] columnSizes(Slice x) {
    int m = x.cols() / 2;
    return IntStream.range(0, 2 * m)
        .mapToDouble(j -> powerOfTwo(complex(x).cols(j % m, 1).norm()))
        .toArray();
  }

  private static Slice divided(Slice real, double[] sizes) {
    Slice both = beside(real, Slice.zeros(real.rows(), real.cols()));
    scaleCols(both, reciprocals(sizes));
    return both;
  }

  private static ComplexSlice complex(Slice both) {
    int m = both.cols() / 2;
    return new ComplexSlice(colsOf(both, 0, m), colsOf(both, m, m));
  }

  private Extended forScaledStates(Slice matrix) {
    Slice copy = matrix.copy();
    scaleCols(copy, balancing.scale);
    return Extended.splitOnce(copy);
  }
}
