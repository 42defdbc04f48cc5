package dev.poleshift.disguise;

import static dev.poleshift.disguise.Direct.lyapunov;
import static dev.poleshift.disguise.Direct.sylvester;
import static dev.poleshift.disguise.Judge.ANALYSIS;
import static dev.poleshift.disguise.Judge.near;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.square;
import static dev.poleshift.testing.Fixtures.sum;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.equations.LinearResult;
import dev.poleshift.equations.Lyapunov;
import dev.poleshift.equations.Sylvester;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.numbers.complex.Complex;

/** Questions about Lyapunov and Sylvester equations. */
final class EquationQuestions extends Questions {
  EquationQuestions(Trial trial) {
    super(trial);
  }

  @Override
  void ask() {
    Matrix a = disguise.withoutE.a();
    Matrix b = disguise.withoutE.b();
    boolean discrete = plain.discrete;
    Supplier<LinearResult> factor =
        () -> discrete ? Lyapunov.discreteFactor(a, b) : Lyapunov.continuousFactor(a, b);
    if (plain.isStable(plain.open)) {
      trial.ask(
          "Lyapunov factor",
          () ->
              near(
                  mul(1 / disguise.speed, square(mul(disguise.units, factor.get().matrix()))),
                  lyapunov(plain.a, square(plain.b), discrete),
                  ANALYSIS));
    } else if (plain.isUnstable(plain.open)) {
      trial.askInVain("Lyapunov factor, unstable", factor::get, Reason.UNSTABLE);
    }

    Matrix unsymmetric = disguise.plainWeight(plain.q);
    Matrix q = mul(disguise.speed / 2, sum(unsymmetric, 1, unsymmetric.transpose()));
    Matrix c = mul(disguise.speed, mul(disguise.inverseUnits, plain.q, disguise.units));
    Supplier<LinearResult> symmetric =
        () -> discrete ? Lyapunov.discrete(a, q) : Lyapunov.continuous(a, q);
    Supplier<LinearResult> general =
        () -> discrete ? Sylvester.discrete(a, a, c) : Sylvester.continuous(a, a, c);
    if (separation() > 0.1) {
      trial.ask(
          "Lyapunov",
          () ->
              near(
                  disguise.weight(symmetric.get().matrix()),
                  lyapunov(plain.a, plain.q, discrete),
                  ANALYSIS));
      trial.ask(
          "Sylvester",
          () ->
              near(
                  mul(disguise.units, general.get().matrix(), disguise.inverseUnits),
                  sylvester(plain.a, plain.a, plain.q, discrete),
                  ANALYSIS));
    } else if (separation() == 0 && keepsStructure()) {
      trial.askInVain("Lyapunov, singular", symmetric::get, Reason.SINGULAR);
      trial.askInVain("Sylvester, singular", general::get, Reason.SINGULAR);
    }
  }

  /** Returns the least modulus of an eigenvalue of the equations' operator. */
  private double separation() {
    List<Complex> poles = plain.open.roots();
    return poles.stream()
        .flatMap(
            x -> poles.stream().map(y -> plain.discrete ? x.multiply(y).subtract(1) : x.add(y)))
        .mapToDouble(Complex::abs)
        .min()
        .orElseThrow();
  }
}
