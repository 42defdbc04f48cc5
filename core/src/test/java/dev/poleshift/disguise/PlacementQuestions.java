package dev.poleshift.disguise;

import static dev.poleshift.disguise.Direct.build;
import static dev.poleshift.disguise.Judge.DESIGN;
import static dev.poleshift.disguise.Judge.decays;
import static dev.poleshift.disguise.Judge.loop;
import static dev.poleshift.disguise.Judge.near;
import static dev.poleshift.disguise.Judge.places;
import static dev.poleshift.disguise.Judge.require;
import static dev.poleshift.testing.Fixtures.frobenius;
import static dev.poleshift.testing.Fixtures.inv;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.z;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.place.Eigenstructure;
import dev.poleshift.place.EigenstructureResult;
import dev.poleshift.place.Placement;
import dev.poleshift.place.PlacementResult;
import dev.poleshift.place.Stabilization;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.apache.commons.numbers.complex.Complex;

/** Questions about pole placement, eigenstructure assignment and stabilization. */
final class PlacementQuestions extends Questions {
  PlacementQuestions(Trial trial) {
    super(trial);
  }

  @Override
  void ask() {
    if (!plain.isControllable() && keepsStructure()) {
      List<Complex> all = disguise.poles(plain.targets(plain.n));
      trial.askInVain(
          "Placement, uncontrollable", () -> Placement.of(plant).place(all), Reason.UNCONTROLLABLE);
      trial.askInVain(
          "Eigenstructure, uncontrollable",
          () -> Eigenstructure.of(plant).poles(all).byStateFeedback(),
          Reason.UNCONTROLLABLE);
      if (plain.isUnstable(plain.uncontrollable)) {
        trial.askInVain(
            "Stabilization, not stabilizable",
            () -> Stabilization.of(plant).solve(),
            Reason.UNCONTROLLABLE);
      }
    }
    if (plain.moderateGain().isPresent()) {
      askForPoles();
      askForEigenstructure();
      trial.ask("Stabilization", () -> stabilizes(Stabilization.of(plant)));
      if (keepsStructure() || plain.isStable(plain.open)) {
        trial.ask(
            "Stabilization.onlyUnstable",
            () -> stabilizes(Stabilization.of(plant).onlyUnstable(true)));
      }
    }
  }

  private void askForPoles() {
    int order = plain.n - plain.uncontrollable.degree();
    List<Complex> targets = plain.withUncontrollable(plain.targets(order));
    List<Complex> given = disguise.poles(targets);
    for (Placement.Method method : Placement.Method.values()) {
      if (plain.m == 1
          || Set.of(Placement.Method.AUTOMATIC, Placement.Method.ROBUST, Placement.Method.SCHUR)
              .contains(method)) {
        trial.ask(
            "Placement " + method,
            () -> placed(Placement.of(plant).method(method).place(given), targets));
      }
    }
    trial.ask(
        "Placement.ofEstimator",
        () -> placed(Placement.ofEstimator(plant.dual()).place(given), targets));
    List<Complex> repeated =
        plain.withUncontrollable(Collections.nCopies(order, z(plain.discrete ? 0 : -2.5, 0)));
    trial.ask(
        "Placement, repeated target",
        () -> placed(Placement.of(plant).place(disguise.poles(repeated)), repeated));
    Move.of(plain)
        .ifPresent(
            move ->
                trial.ask(
                    "Placement.move",
                    () ->
                        placed(
                            Placement.of(plant)
                                .move(disguise.poles(move.from()), disguise.poles(move.to())),
                            move.after())));
  }

  private void placed(PlacementResult found, List<Complex> targets) {
    trial.warned(found.warnings());
    places(plain.system, disguise.plainGain(found.k()), targets);
  }

  private void askForEigenstructure() {
    List<Complex> targets = plain.targets(plain.n - plain.uncontrollable.degree());
    trial.ask(
        "Eigenstructure.poles",
        () -> {
          Matrix k =
              gainOf(Eigenstructure.of(plant).poles(disguise.poles(targets)).byStateFeedback());
          places(plain.system, disguise.plainGain(k), plain.withUncontrollable(targets));
        });
    double pole = plain.targets(1).get(0).real();
    if (plain.open.roots().stream().anyMatch(other -> Move.isNear(other, z(pole, 0)))) {
      return;
    }
    Matrix resolvent = inv(sum(mul(pole, Matrix.identity(plain.n)), -1, plain.a));
    Matrix vector = mul(resolvent, plain.b, build(plain.m, 1, (i, j) -> Math.sqrt(i + 1.0)));
    trial.ask(
        "Eigenstructure.mode",
        () -> {
          double[] given = mul(disguise.inverseUnits, vector).toColumnMajor();
          Matrix k =
              gainOf(Eigenstructure.of(plant).mode(pole * disguise.speed, given).byStateFeedback());
          near(
              mul(plain.system.closedBy(disguise.plainGain(k)).a(), vector),
              mul(pole, vector),
              DESIGN);
        });
    if (!plain.hasFeedthrough() && frobenius(mul(plain.c, vector)) > 0.01) {
      trial.ask(
          "Eigenstructure.byOutputFeedback",
          () -> {
            Matrix k =
                gainOf(
                    Eigenstructure.of(plant).poles(disguise.poles(reals(pole))).byOutputFeedback());
            List<Complex> poles = loop(plain.system, mul(k, plain.c)).roots();
            require(
                poles.stream().anyMatch(p -> p.subtract(pole).abs() <= DESIGN),
                "K = %s gives %s, without %s",
                k,
                poles,
                pole);
          });
    }
  }

  private Matrix gainOf(EigenstructureResult found) {
    trial.warned(found.warnings());
    return found.k();
  }

  private void stabilizes(Stabilization problem) {
    decays(plain.system, disguise.plainGain(problem.solve().k()), 0);
  }
}
