package dev.poleshift.analysis;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.toMatrix;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.sampling.Exponential;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.stream.IntStream;

/**
 * Step responses and initial-state responses at equally spaced times. They are exact at those
 * times, apart from rounding errors. Setting up costs O(n³) time, and each sample O(n²). A response
 * that overflows throws {@link NoSolutionException}.
 */
public final class TimeResponse {
  private final SystemMatrices plant;

  /** The discrete matrices [Ad Bd], which advance the state by one interval. */
  private final Slice transition;

  private final double interval;
  private final int intervals;

  private TimeResponse(StateSpace given, double duration, int requestedIntervals) {
    plant = SystemMatrices.read(given);
    if (given.isDiscrete()) {
      double samples = Math.ceil(duration / given.sampleTime() * (1 - 4 * EPS));
      long stride = (long) Math.ceil(samples / requestedIntervals);
      interval = (double) stride * given.sampleTime();
      intervals = (int) Math.min(requestedIntervals, Math.ceil(samples / (double) stride));
      int m = given.inputs();
      transition =
          rowsOf(
              power(
                  stacked(
                      beside(plant.a(), plant.b()),
                      beside(Slice.zeros(m, given.states()), identity(m))),
                  stride),
              0,
              given.states());
    } else {
      interval = duration / requestedIntervals;
      intervals = requestedIntervals;
      transition = Exponential.zeroOrderHold(plant.a(), plant.b(), interval);
    }
  }

  /**
   * Prepares responses over a duration in seconds. A discrete plant may get fewer intervals, since
   * each is a whole number of samples.
   */
  public static TimeResponse of(StateSpace plant, double duration, int intervals) {
    if (intervals < 1 || intervals == Integer.MAX_VALUE) {
      throw Inputs.invalid("intervals", "is " + intervals + " but must be a positive count");
    }
    return new TimeResponse(plant, Inputs.positive("duration", duration), intervals);
  }

  /** Returns the times in seconds, starting at 0. */
  public double[] times() {
    return IntStream.rangeClosed(0, intervals).mapToDouble(k -> k * interval).toArray();
  }

  /**
   * Returns the outputs after a unit step in one input, counted from 0: a row for each time and a
   * column for each output.
   */
  public Matrix step(int input) {
    if (input < 0 || input >= plant.b().cols()) {
      throw Inputs.invalid(
          "input", "is " + input + " but the plant has " + Text.count(plant.b().cols(), "input"));
    }
    Slice state = Slice.zeros(transition.cols(), 1);
    state.set(transition.rows() + input, 0, 1);
    return simulate(state);
  }

  /**
   * Returns the outputs from an initial state with zero input, in the layout of {@link #step}. The
   * state may be a row or a column.
   */
  public Matrix initial(Matrix x0) {
    return simulate(
        stacked(Inputs.readVector("x0", x0, transition.rows()), Slice.zeros(plant.b().cols(), 1)));
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Time response", plant.a().rows(), plant.b().cols(), plant.c().rows())
        .line(
            "times",
            "0 to "
                + Text.number(intervals * interval)
                + " s in steps of "
                + Text.number(interval)
                + " s")
        .toString();
  }

  private Matrix simulate(Slice stateAndInput) {
    Slice outputs = Slice.zeros(plant.c().rows(), intervals + 1);
    Slice outputMap = beside(plant.c(), plant.d());
    for (int k = 0; k <= intervals; k++) {
      Failures.stopIfInterrupted();
      Blas.dgemm(Op.N, Op.N, 1, outputMap, stateAndInput, 0, colsOf(outputs, k, 1));
      rowsOf(stateAndInput, 0, transition.rows()).copyFrom(Dense.times(transition, stateAndInput));
    }
    return toMatrix(transposed(Failures.requireInRange(outputs)));
  }

  private static Slice power(Slice base, long exponent) {
    if (exponent <= 1) {
      return base;
    }
    Slice half = power(Failures.requireInRange(Dense.times(base, base)), exponent / 2);
    return exponent % 2 == 0 ? half : Dense.times(half, base);
  }
}
