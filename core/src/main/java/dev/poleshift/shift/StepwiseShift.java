package dev.poleshift.shift;

import static dev.poleshift.internal.dense.Dense.toMatrix;

import dev.poleshift.InvalidInputException;
import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.internal.dense.MatrixPool;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.request.NamedMoves;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.request.PoleNames;
import dev.poleshift.internal.request.PoleRequest;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.ShiftFailures;
import dev.poleshift.internal.shift.model.ShiftMethod;
import dev.poleshift.internal.shift.model.ShiftOptions;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.internal.shift.model.ShiftSolution;
import dev.poleshift.internal.shift.sequence.LqRule;
import dev.poleshift.internal.shift.sequence.StepFailure;
import dev.poleshift.internal.shift.sequence.Stepper;
import dev.poleshift.internal.shift.step.StepRegion;
import dev.poleshift.internal.sweep.Moves;
import dev.poleshift.internal.verify.DesignCheck;
import dev.poleshift.internal.verify.PoleCheck;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/**
 * An interactive design, made step by step (Cigler and Kučera 2009): look at the poles and their
 * regions, shift one, read Q and K, undo. It takes one Schur form at the start; a step then costs
 * O(n²). One thread may use it at a time.
 *
 * <pre>{@code
 * StepwiseShift design = PoleShift.of(plant).stepwise();
 * Complex slowest = design.poles().get(0);
 * design.move(List.of(slowest), design.region(slowest).nearest(List.of(wish)));
 * }</pre>
 */
public final class StepwiseShift {
  private final ShiftProblem problem;
  private final ShiftOptions options;
  private final Planner planner;
  private final Stepper stepper;
  private final List<Complex> start;
  private final List<PoleRequest> history = new ArrayList<>();

  StepwiseShift(ShiftProblem problem, ShiftOptions options) {
    this.problem = problem;
    this.options = options.withoutSkipping();
    planner = new Planner(SchurPlant.of(problem.a, problem.b), problem.plant.domain, true);
    start = planner.poles.toList();
    planner.moves.reset();
    stepper = new Stepper(problem, planner, this.options);
  }

  /** Returns the present closed-loop poles, by falling real part. They need not be stable yet. */
  public List<Complex> poles() {
    return planner.poles.sorted();
  }

  /**
   * Returns the region of the real pole or the pair that a value names.
   *
   * @throws InvalidInputException if the value is near no pole, or equally near two
   * @throws NoSolutionException if the pole is uncontrollable
   */
  public ReachableRegion region(Complex pole) {
    int label = names().select(pole);
    return new ReachableRegion(region(label, planner.poles.conjugate(label)));
  }

  /** Returns the region of two real poles that move together, as they must to become a pair. */
  public ReachableRegion region(double first, double second) {
    PoleNames names = names();
    int one = names.select(Complex.ofCartesian(first, 0));
    int other = names.select(Complex.ofCartesian(second, 0));
    if (planner.poles.im[one] != 0 || planner.poles.im[other] != 0) {
      throw Inputs.invalid("pole", "must name a real pole both times");
    }
    return new ReachableRegion(region(one, other));
  }

  /**
   * Moves poles, named as in {@link PoleShift#move}. No other pole moves, not even an unstable one.
   * If it throws, the design is as it was.
   *
   * @throws NoSolutionException if a target is outside its pole's region, or the pole is
   *     uncontrollable
   */
  public StepwiseShift move(List<Complex> from, List<Complex> to) {
    PoleRequest request = new NamedMoves(from, to);
    try {
      apply(request);
    } catch (RuntimeException failure) {
      replay();
      throw failure;
    }
    history.add(request);
    return this;
  }

  /** Takes back the last move, by replaying those before it; false if there is none. */
  public boolean undo() {
    if (history.isEmpty()) {
      return false;
    }
    history.remove(history.size() - 1);
    replay();
    return true;
  }

