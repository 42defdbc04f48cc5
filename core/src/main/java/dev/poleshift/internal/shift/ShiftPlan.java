package dev.poleshift.internal.shift;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.request.PoleRequest;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.shift.model.ShiftFailures;
import dev.poleshift.internal.shift.model.ShiftOptions;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.internal.structure.PbhTest;
import dev.poleshift.internal.sweep.Moves;
import dev.poleshift.internal.sweep.Sweep;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * A problem in Schur form with a target for each pole, which is what every method takes. Reusable.
 */
final class ShiftPlan {
  /** A 2x2 matrix is singular if its determinant is below this fraction of its squared norm. */
  private static final double SINGULAR = 16 * Dense.EPS;

  final ShiftProblem problem;
  final ShiftOptions options;
  final Planner planner;

  private final SchurPlant plant;
  private final boolean[] mirrored;
  private PoleRequest request = planner -> {};
  private SchurPlant.Scaling scaling = SchurPlant.Scaling.BALANCED;
  private boolean oneStep;

  ShiftPlan(ShiftProblem problem, ShiftOptions options) {
    this.problem = problem;
    this.options = options;
    plant = new SchurPlant(problem.plant.n());
    planner = new Planner(plant, problem.plant.domain, true);
    mirrored = new boolean[problem.plant.n()];
  }

  /** Plans a new request. */
  void start(PoleRequest newRequest) {
    request = newRequest;
    scaling = options.skipWeak ? SchurPlant.Scaling.BALANCED_BY_A : SchurPlant.Scaling.BALANCED;
    oneStep = states() == 2;
    forgetUncontrollable();
    renew();
  }

  /** Plans the request again on a new Schur form, since a sweep overwrites the old one. */
  void renew() {
    Failures.stopIfInterrupted();
    options.progress.report("Schur form", 0);
    plant.factor(problem.a, problem.b, scaling);
    Moves moves = planner.moves;
    moves.reset();
    planner.zeroedTarget = 0;
    request.plan(planner);
    Arrays.fill(mirrored, false);
    for (int i = 0; i < states(); i++) {
      if (planner.uncontrollable[i] && moves.moves(i) && !options.skipWeak) {
        throw ShiftFailures.uncontrollable(plant.poles.get(i), true);
      }
      if (!moves.moves(i)) {
        mirrorIfUnstable(i);
      }
    }
    oneStep &=
        states() == 2
            && request.namesAll(planner)
            && moves.count() > 0
            && (planner.domain == Domain.CONTINUOUS
                || plant.poles.modulus(0) * plant.poles.modulus(1)
                    > SINGULAR * plant.norm() * plant.norm());
    if (oneStep) {
      moves.joinAll();
    }
  }

  /**
   * As {@link #renew}, but on a small plant the uncontrollable poles stay if the request allows it.
   */
  void renewKeepingUncontrollable() {
    renew();
    if (states() > Sweep.WINDOW) {
      return;
    }
    double[] measures = PbhTest.measures(plant, i -> true);
    boolean changed = false;
    for (int i = 0; i < states(); i++) {
      if (measures[i] <= PbhTest.UNCONTROLLABLE
          && copies(i).allMatch(j -> planner.moves.moves(j) && !planner.uncontrollable[j])
          && planner.poles.im[i] >= 0
          && isUncontrollable(i)) {
        keepInPlace(i);
        changed = true;
      }
    }
    if (changed) {
      renew();
    }
  }

  /** Marks an uncontrollable pole, so that the next plan leaves it where it is. */
  void keepInPlace(int pole) {
    if (!isClearlyStable(pole)) {
      throw ShiftFailures.uncontrollable(plant.poles.get(pole), false);
    }
    planner.uncontrollable[pole] = !oneStep;
    planner.uncontrollable[plant.poles.conjugate(pole)] = !oneStep;
    oneStep = false;
  }

  void forgetUncontrollable() {
    Arrays.fill(planner.uncontrollable, false);
  }

  /** Makes the next plan use the caller's own scaling of the states. */
  void stopScaling() {
    scaling = SchurPlant.Scaling.AS_GIVEN;
    forgetUncontrollable();
  }

  int states() {
    return mirrored.length;
  }

  /** Tells whether one 2x2 step moves the whole plant. The test of that step is then exact. */
  boolean isOneStep() {
    return oneStep;
  }

  boolean namesAllPoles() {
    return request.namesAll(planner);
  }

  boolean listsAllTargets() {
    return request instanceof AllTargets;
  }

  /** Tells whether a pole is unstable, got no target, and so goes to its mirror image. */
  boolean isMirrored(int pole) {
    return mirrored[pole];
  }

  boolean isUncontrollable(int pole) {
    return PbhTest.isUncontrollable(problem.a, problem.b, plant.poles.get(pole));
  }

  boolean isClearlyStable(int pole) {
    return planner.domain.isClearlyStable(plant.poles, pole, plant.norm());
  }

  int[] movingPoles() {
    return IntStream.range(0, states()).filter(planner.moves::moves).toArray();
  }

  /**
   * Returns the poles that move or that feedback can move. Requires a Schur form that no sweep has
   * overwritten.
   */
  int[] movablePoles() {
    double[] measures = PbhTest.measures(plant, i -> true);
    return IntStream.range(0, states())
        .filter(
            i ->
                planner.moves.moves(i)
                    || !(measures[i] <= PbhTest.UNCONTROLLABLE)
                    || copies(i).count() > 1)
        .toArray();
  }

  private IntStream copies(int pole) {
    return IntStream.range(0, states())
        .filter(
            j ->
                plant.poles.distance(pole, plant.poles, j)
                    <= PbhTest.CLUSTER * plant.frequencyScale());
  }

  private void mirrorIfUnstable(int pole) {
    if (planner.domain.onBoundary(plant.poles, pole, plant.norm())) {
      throw ShiftFailures.onBoundary(plant.poles.get(pole), planner.domain);
    }
    if (planner.domain.margin(plant.poles, pole) < 0) {
      Complex image = planner.domain.mirroredIfUnstable(plant.poles.get(pole));
      planner.moves.move(pole, image.real(), image.imag());
      mirrored[pole] = true;
    }
  }
}
