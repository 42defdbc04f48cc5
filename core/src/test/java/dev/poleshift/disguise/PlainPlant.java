package dev.poleshift.disguise;

import static dev.poleshift.disguise.Direct.build;
import static dev.poleshift.testing.Fixtures.frobenius;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.square;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.z;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.lqr.Lqr;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/** A plant in its plain coordinates, with exact facts about it and the weights of its regulator. */
final class PlainPlant {
  /** A pole is clearly stable or unstable if it decays or grows faster than this. */
  static final double MARGIN = 0.05;

  final StateSpace system;
  final Matrix a;
  final Matrix b;
  final Matrix c;
  final int n;
  final int m;
  final boolean discrete;
  final Matrix q;
  final Matrix r;

  /** The polynomial of all poles. */
  final Polynomial open;

  final Polynomial uncontrollable;
  final Polynomial unobservable;

  /** The polynomial of the poles of a minimal realization. */
  final Polynomial minimal;

  PlainPlant(StateSpace system) {
    this.system = system;
    a = system.a();
    b = system.b();
    c = system.c();
    n = system.states();
    m = system.inputs();
    discrete = system.isDiscrete();
    q = sum(Matrix.identity(n), 0.25, square(c.transpose()));
    r = build(m, m, (i, j) -> i == j ? 1 + i : 0.5);
    Exact identity = Exact.of(Matrix.identity(n));
    Exact inputs = Exact.krylov(a, b);
    Exact outputs = Exact.krylov(a.transpose(), c.transpose()).transpose();
    open = Exact.of(a).polynomial();
    uncontrollable = open.over(Exact.part(identity, a, inputs));
    unobservable = open.over(Exact.part(outputs, a, identity));
    minimal = Exact.part(outputs, a, inputs);
  }

  boolean isControllable() {
    return uncontrollable.degree() == 0;
  }

  boolean hasFeedthrough() {
    return frobenius(system.d()) > 0;
  }

  boolean isStable(Polynomial poles) {
    return poles.decays(MARGIN, discrete);
  }

  boolean isUnstable(Polynomial poles) {
    return !poles.decays(-MARGIN, discrete);
  }

  /** Maps a pole of this plant to the s-plane. */
  Complex continuous(Complex pole) {
    return discrete ? pole.log() : pole;
  }

  /** Returns the library's optimal gain in the plain coordinates, checked by Kleinman's step. */
  Matrix gain(Matrix stateWeight, Matrix inputWeight) {
    Matrix k = Lqr.of(system, stateWeight).r(inputWeight).solve().k();
    Judge.optimal(system, stateWeight, inputWeight, k);
    return k;
  }

  /** Returns the optimal gain for Q and R, unless the plant is not or only barely stabilizable. */
  Optional<Matrix> moderateGain() {
    return isStable(uncontrollable)
        ? Optional.of(Lqr.of(system, q).r(r).solve().k()).filter(k -> frobenius(k) < 300)
        : Optional.empty();
  }

  /** Returns the poles under a gain, with the uncontrollable ones at their exact values. */
  List<Complex> polesUnder(Matrix k) {
    return withUncontrollable(Judge.loop(system, k).over(uncontrollable).roots());
  }

  List<Complex> withUncontrollable(List<Complex> poles) {
    return Stream.concat(poles.stream(), uncontrollable.roots().stream()).toList();
  }

  /**
   * Returns distinct stable targets that are no poles of the plant. From three on, two are a pair.
   */
  List<Complex> targets(int count) {
    List<Complex> targets = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      Complex s = count > 2 && k < 2 ? z(-1.7, k == 0 ? 1.1 : -1.1) : z(-1.3 - 0.81 * k, 0);
      targets.add(discrete ? s.multiply(0.4).exp() : s);
    }
    return targets;
  }

  /**
   * Returns the zero polynomial det[sI − A, −B; C, 0] of a square plant, which is the leading
   * coefficient of det(sI − A + tBC) in t. It is empty for any other plant, or if it vanishes.
   */
  Optional<Polynomial> zeros() {
    if (hasFeedthrough() || c.rows() != m) {
      return Optional.empty();
    }
    Polynomial difference = open;
    int binomial = 1;
    for (int t = 1; t <= m; t++) {
      binomial = -binomial * (m - t + 1) / t;
      difference = difference.plus(binomial, Judge.loop(system, mul(t, c)));
    }
    return Optional.of(difference.monic()).filter(zeros -> zeros.degree() >= 0);
  }
}