  /**
   * Returns the weight so far. Until the closed loop is stable, it belongs to a Riccati solution
   * that does not stabilize.
   */
  public Matrix q() {
    return toMatrix(checked(newCheck(), false).q.formed());
  }

  /**
   * Returns the gain so far, for u = −Kx. Like {@link #q}, it is checked against the Riccati
   * equation.
   */
  public Matrix k() {
    return toMatrix(checked(newCheck(), false).k);
  }

  /**
   * Returns the finished design, with its poles recomputed unless {@link PoleShift#checkPoles}
   * turned that off.
   *
   * @throws NoSolutionException if a pole is still not stable, or the design fails its check
   */
  public ShiftResult result() {
    planner.domain.requireStable("the closed loop", planner.poles, planner.plant.norm());
    DesignCheck check = newCheck();
    Design design = checked(check, options.checkPoles);
    List<String> warnings = new ArrayList<>();
    if (design.poleError > Tolerances.ACCURATE) {
      warnings.add(PoleCheck.warningMessage(design.poleError));
    }
    if (options.checkPoles) {
      warnings.addAll(check.poles.clusterWarnings(planner.domain));
    }
    List<Complex> poles = options.checkPoles ? check.poles.achieved.sorted() : poles();
    List<Complex> moved = new ArrayList<>(poles());
    start.forEach(moved::remove);
    return new ShiftResult(
        new ShiftSolution(
            design,
            problem.r,
            new ShiftSolution.Poles(Spectrum.sorted(start), poles, List.copyOf(moved), List.of()),
            ShiftMethod.STEPWISE,
            stepper.steps(),
            true,
            warnings));
  }

  private DesignCheck newCheck() {
    return new DesignCheck(start.size(), problem.plant.m(), new MatrixPool());
  }

  private Design checked(DesignCheck check, boolean poles) {
    Design design = stepper.design();
    String fault = check.fault(problem, design, planner, poles, options.tolerance);
    if (fault != null) {
      throw Failures.illConditioned(
          "these steps are too ill conditioned for double precision: "
              + fault
              + "; take back the last moves with undo()");
    }
    return design;
  }

  private PoleNames names() {
    return new PoleNames(
        "pole", planner.poles, planner.uncontrollable, planner.plant.frequencyScale());
  }

  private StepRegion region(int first, int last) {
    StepRegion region = stepper.rule.region(stepper.inspect(first, last));
    if (region == null) {
      throw uncontrollable(first);
    }
    return region;
  }

  private NoSolutionException uncontrollable(int pole) {
    return ShiftFailures.uncontrollable(
        planner.poles.get(pole), planner.domain.margin(planner.poles, pole) > 0);
  }

  private void apply(PoleRequest request) {
    Moves moves = planner.moves;
    request.plan(planner);
    stepper.rule.ifUnreachable =
        options.indefinite
            ? LqRule.IfUnreachable.INDEFINITE
            : options.acceptNearest ? LqRule.IfUnreachable.NEAREST : LqRule.IfUnreachable.REFUSE;
    for (int i = 0; i < start.size(); i++) {
      if (moves.moves(i) && moves.partner(i) >= i) {
        StepRegion region = region(i, moves.partner(i));
        try {
          stepper.step(i, moves.partner(i));
        } catch (StepFailure failure) {
          if (!failure.outOfRegion) {
            throw uncontrollable(i);
          }
          List<Complex> targets = stepper.rule.log.values(moves.targets, 0);
          throw ShiftFailures.outOfRegion(
              ShiftFailures.unreachableStep(region.poles(), targets, planner.domain),
              region.poles().get(0),
              region.nearest(targets));
        }
      }
    }
    stepper.adoptTargets();
  }

  private void replay() {
    for (int i = 0; i < start.size(); i++) {
      planner.poles.set(i, start.get(i).real(), start.get(i).imag());
    }
    planner.moves.reset();
    stepper.restart();
    history.forEach(this::apply);
  }
}
