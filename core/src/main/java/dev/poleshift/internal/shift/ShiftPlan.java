package dev.poleshift.internal.shift;

import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.request.PoleRequest;
import dev.poleshift.internal.schur.ComputedPoles;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.shift.model.ShiftFailures;
import dev.poleshift.internal.shift.model.ShiftOptions;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.internal.structure.ZeroCluster;
import dev.poleshift.internal.sweep.Moves;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * A problem in Schur form with a target for each pole, which is what every method takes. Reusable.
 */
final class ShiftPlan {

  final ShiftProblem problem;
  final ShiftOptions options;
  final Planner planner;

  private final SchurPlant plant;
  private final boolean[] mirrored;
  private final ZeroCluster zeros;
  private PoleRequest request = planner -> {};

  private boolean oneStep;

  ShiftPlan(ShiftProblem problem, ShiftOptions options) {
    this.problem = problem;
    this.options = options;
    plant = new SchurPlant(problem.plant.n(), problem.plant.domain);
    planner = new Planner(plant, true);
    mirrored = new boolean[problem.plant.n()];
    zeros = new ZeroCluster(problem.plant.n());
  }

  /** Plans a new request. */
  void start(PoleRequest newRequest) {
    request = newRequest;
    renew();
  }

  /** Plans the request again on a new Schur form, since a sweep overwrites the old one. */
  void renew() {
    Failures.stopIfInterrupted();
    options.progress.report("Schur form", 0);
    plant.factor(
        problem.a,
        problem.b,
        options.skipWeak ? SchurPlant.Scaling.WITHIN_GROUPS : SchurPlant.Scaling.BALANCED,
        request.frequency(planner.domain));
    Moves moves = planner.moves;
    moves.reset();
    planner.zeroedTarget = 0;
    request.plan(planner);
    Arrays.fill(mirrored, false);
    for (int i = 0; i < states(); i++) {

      if (!moves.moves(i)) {
        mirrorIfUnstable(i);
      }
    }
    oneStep =
        states() == 2
            && request.namesAll(planner)
            && moves.count() > 0
            && (planner.domain == Domain.CONTINUOUS || !hasDelay());
    if (oneStep) {
      moves.joinAll();
    }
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

  int[] movingPoles() {
    return IntStream.range(0, states()).filter(planner.moves::moves).toArray();
  }

  /** Returns the labels of the copies of each of some poles. */
  List<int[]> copiesOfEach(int[] poles) {
    return Arrays.stream(poles).mapToObj(pole -> ComputedPoles.copies(plant, pole)).toList();
  }

  /**
   * Returns all labels but those of the simple poles among some. The copies of a multiple pole
   * cannot be told apart.
   */
  int[] polesExceptSimple(List<int[]> excluded) {
    return IntStream.range(0, states())
        .filter(i -> excluded.stream().noneMatch(copies -> copies.length == 1 && copies[0] == i))
        .toArray();
  }

  /** Tells whether a discrete plant has a pole at zero, which no LQ step can move. */
  boolean hasDelay() {
    return planner.domain == Domain.DISCRETE
        && zeros.count(plant.poles, Math.min(1, plant.frequencyScale())) > 0;
  }

  private void mirrorIfUnstable(int pole) {
    if (ComputedPoles.isOnBoundary(plant, pole)) {
      throw ShiftFailures.onBoundary(plant.poles.get(pole), planner.domain);
    }
    if (planner.domain.margin(plant.poles, pole) < 0) {
      Complex image = planner.domain.mirroredIfUnstable(plant.poles.get(pole));
      planner.moves.move(pole, image.real(), image.imag());
      mirrored[pole] = true;
    }
  }
}
