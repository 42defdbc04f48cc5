package dev.poleshift.internal.shift;

import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.request.PoleRequest;
import dev.poleshift.internal.shift.joint.JointSolve;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.KalmanInequality;
import dev.poleshift.internal.shift.model.ShiftFailures;
import dev.poleshift.internal.shift.model.ShiftMethod;
import dev.poleshift.internal.shift.model.ShiftOptions;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.internal.shift.model.Step;
import dev.poleshift.internal.shift.sequence.LqRule;
import dev.poleshift.internal.shift.sequence.StepSearch;
import dev.poleshift.internal.structure.PbhTest;
import dev.poleshift.internal.sweep.Sweep;
import dev.poleshift.internal.verify.PoleCheck;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * What follows when the sweep cannot meet a request: a proof that nothing can, other sequences, the
 * joint solve, an indefinite Q if that is allowed, and at last the nearest poles.
 */
final class TargetSearch {

  /**
   * The joint solve's nearest poles replace the sweep's if they miss by less than this fraction of
   * it.
   */
  private static final double CLEARLY_NEARER = 0.9;

  private final ShiftSolver solver;
  private final ShiftProblem problem;
  private final ShiftOptions options;
  private final Planner planner;
  private final PoleRequest request;
  private double[] reach = new double[0];
  private @Nullable Design best;
  private @Nullable String fault;

  TargetSearch(
      ShiftSolver solver, ShiftProblem problem, ShiftOptions options, PoleRequest request) {
    this.solver = solver;
    this.problem = problem;
    this.options = options;
    this.request = request;
    planner = solver.planner;
  }

  /**
   * Leaves a checked design in the solver, or refuses. {@code obstacle} describes the step that
   * failed.
   */
  void run(String obstacle, Complex mode) {
    boolean decided = solver.isOneStep();
    replan();
    // With a singular A, the poles of a discrete loop do not fix the size of its return difference.
    boolean delayed =
        planner.domain == Domain.DISCRETE
            && Lu.of(problem.a).reciprocalCondition() <= KalmanInequality.ZERO;
    String proof =
        delayed
            ? null
            : new KalmanInequality(
                    planner.domain, moving(planner.poles), moving(planner.moves.targets))
                .violation(problem.sampleTime);
    if (proof == null && decided) {
      proof = "a plant of two states has no other way";
    }
    options.progress.report("searching", ShiftSolver.SEARCH_STARTS);
    if (proof == null && ((solver.start == null && bySequence()) || jointly(false))) {
      return;
    }
    if (options.indefinite && fault == null && byIndefiniteWeight()) {
      return;
    }
    if (fault != null) {
      throw Failures.illConditioned(
          "a Q for these targets exists, but is too ill conditioned for double precision: "
              + fault
              + ". Move fewer poles or move them less far, or add inputs");
    }
    List<Complex> nearest = nearest(decided);
    if (!options.acceptNearest || nearest.isEmpty()) {
      throw ShiftFailures.outOfReach(
          proof, obstacle, mode, nearest, problem.hasInitialWeight(), options.indefinite);
    }
  }

  /**
   * Offers the joint solve's designs in place of one that rounding has spoiled; true if one is
   * better than that.
   */
  boolean improve(double poleError) {
    replan();
    return jointly(false) && solver.design.poleError < poleError;
  }

  /** Plans on a fresh Schur form, with the poles that no input reaches kept in place. */
  private void replan() {
    solver.plan(request);
    if (planner.poles.size() > Sweep.WINDOW) {
      return;
    }
    reach = PbhTest.measures(planner.plant, i -> true);
    boolean changed = false;
    for (int i = 0; i < reach.length; i++) {
      if (reach[i] <= PbhTest.UNCONTROLLABLE
          && copies(i).allMatch(j -> planner.moves.moves(j) && !planner.uncontrollable[j])
          && planner.poles.im[i] >= 0
          && solver.isUncontrollable(i)) {
        solver.pin(i);
        changed = true;
      }
    }
    if (changed) {
      solver.plan(request);
    }
  }

  private IntStream copies(int pole) {
    return IntStream.range(0, reach.length)
        .filter(
            j ->
                planner.poles.distance(pole, planner.poles, j)
                    <= PbhTest.CLUSTER * planner.plant.frequencyScale());
  }

