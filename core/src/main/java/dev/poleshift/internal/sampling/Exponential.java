package dev.poleshift.internal.sampling;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.oneNorm;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Balancing;
import dev.poleshift.lapack.Slice;

/**
 * The matrix exponential, by scaling and squaring a Padé approximant (Higham 2005; Al-Mohy and
 * Higham 2009).
 */
public final class Exponential {
  private static final int DEGREE = 13;

  /** Up to this size the approximant's backward error is below rounding. */
  private static final double PADE_REACH = 4.25;

  /** Powers that shrink through cancellation may spare no more squarings than this. */
  private static final int MAX_SPARED = 8;

  /** The result must commute with A to this fraction of their norms. */
  private static final double COMMUTATOR_LIMIT = 1e-8;

  private Exponential() {}

  public static Slice of(Slice matrix) {
    Slice a = Failures.requireInRange(matrix).copy();
    Balancing balancing = Balancing.of(a, Slice.zeros(a.rows(), 0));
    int squarings = halvings(oneNorm(a) / PADE_REACH);
    Slice small = scaled(Math.scalb(1.0, -squarings), a);
    Slice square = times(small, small);
    Slice fourth = times(square, square);
    // Far from normal, powers grow more slowly than the norm says, and each squaring costs digits.
    double growth =
        Math.max(
            Math.pow(oneNorm(fourth), 1 / 4.0), Math.pow(oneNorm(times(fourth, square)), 1 / 6.0));
    squarings =
        Math.max(squarings - MAX_SPARED, halvings(Math.scalb(growth, squarings) / PADE_REACH));
    Slice result = pade(scaled(Math.scalb(1.0, -squarings), a));
    for (int i = 0; i < squarings; i++) {
      Failures.stopIfInterrupted();
      result = Failures.requireInRange(times(result, result));
    }
    a.scale(1 / powerOfTwo(a.maxAbs()));
    if (!(norm(minus(times(a, result), times(result, a)))
        <= COMMUTATOR_LIMIT * norm(a) * norm(result) + Double.MIN_NORMAL)) {
      throw Failures.illConditioned(
          "the matrix exponential is too ill conditioned for double precision; take a shorter"
              + " time");
    }
    scaleRows(result, balancing.scale);
    scaleCols(result, balancing.inverse);
    return Failures.requireInRange(result);
  }

  /** Returns how often a size must be halved to fall below 1. */
  public static int halvings(double size) {
    return Math.max(0, Math.getExponent(size) + 1);
  }

  /**
   * Returns [A B; 0 0], whose exponential holds the input constant. B is divided by {@code unit}.
   */
  public static Slice holding(Slice a, Slice b, double unit) {
    return stacked(beside(a, scaled(1 / unit, b)), Slice.zeros(b.cols(), a.cols() + b.cols()));
  }

  /** Returns [Ad Bd], the plant sampled behind a zero-order hold. */
  public static Slice zeroOrderHold(Slice a, Slice b, double period) {
    double unit = powerOfTwo(oneNorm(b) * period);
    Slice sampled = rowsOf(of(scaled(period, holding(a, b, unit))), 0, a.rows()).copy();
    colsOf(sampled, a.cols(), b.cols()).scale(unit);
    return Failures.requireInRange(sampled);
  }

  private static Slice pade(Slice a) {
    double[] coefficients = new double[DEGREE + 1];
    coefficients[0] = 1;
    for (int k = 1; k <= DEGREE; k++) {
      coefficients[k] = coefficients[k - 1] * (DEGREE - k + 1) / (k * (2.0 * DEGREE - k + 1));
    }
    Slice square = times(a, a);
    Slice power = identity(a.rows());
    Slice even = power.copy();
    Slice odd = scaled(coefficients[1], power);
    for (int k = 2; k < DEGREE; k += 2) {
      power = k == 2 ? square : times(power, square);
      addTo(even, coefficients[k], power);
      addTo(odd, coefficients[k + 1], power);
    }
    odd = times(a, odd);
    return shifted(Lu.solve(minus(even, odd), scaled(2, odd)), 1);
  }
}
