package dev.poleshift.internal.shift;

import dev.poleshift.NoSolutionException;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.request.PoleRequest;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.schur.SchurPlant.Scaling;
import dev.poleshift.internal.shift.joint.JointSolve;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.ShiftFailures;
import dev.poleshift.internal.shift.model.ShiftMethod;
import dev.poleshift.internal.shift.model.ShiftOptions;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.internal.shift.model.ShiftSolution;
import dev.poleshift.internal.shift.model.Step;
import dev.poleshift.internal.shift.sequence.LqRule;
import dev.poleshift.internal.shift.sequence.StepFailure;
import dev.poleshift.internal.shift.sequence.StepSearch;
import dev.poleshift.internal.structure.PbhTest;
import dev.poleshift.internal.sweep.Moves;
import dev.poleshift.internal.sweep.Sweep;
import dev.poleshift.internal.verify.DesignCheck;
import dev.poleshift.internal.verify.PoleCheck;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/** Plans a request, sweeps, checks, and tries again where another plan may do better. Reusable. */
public final class ShiftSolver {
  private static final int MAX_ATTEMPTS = 24;

  /** Past this growth the poles are recomputed even if the caller turned that off. */
  private static final double SUSPICIOUS_GROWTH = 3e4;

  /** With a determinant below this fraction of its squared norm, a 2x2 matrix is singular. */
  private static final double SINGULAR = 16 * Dense.EPS;

  private static final double SCHUR_SHARE = 0.5;
  private static final double SWEEP_SHARE = 0.2;
  static final double SEARCH_STARTS = SCHUR_SHARE + SWEEP_SHARE;

  final Planner planner;
  final LqRule rule;
  public Design design;

  /** Whether the design has the nearest poles instead of the targets. */
  boolean fellShort;

  /** A factor of the Q from which the joint solve starts, or null. */
  public @Nullable Slice start;

  private final Design swept;
  private ShiftMethod method = ShiftMethod.SWEEP;

  /** Null where the steps are those in the rule's log. */
  private @Nullable List<Step> steps;

  final DesignCheck check;

  /** Unstable poles that the request left out. */
  final boolean[] mirrored;

  private final ShiftProblem problem;
  private final ShiftOptions options;
  private final SchurPlant plant;
  private final Sweep sweep;
  private final DoubleConsumer sweepProgress;
  private Scaling units = Scaling.BALANCED;
  private boolean oneStep;

  public ShiftSolver(ShiftProblem problem, ShiftOptions options) {
    this.problem = problem;
    this.options = options;
    int n = problem.plant.n();
    int m = problem.plant.m();
    plant = new SchurPlant(n);
    planner = new Planner(plant, problem.plant.domain, true);
    rule = new LqRule(planner, problem, options);
    sweep = new Sweep(n, m, plant.pool);
    swept = new Design(n, m);
    design = swept;
    check = new DesignCheck(n, m, plant.pool);
    mirrored = new boolean[n];
    sweepProgress =
        done -> options.progress.report("shifting poles", SCHUR_SHARE + SWEEP_SHARE * done);
  }

  /** Leaves a checked answer in {@link #design}, or refuses. */
  public void solve(PoleRequest request) {
    try {
      sweepOrSearch(request);
    } catch (NoSolutionException refusal) {
      if (refusal.reason() != NoSolutionException.Reason.UNCONTROLLABLE
          || !byReachedPart(request)) {
        throw refusal;
      }
    }
    options.progress.report("done", 1);
  }

  private void sweepOrSearch(PoleRequest request) {
    Arrays.fill(planner.uncontrollable, false);
    units = options.skipWeak ? Scaling.BALANCED_BY_A : Scaling.BALANCED;
    oneStep = planner.poles.size() == 2;
    fellShort = false;
    for (int attempt = 1; ; attempt++) {
      plan(request);
      String fault;
      try {
        runSweep(LqRule.IfUnreachable.REFUSE);
        fault = checkSweep();
      } catch (StepFailure failure) {
        if (failure.outOfRegion && !isUncontrollable(sweep.lastBlock().lastLabel)) {
          search(request);
          break;
        }
        fault = "the gain would grow past all precision";
      }
      if (fault == null) {
        polish(request);
        break;
      }
      changePlanOrRefuse(fault, attempt < MAX_ATTEMPTS);
    }
  }

