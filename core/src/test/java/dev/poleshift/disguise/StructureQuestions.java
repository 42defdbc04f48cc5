package dev.poleshift.disguise;

import static dev.poleshift.disguise.Direct.response;
import static dev.poleshift.disguise.Judge.ANALYSIS;
import static dev.poleshift.disguise.Judge.hasRoots;
import static dev.poleshift.disguise.Judge.near;
import static dev.poleshift.disguise.Judge.same;
import static dev.poleshift.testing.Fixtures.mul;

import dev.poleshift.StateSpace;
import dev.poleshift.analysis.Controllability;
import dev.poleshift.analysis.Mode;
import dev.poleshift.analysis.Observability;
import dev.poleshift.analysis.Realization;
import dev.poleshift.analysis.Zeros;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.commons.numbers.complex.Complex;

/** Questions about poles, zeros, controllability, observability and minimal realizations. */
final class StructureQuestions extends Questions {
  StructureQuestions(Trial trial) {
    super(trial);
  }

  @Override
  void ask() {
    trial.ask("StateSpace.poles", () -> hasRoots(disguise.plainPoles(plant.poles()), plain.open));
    trial.ask(
        "Mode.allOf",
        () ->
            hasRoots(
                disguise.plainPoles(Mode.allOf(plant).stream().map(Mode::pole).toList()),
                plain.open));
    trial.ask("Realization.minimal", this::minimal);
    if (!keepsStructure()) {
      return;
    }
    trial.ask(
        "Controllability",
        () -> {
          Controllability found = Controllability.of(plant);
          hidden(
              found.order(),
              found.uncontrollableModes(),
              found.isStabilizable(),
              plain.uncontrollable);
        });
    trial.ask(
        "Observability",
        () -> {
          Observability found = Observability.of(plant);
          hidden(
              found.order(), found.unobservableModes(), found.isDetectable(), plain.unobservable);
        });
    Optional<Polynomial> exact = plain.zeros();
    zeros("Zeros.invariant", Zeros::invariant, exact);
    zeros(
        "Zeros.transmission",
        Zeros::transmission,
        exact.map(all -> all.over(plain.open.over(plain.minimal))));
  }

  private void hidden(int order, List<Complex> modes, boolean stable, Polynomial want) {
    same(order, plain.n - want.degree());
    hasRoots(disguise.plainPoles(modes), want);
    same(stable, want.decays(0, plain.discrete));
  }

  private void minimal() {
    StateSpace found = Realization.minimal(plant);
    if (keepsStructure()) {
      same(found.states(), plain.minimal.degree());
    }
    double slow = 1 / disguise.speed;
    StateSpace slowed =
        StateSpace.of(mul(slow, found.a()), mul(slow, found.b()), found.c(), found.d())
            .withSampleTime(plain.system.sampleTime());
    near(response(slowed, 1.3), response(plain.system, 1.3), ANALYSIS);
  }

  private void zeros(
      String name, Function<StateSpace, List<Complex>> solver, Optional<Polynomial> exact) {
    trial.ask(
        name,
        () ->
            hasRoots(
                disguise.plainPoles(solver.apply(plant)),
                exact.orElseGet(() -> Polynomial.withRoots(solver.apply(plain.system)))));
  }
}
