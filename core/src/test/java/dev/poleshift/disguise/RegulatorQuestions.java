package dev.poleshift.disguise;

import static dev.poleshift.disguise.Direct.build;
import static dev.poleshift.disguise.Judge.DESIGN;
import static dev.poleshift.disguise.Judge.hasRoots;
import static dev.poleshift.disguise.Judge.loop;
import static dev.poleshift.disguise.Judge.near;
import static dev.poleshift.disguise.Judge.optimal;
import static dev.poleshift.disguise.Judge.semidefinite;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.square;
import static dev.poleshift.testing.Fixtures.sum;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.equations.Riccati;
import dev.poleshift.equations.RiccatiResult;
import dev.poleshift.lqr.InverseLqr;
import dev.poleshift.lqr.Kalman;
import dev.poleshift.lqr.KalmanResult;
import dev.poleshift.lqr.Lqr;
import dev.poleshift.lqr.LqrResult;
import dev.poleshift.lqr.ReusableLqr;
import java.util.EnumSet;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.numbers.complex.Complex;

/** Questions about Riccati equations, regulators, Kalman filters and the inverse problem. */
final class RegulatorQuestions extends Questions {
  RegulatorQuestions(Trial trial) {
    super(trial);
  }

  @Override
  void ask() {
    Matrix q = disguise.weight(plain.q);
    if (plain.isUnstable(plain.uncontrollable) && keepsStructure()) {
      trial.askInVain(
          "Lqr, not stabilizable", () -> Lqr.of(plant, q).solve(), Reason.UNCONTROLLABLE);
      trial.askInVain(
          "Kalman, not detectable", () -> Kalman.of(plant.dual(), q).solve(), Reason.UNOBSERVABLE);
    }
    plain.moderateGain().ifPresent(k -> askOfStabilizablePlant(q, k));
  }

  private void askOfStabilizablePlant(Matrix q, Matrix k) {
    Supplier<Lqr> lqr = () -> Lqr.of(plant, q).r(plain.r);
    trial.ask("Lqr", () -> regulator(lqr.get().solve(), plain.q));
    trial.ask(
        "Lqr.startFrom",
        () -> regulator(lqr.get().startFrom(mul(1.1, lqr.get().solve().s())).solve(), plain.q));
    trial.ask("Lqr.n", this::crossWeight);
    if (plain.isStable(plain.unobservable) && !plain.hasFeedthrough()) {
      Matrix identity = Matrix.identity(plain.c.rows());
      trial.ask(
          "Lqr.ofOutputs",
          () ->
              regulator(
                  Lqr.ofOutputs(plant, identity).r(plain.r).solve(), square(plain.c.transpose())));
    }
    if (plain.uncontrollable.decays(0.25, plain.discrete)) {
      trial.ask(
          "Lqr.decay",
          () ->
              optimal(faster(0.2), plain.q, plain.r, gainOf(lqr.get().decay(0.2 * disguise.rate))));
    }
    if (!plain.discrete) {
      trial.ask(
          "Lqr.sampled",
          () -> {
            Matrix want = Lqr.of(plain.system, plain.q).r(plain.r).sampled(0.1).solve().k();
            near(gainOf(lqr.get().sampled(0.1 / disguise.rate)), want, DESIGN);
          });
    }
    trial.ask("ReusableLqr", () -> reusable(q));
    trial.ask(
        "Kalman",
        () -> {
          KalmanResult found = Kalman.of(plant.dual(), q).r(plain.r).solve();
          trial.warned(found.warnings());
          solution(found.l().transpose(), found.covariance(), found.poles(), plain.q);
        });
    for (Riccati.Method method : EnumSet.complementOf(EnumSet.of(Riccati.Method.WARM_START))) {
      trial.ask(
          "Riccati " + method,
          () -> {
            RiccatiResult found =
                Riccati.of(plant, q).r(plain.r).method(method).estimateError(true).solve();
            trial.warned(found.warnings());
            solution(found.k(), found.s(), found.poles(), plain.q);
          });
    }
    trial.ask(
        "InverseLqr",
        () -> {
          Matrix found =
              disguise.plainWeight(InverseLqr.of(plant, disguise.gain(k)).r(plain.r).solve().q());
          semidefinite(found);
          optimal(plain.system, found, plain.r, k);
        });
  }

  private Matrix gainOf(Lqr problem) {
    LqrResult found = problem.solve();
    trial.warned(found.warnings());
    return disguise.plainGain(found.k());
  }

  private void regulator(LqrResult found, Matrix q) {
    trial.warned(found.warnings());
    solution(found.k(), found.s(), found.poles(), q);
  }

  private void solution(Matrix k, Matrix s, List<Complex> poles, Matrix q) {
    Matrix gain = disguise.plainGain(k);
    near(disguise.plainRiccati(s), optimal(plain.system, q, plain.r, gain), DESIGN);
    hasRoots(disguise.plainPoles(poles), loop(plain.system, gain));
  }

  /** The cost xᵀQx + (u + Fx)ᵀR(u + Fx) has the cross weight FᵀR. */
  private void crossWeight() {
    Matrix f = build(plain.m, plain.n, (i, j) -> (i + j) % 3 / 4.0);
    Matrix cross = mul(f.transpose(), plain.r);
    Matrix q = disguise.weight(sum(plain.q, 1, mul(cross, f)));
    Matrix k = gainOf(Lqr.of(plant, q).r(plain.r).n(mul(disguise.units, cross)));
    optimal(plain.system.closedBy(f), plain.q, plain.r, sum(k, -1, f));
  }

  /** Returns the plant whose ordinary regulator gives this one a degree of stability. */
  private StateSpace faster(double decay) {
    return plain.discrete
        ? StateSpace.of(mul(Math.exp(decay), plain.a), mul(Math.exp(decay), plain.b))
            .withSampleTime(1)
        : StateSpace.of(sum(plain.a, decay, Matrix.identity(plain.n)), plain.b);
  }

  private void reusable(Matrix q) {
    ReusableLqr solver =
        plain.discrete
            ? ReusableLqr.discrete(plain.n, plain.m)
            : ReusableLqr.continuous(plain.n, plain.m);
    double[] a = disguise.withoutE.a().toColumnMajor();
    double[] b = disguise.withoutE.b().toColumnMajor();
    double[] k = new double[plain.m * plain.n];
    for (double factor : new double[] {1, 1.25}) {
      solver.solve(a, b, mul(factor, q).toColumnMajor(), plain.r.toColumnMajor(), k);
      optimal(
          plain.system,
          mul(factor, plain.q),
          plain.r,
          disguise.plainGain(Matrix.wrap(plain.m, plain.n, k)));
    }
  }
}
