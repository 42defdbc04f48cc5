package dev.poleshift.internal.place;

import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.timesT;

import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Polynomials;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.PreparedPlant;
import dev.poleshift.internal.structure.Companion;
import dev.poleshift.lapack.Hessenberg;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Pole placement formulas for a controllable plant whose B has rank one. BK is then unique. */
public final class SingleInputFormulas {
  private SingleInputFormulas() {}

  public static Slice gain(PlacementMethod method, PreparedPlant plant, Spectrum targets) {
    Slice a = plant.scaled.a();
    Slice inputs = plant.scaled.b();
    Slice inputDirection = colsOf(Svd.thin(inputs).v, 0, 1);
    Slice b = times(inputs, inputDirection);
    return plant.unscaleGain(
        times(
            inputDirection,
            method == PlacementMethod.HESSENBERG
                ? hessenberg(a, b, targets)
                : method == PlacementMethod.ACKERMANN
                    ? ackermann(a, b, targets)
                    : bassGura(a, b, targets)));
  }

  /**
   * In Hessenberg form the controllability matrix is triangular, so Ackermann's formula needs no
   * inverse (Datta 1987).
   */
  private static Slice hessenberg(Slice a, Slice b, Spectrum targets) {
    int n = a.rows();

    Slice h = stacked(Slice.zeros(1, n + 1), beside(b, a));
    Slice u = Slice.zeros(n + 1, n + 1);
    Hessenberg.dgehrd(h, u, new Workspace());
    double[] divisors = IntStream.range(0, n).mapToDouble(i -> h.get(n - i, n - i - 1)).toArray();
    return timesT(
        timesPolynomial(rowsOf(identity(n), n - 1, 1), h.part(1, 1, n, n), targets, divisors),
        u.part(1, 1, n, n));
  }

  private static Slice ackermann(Slice a, Slice b, Spectrum targets) {
    int n = a.rows();
    Slice controllabilityMatrix =
        beside(Stream.iterate(b, column -> times(a, column)).limit(n).toArray(Slice[]::new));
    return timesPolynomial(
        Lu.of(controllabilityMatrix).solvedFromRight(rowsOf(identity(n), n - 1, 1)),
        a,
        targets,
        DoubleStream.generate(() -> 1).limit(n).toArray());
  }

  private static Slice bassGura(Slice a, Slice b, Spectrum targets) {
    Slice desiredPolynomial = Slice.of(Polynomials.withRoots(targets.toList()), 0, 1, a.rows(), 1);
    Slice openLoopPolynomial =
        Slice.of(Polynomials.withRoots(Spectrum.of(a).toList()), 0, 1, a.rows(), 1);
    return times(
        minus(desiredPolynomial, openLoopPolynomial),
        Companion.coordinates(new Plant(a, b, null, Domain.CONTINUOUS), 1));
  }

  /** Multiplies a row by each (A − target·I)/divisor. */
  private static Slice timesPolynomial(Slice first, Slice a, Spectrum targets, double[] divisors) {
    Slice row = first;
    for (int i = 0; i < targets.size(); i = targets.conjugate(i) + 1) {
      Slice next = timesShifted(row, a, targets.re[i], divisors[i]);
      row =
          targets.im[i] == 0
              ? next
              : plus(
                  timesShifted(next, a, targets.re[i], divisors[i + 1]),
                  scaled(targets.im[i] / divisors[i] * (targets.im[i] / divisors[i + 1]), row));
    }
    return row;
  }

  private static Slice timesShifted(Slice row, Slice a, double shift, double divisor) {
    return scaled(1 / divisor, minus(times(row, a), scaled(shift, row)));
  }
}