  private boolean byReachedPart(PoleRequest request) {
    if (mirrored.length > JointSolve.MAX_POLES || options.skipWeak) {
      return false;
    }
    Arrays.fill(planner.uncontrollable, false);
    plan(request);
    Optional<Design> found =
        ReachedPart.design(problem, planner.moves.targets.toList(), plant.frequencyScale())
            .filter(candidate -> judge(candidate, options.tolerance) == null);
    found.ifPresent(candidate -> adopt(candidate, ShiftMethod.JOINT, List.of()));
    return found.isPresent();
  }

  private void search(PoleRequest request) {
    int column = sweep.lastBlock().column;
    List<Complex> from = rule.log.values(plant.poles, column);
    new TargetSearch(this, problem, options, request)
        .run(
            ShiftFailures.obstacle(
                from, rule.log.values(planner.moves.targets, column), planner.domain),
            from.get(0));
  }

  /**
   * The sweep's Q has a low rank, and with several inputs another may give less sensitive poles.
   */
  private void polish(PoleRequest request) {
    double error = design.poleError;
    if (error > PoleCheck.WARNING_LEVEL
        && request instanceof AllTargets
        && mirrored.length <= StepSearch.MAX_POLES
        && !options.skipWeak
        && options.objective == null) {
      List<Step> first = rule.log.steps(planner.moves);
      if (!new TargetSearch(this, problem, options, request).improve(error)) {
        adopt(swept, ShiftMethod.SWEEP, first);
        judge(swept, options.tolerance);
      }
    }
  }

  public boolean wasJoint() {
    return method == ShiftMethod.JOINT;
  }

  boolean isOneStep() {
    return oneStep;
  }

  void adopt(Design found, ShiftMethod way, List<Step> taken) {
    design = found;
    method = way;
    steps = taken;
  }

  /** Checks a design with its poles. Returns what is wrong with it, or null. */
  @Nullable String judge(Design candidate, double tolerance) {
    return check.fault(problem, candidate, planner, true, tolerance);
  }

  /** Sweeps the planned moves into {@link #design}, unchecked; false if a step fails. */
  boolean sweep(LqRule.IfUnreachable beyond) {
    try {
      runSweep(beyond);
      return true;
    } catch (StepFailure failure) {
      return false;
    }
  }

  /** Marks a pole that no input reaches, so that the next plan keeps it. */
  void pin(int pole) {
    if (!planner.domain.isClearlyStable(plant.poles, pole, plant.norm())) {
      throw ShiftFailures.uncontrollable(plant.poles.get(pole), false);
    }
    planner.uncontrollable[pole] = !oneStep;
    planner.uncontrollable[plant.poles.conjugate(pole)] = !oneStep;
    oneStep = false;
  }

  void plan(PoleRequest request) {
    Failures.stopIfInterrupted();
    options.progress.report("Schur form", 0);
    plant.factor(problem.a, problem.b, units);
    Moves moves = planner.moves;
    moves.reset();
    planner.zeroedTarget = 0;
    request.plan(planner);
    Arrays.fill(mirrored, false);
    for (int i = 0; i < mirrored.length; i++) {
      if (planner.uncontrollable[i] && moves.moves(i) && !options.skipWeak) {
        throw ShiftFailures.uncontrollable(plant.poles.get(i), true);
      }
      if (!moves.moves(i)) {
        mirrorIfUnstable(i);
      }
    }
    oneStep &=
        plant.poles.size() == 2
            && request.namesAll(planner)
            && moves.count() > 0
            && (planner.domain == Domain.CONTINUOUS
                || plant.poles.modulus(0) * plant.poles.modulus(1)
                    > SINGULAR * plant.norm() * plant.norm());
    if (oneStep) {
      moves.joinAll();
    }
  }

  private void mirrorIfUnstable(int pole) {
    if (planner.domain.onBoundary(plant.poles, pole, plant.norm())) {
      throw ShiftFailures.onBoundary(plant.poles.get(pole), planner.domain);
    }
    if (planner.domain.margin(plant.poles, pole) < 0) {
      Complex image = planner.domain.mirroredIfUnstable(plant.poles.get(pole));
      planner.moves.send(pole, image.real(), image.imag());
      mirrored[pole] = true;
    }
  }

  private void runSweep(LqRule.IfUnreachable beyond) {
    rule.reset();
    rule.ifUnreachable = beyond;
    design = swept;
    method = ShiftMethod.SWEEP;
    steps = null;
    options.progress.report("shifting poles", SCHUR_SHARE);
    sweep.run(plant, planner.moves, rule, sweepProgress);
    boolean large = plant.poles.size() > Sweep.WINDOW;
    if (large) {
      plant.release();
    }
    rule.log.assemble(design, sweep.directions(), sweep.gains());
    if (large) {
      sweep.release();
    }
    problem.restore(design);
  }

