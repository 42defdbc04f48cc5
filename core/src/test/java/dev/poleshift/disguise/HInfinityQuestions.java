package dev.poleshift.disguise;

import static dev.poleshift.disguise.Direct.above;
import static dev.poleshift.disguise.Direct.beside;
import static dev.poleshift.disguise.Direct.build;
import static dev.poleshift.disguise.Direct.gridPeak;
import static dev.poleshift.disguise.Judge.DESIGN;
import static dev.poleshift.disguise.Judge.decays;
import static dev.poleshift.disguise.Judge.near;
import static dev.poleshift.disguise.Judge.require;
import static dev.poleshift.testing.Fixtures.mul;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.hinf.HInfinity;
import dev.poleshift.hinf.HInfinityResult;

/** Questions about the least γ for z = (Cx, u), with noise at the inputs and at the outputs. */
final class HInfinityQuestions extends Questions {
  /** The search ends near the least γ, and may then back off until its closed loop verifies. */
  private static final double LEAST_GAMMA = 2e-3;

  HInfinityQuestions(Trial trial) {
    super(trial);
  }

  @Override
  void ask() {
    if (plain.discrete
        || plain.moderateGain().isEmpty()
        || new PlainPlant(plain.system.dual()).moderateGain().isEmpty()) {
      return;
    }
    int r = plain.c.rows();
    trial.ask(
        "HInfinity.outputFeedback",
        () -> {
          StateSpace reference = weighted(plain.system, r);
          HInfinityResult found = HInfinity.outputFeedback(weighted(plant, r), r, plain.m).solve();
          trial.warned(found.warnings());
          near(
              found.gamma(),
              HInfinity.outputFeedback(reference, r, plain.m).solve().gamma(),
              LEAST_GAMMA);
          stabilizes(found.controller());
        });
    trial.ask(
        "HInfinity.stateFeedback",
        () -> {
          HInfinityResult found = HInfinity.stateFeedback(weighted(plant, 0), plain.m).solve();
          trial.warned(found.warnings());
          near(
              found.gamma(),
              HInfinity.stateFeedback(weighted(plain.system, 0), plain.m).solve().gamma(),
              LEAST_GAMMA);
          Matrix k = disguise.plainGain(found.k());
          decays(plain.system, k, 0);
          double peak =
              gridPeak(StateSpace.of(plain.system.closedBy(k).a(), plain.b, above(plain.c, k)));
          require(
              peak <= found.gamma() * (1 + DESIGN),
              "γ is given as %s, but the gain rises to %s",
              found.gamma(),
              peak);
        });
  }

  /** Returns the plant from (w, noise, u) to (Cx, u, y), with none or all of the outputs in y. */
  private static StateSpace weighted(StateSpace system, int measured) {
    int n = system.states();
    int m = system.inputs();
    int r = system.outputs();
    Matrix b = beside(system.b(), Matrix.zeros(n, measured), system.b());
    Matrix c = above(system.c(), Matrix.zeros(m, n), build(measured, n, system.c()::get));
    Matrix d =
        build(
            c.rows(),
            b.cols(),
            (i, j) -> i >= r && j == (i < r + m ? m + measured : 0) + i - r ? 1 : 0);
    StateSpace ports = StateSpace.of(system.a(), b, c, d);
    return system.e().map(ports::withE).orElse(ports);
  }

  private void stabilizes(StateSpace controller) {
    double slow = 1 / disguise.rate;
    Matrix a =
        above(
            beside(plain.a, Matrix.zeros(plain.n, controller.states())),
            mul(slow, beside(mul(controller.b(), plain.c), controller.a())));
    Matrix b = above(plain.b, Matrix.zeros(controller.states(), plain.m));
    decays(StateSpace.of(a, b), mul(-1, beside(mul(controller.d(), plain.c), controller.c())), 0);
  }
}