  private List<Complex> moving(Spectrum values) {
    return Arrays.stream(movingLabels()).mapToObj(values::get).toList();
  }

  private int[] movingLabels() {
    return IntStream.range(0, planner.poles.size()).filter(planner.moves::moves).toArray();
  }

  private boolean bySequence() {
    if (!StepSearch.suits(planner.moves)) {
      return false;
    }
    StepSearch search = new StepSearch(problem, planner, options.withoutSkipping());
    if (!search.run()) {
      return false;
    }
    offer(search.stepper.design(), ShiftMethod.SEARCH, search.stepper.steps());
    return isAccurate();
  }

  /**
   * Tries the poles that move, then all that can: a Q that returns a pole to its place has more
   * freedom.
   */
  private boolean jointly(boolean indefinite) {
    int[] all =
        IntStream.range(0, reach.length)
            .filter(
                i ->
                    planner.moves.moves(i)
                        || !(reach[i] <= PbhTest.UNCONTROLLABLE)
                        || copies(i).count() > 1)
            .toArray();
    int[] moving = movingLabels();
    for (int[] labels : all.length > moving.length ? List.of(moving, all) : List.of(moving)) {
      if (labels.length > 0 && labels.length <= JointSolve.MAX_POLES && !isAccurate()) {
        Iterator<Design> designs =
            new JointSolve(problem, planner, labels).solutions(indefinite, solver.start).iterator();
        while (!isAccurate() && designs.hasNext()) {
          offer(designs.next(), ShiftMethod.JOINT, List.of());
        }
      }
    }
    if (best != null) {
      solver.judge(best, options.tolerance);
    }
    return best != null;
  }

  private boolean isAccurate() {
    return best != null && best.poleError <= PoleCheck.WARNING_LEVEL;
  }

  private void offer(Design design, ShiftMethod method, List<Step> steps) {
    String complaint = solver.judge(design, options.tolerance);
    if (complaint != null) {
      fault = complaint;
    } else if (best == null || design.poleError < best.poleError) {
      best = design;
      solver.adopt(design, method, steps);
    }
  }

  private boolean byIndefiniteWeight() {
    if (solver.sweep(LqRule.IfUnreachable.INDEFINITE)
        && solver.judge(solver.design, options.tolerance) == null) {
      return true;
    }
    replan();
    return jointly(true);
  }

  /**
   * Leaves the nearest design that was found in the solver, and returns its poles; none if there is
   * no such design.
   */
  private List<Complex> nearest(boolean decided) {
    boolean namesAll = request.namesAll(planner);
    int[] moving = movingLabels();
    Design joint =
        decided || moving.length < 2 || moving.length > JointSolve.MAX_POLES
            ? null
            : new JointSolve(problem, planner, moving).nearest().orElse(null);
    double jointMiss = joint == null ? Double.POSITIVE_INFINITY : miss(joint);
    List<Complex> asked = planner.moves.targets.toList();
    boolean swept = solver.sweep(LqRule.IfUnreachable.NEAREST);
    if (swept) {
      solver.adopt(solver.design, ShiftMethod.SWEEP, solver.rule.log.steps(planner.moves));
    }
    List<Complex> reached = planner.moves.targets.toList();
    for (int i = 0; i < asked.size(); i++) {
      planner.moves.targets.set(i, asked.get(i).real(), asked.get(i).imag());
    }
    double sweptMiss = swept ? miss(solver.design) : Double.POSITIVE_INFINITY;
    if (joint != null && jointMiss < CLEARLY_NEARER * sweptMiss) {
      solver.adopt(joint, ShiftMethod.JOINT, List.of());
      solver.judge(joint, Double.POSITIVE_INFINITY);
      reached = IntStream.range(0, asked.size()).mapToObj(solver.check.poles::achievedFor).toList();
    } else if (Double.isInfinite(sweptMiss)) {
      return List.of();
    }
    solver.fellShort = true;
    return Spectrum.sorted(
        namesAll
            ? reached
            : Arrays.stream(moving)
                .filter(i -> !solver.mirrored[i])
                .mapToObj(reached::get)
                .toList());
  }

  private double miss(Design design) {
    return solver.judge(design, Double.POSITIVE_INFINITY) == null
        ? design.poleError
        : Double.POSITIVE_INFINITY;
  }
}
