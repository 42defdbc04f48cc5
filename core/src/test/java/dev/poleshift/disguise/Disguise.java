package dev.poleshift.disguise;

import static dev.poleshift.disguise.Direct.build;
import static dev.poleshift.testing.Fixtures.eig;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.square;
import static dev.poleshift.testing.Fixtures.sum;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/**
 * A plain plant (A, B, C) as (ρLAT, ρLB, CT) with E = LT, for a diagonal T of units and a rate ρ.
 * Without a full E, L is T⁻¹. In discrete time the rate changes only the sample time.
 */
final class Disguise {
  final StateSpace plant;

  /** The same disguise with L = T⁻¹, for the entry points that take no E. */
  final StateSpace withoutE;

  final Matrix units;
  final Matrix inverseUnits;
  final Matrix left;
  final double rate;

  /** The factor on A, B and the poles: the rate in continuous time, and 1 in discrete time. */
  final double speed;

  Disguise(StateSpace plain, Form form, RandomGenerator random) {
    int n = plain.states();
    double[] t =
        random.ints(n, -form.decades, form.decades + 1).mapToDouble(k -> Math.pow(10, k)).toArray();
    units = Matrix.diagonal(t);
    inverseUnits = Matrix.diagonal(Arrays.stream(t).map(x -> 1 / x).toArray());
    rate = form.time ? Math.pow(10, random.nextInt(-6, 7)) : 1;
    speed = plain.isDiscrete() ? 1 : rate;
    double error = form.rounding ? Math.pow(10, -random.nextInt(16, 35)) : 0;
    Matrix a =
        build(
            n,
            n,
            (i, j) ->
                plain.a().get(i, j) == 0 && random.nextInt(n * n) < 3
                    ? 0 + error * random.nextDouble(-1, 1)
                    : plain.a().get(i, j));
    withoutE = transformed(plain, a, inverseUnits);
    left = form.fullE ? wellConditioned(n, random) : inverseUnits;
    plant = form.fullE ? transformed(plain, a, left).withE(mul(left, units)) : withoutE;
  }

  private StateSpace transformed(StateSpace plain, Matrix a, Matrix l) {
    return StateSpace.of(
            mul(speed, mul(l, a, units)),
            mul(speed, mul(l, plain.b())),
            mul(plain.c(), units),
            plain.d())
        .withSampleTime(plain.sampleTime() / rate);
  }

  private static Matrix wellConditioned(int n, RandomGenerator random) {
    return Stream.generate(() -> build(n, n, (i, j) -> Family.integer(random, 1)))
        .limit(1000)
        .filter(
            l -> {
              List<Complex> squares = eig(square(l));
              return 2500 * squares.get(n - 1).real() > squares.get(0).real();
            })
        .findFirst()
        .orElseThrow();
  }

  Matrix weight(Matrix plain) {
    Matrix q = mul(units, plain, units);
    return mul(0.5, sum(q, 1, q.transpose()));
  }

  Matrix gain(Matrix plain) {
    return mul(plain, units);
  }

  List<Complex> poles(List<Complex> plain) {
    return plain.stream().map(pole -> pole.multiply(speed)).toList();
  }

  Matrix plainWeight(Matrix q) {
    return mul(inverseUnits, q, inverseUnits);
  }

  Matrix plainGain(Matrix k) {
    return mul(k, inverseUnits);
  }

  Matrix plainRiccati(Matrix s) {
    return mul(speed, mul(left.transpose(), s, left));
  }

  List<Complex> plainPoles(List<Complex> poles) {
    return poles.stream().map(pole -> pole.divide(speed)).toList();
  }
}