  private @Nullable String checkSweep() {
    Failures.stopIfInterrupted();
    options.progress.report("checking", SEARCH_STARTS);
    return check.fault(
        problem, design, planner, options.checkPoles || isSuspicious(), options.tolerance);
  }

  /** A gain or a coupling far larger than the poles brings rounding errors to match. */
  private boolean isSuspicious() {
    double poleSize = Math.max(plant.poleScale(), planner.moves.targets.radius());
    return rule.log.largestGrowth() > SUSPICIOUS_GROWTH
        || plant.frequencyScale() > SUSPICIOUS_GROWTH * poleSize;
  }

  private void changePlanOrRefuse(String fault, boolean mayRetry) {
    int hardest = rule.log.hardest();
    if (hardest < 0) {
      throw Failures.illConditioned(
          "the plant's own poles are too ill conditioned for double precision: " + fault);
    }
    for (int pole : new int[] {rule.log.lastLabel(hardest), rule.log.firstLabel(hardest)}) {
      if (isUncontrollable(pole)) {
        boolean stable = planner.domain.isClearlyStable(plant.poles, pole, plant.norm());
        if (!stable || !mayRetry || planner.uncontrollable[pole]) {
          throw ShiftFailures.uncontrollable(plant.poles.get(pole), stable);
        }
        // Another copy of the pole, or another pairing, may meet the request without it.
        pin(pole);
        return;
      }
    }
    if (plant.balancing.isTrivial() || !mayRetry) {
      throw ShiftFailures.illConditioned(
          fault,
          planner.moves.count(),
          problem.plant.m(),
          plant.poles.get(rule.log.firstLabel(hardest)),
          rule.log.controllability(hardest));
    }
    units =
        Scaling.AS_GIVEN; // Errors that are small in balanced units may be large in the caller's.
    Arrays.fill(planner.uncontrollable, false);
  }

  boolean isUncontrollable(int pole) {
    return PbhTest.isUncontrollable(problem.a, problem.b, plant.poles.get(pole));
  }

  public ShiftSolution result() {
    Moves moves = planner.moves;
    List<String> warnings = new ArrayList<>();
    List<Complex> unnamed =
        IntStream.range(0, mirrored.length)
            .filter(i -> mirrored[i])
            .mapToObj(plant.poles::get)
            .toList();
    if (!unnamed.isEmpty()) {
      warnings.add(
          "unstable poles without a target went to their mirror images: " + Text.modes(unnamed));
    }
    List<Complex> skipped =
        method == ShiftMethod.SWEEP && options.skipWeak ? rule.log.skipped(moves) : List.of();
    if (!skipped.isEmpty()) {
      warnings.add(
          "the inputs reach "
              + Text.count(skipped.size(), "stable pole")
              + " too weakly, so they stay: "
              + Text.modes(skipped));
    }
    if (planner.zeroedTarget > PoleCheck.WARNING_LEVEL) {
      warnings.add(
          "targets of up to "
              + Text.magnitude(planner.zeroedTarget)
              + " in size were taken for rounded copies of the plant's poles at zero, which stay");
    }
    if (!design.q.isSemidefinite()) {
      warnings.add("Q is indefinite, so the loop may lack the margins of an LQ regulator");
    }
    if (fellShort) {
      warnings.add(
          "the targets were not reached; these are the nearest poles that were, off by up to "
              + Text.magnitude(design.poleError)
              + " of their size");
    } else if (design.poleError > PoleCheck.WARNING_LEVEL) {
      warnings.add(PoleCheck.warning(design.poleError));
    }
    if (!Double.isNaN(design.poleError)) {
      warnings.addAll(check.poles.clusterWarnings(planner.domain));
    }
    IntFunction<Complex> outcome =
        Double.isNaN(design.poleError) ? moves.targets::get : check.poles::achievedFor;
    List<Complex> poles = IntStream.range(0, mirrored.length).mapToObj(outcome).toList();
    List<Complex> moved =
        IntStream.range(0, mirrored.length).filter(moves::moves).mapToObj(outcome).toList();
    return new ShiftSolution(
        design,
        problem.r,
        new ShiftSolution.Poles(
            plant.poles.sorted(), Spectrum.sorted(poles), Spectrum.sorted(moved), skipped),
        method,
        steps == null ? rule.log.steps(moves) : steps,
        !fellShort,
        warnings);
  }
}
