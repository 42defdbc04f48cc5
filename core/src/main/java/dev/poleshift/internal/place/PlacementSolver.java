package dev.poleshift.internal.place;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.timesT;

import dev.poleshift.NoSolutionException;
import dev.poleshift.Progress;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.optim.Assignment;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.request.PoleRequest;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.structure.Staircase;
import dev.poleshift.internal.sweep.Sweep;
import dev.poleshift.internal.verify.ClosedLoop;
import dev.poleshift.internal.verify.PoleCheck;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/** Plans a request, sets uncontrollable modes aside, tries the methods in turn, and checks. */
public final class PlacementSolver {
  /** Up to this order a request for all poles gets the slower methods first. */
  private static final int SMALL = 100;

  /** Up to this order they are tried where the sweep's poles are inexact. */
  private static final int MODERATE = 400;

  /** After a step with this much gain, even poles that check out may be an accident of rounding. */
  private static final double SUSPICIOUS_GROWTH = 1e8;

  /** A mode that cannot move takes a target this close, as when it was copied from a table. */
  private static final double SAME_MODE = 1e-3;

  private static final double SAME_TARGET = 1e-9;
  private static final double SWEEP_STARTS = 0.4;
  private static final double CHECK_STARTS = 0.7;

  /** A checked gain, with its closed loop. */
  public record Solution(
      Slice k, ClosedLoop loop, List<Complex> startingPoles, PlacementMethod method) {}

  private final Slice a;
  private final Slice b;
  private final PoleRequest request;
  private final double tolerance;
  private final Progress progress;
  private final Planner planner;
  private @Nullable Solution best;
  private String fault = "";

  public PlacementSolver(Plant plant, PoleRequest request, double tolerance, Progress progress) {
    a = plant.solveE(Op.N, plant.a);
    b = plant.solveE(Op.N, plant.b);
    this.request = request;
    this.tolerance = tolerance;
    this.progress = progress;
    progress.report("Schur form", 0);
    planner = plan(a, b, plant.domain, request);
  }

  public Solution solve(PlacementMethod asked) {
    int n = a.rows();
    boolean automatic = asked == PlacementMethod.AUTOMATIC;
    boolean sweepFirst =
        asked == PlacementMethod.SCHUR
            || n == 0
            || (automatic && (n > SMALL || !request.namesAll(planner)));
    if (sweepFirst) {
      LeastGainRule rule = new LeastGainRule(planner);
      Slice k = sweep(planner, rule);
      if (rule.largestGrowth <= SUSPICIOUS_GROWTH) {
        offer(k, PlacementMethod.SCHUR);
      }
    }
    if (!isAccurate()) {
      solveControllablePart(asked);
    }
    if (best == null) {
      throw Failures.illConditioned(
          "placing "
              + Text.count(planner.moves.count(), "pole")
              + " with "
              + Text.count(b.cols(), "input")
              + " is too ill conditioned for double precision: "
              + fault
              + ". Move fewer poles or move them less far, or add inputs"
              + (automatic ? "" : ", or let the method be chosen"));
    }
    progress.report("done", 1);
    return best;
  }

  private static Planner plan(Slice a, Slice b, Domain domain, PoleRequest request) {
    // Moves that an LQ step could make keep the eigenvectors far better conditioned than the
    // shortest ones.
    boolean leftwards =
        domain == Domain.CONTINUOUS
            && request instanceof AllTargets all
            && domain.isStable(all.targets);
    Planner planner = new Planner(SchurPlant.of(a, b), domain, leftwards);
    planner.moves.reset();
    request.plan(planner);
    return planner;
  }

  private Slice sweep(Planner planned, LeastGainRule rule) {
    Sweep sweep = new Sweep(planned.poles.size(), b.cols(), planned.plant.pool);
    sweep.run(
        planned.plant,
        planned.moves,
        rule,
        done ->
            progress.report("placing poles", SWEEP_STARTS + (CHECK_STARTS - SWEEP_STARTS) * done));
    planned.plant.release();
    return timesT(sweep.gains(), sweep.directions());
  }

  private void solveControllablePart(PlacementMethod asked) {
    Staircase form = Staircase.of(a, b);
    List<Complex> targets = withoutHidden(form.uncontrollableModes());
    boolean whole = targets.size() == a.rows();
    Slice partA = whole ? a : form.controllableA();
    Slice partB = whole ? b : form.controllableB();
    AllTargets wanted = AllTargets.of("p", targets, targets.size());
    for (PlacementMethod method :
        methods(asked, targets, form.steps.isEmpty() ? 0 : form.steps.get(0))) {
      if (!isAccurate()) {
        try {
          Slice k =
              targets.isEmpty() ? Slice.zeros(b.cols(), 0) : gain(method, partA, partB, wanted);
          offer(whole ? k : form.liftGain(k), method);
        } catch (NoSolutionException breakdown) {
          fault = String.valueOf(breakdown.getMessage());
        }
      }
    }
  }

  private Slice gain(PlacementMethod method, Slice partA, Slice partB, AllTargets wanted) {
    progress.report("placing poles", SWEEP_STARTS);
    return switch (method) {
      case ROBUST -> AssignableEigenvectors.robustGain(partA, partB, wanted.targets);
      case HESSENBERG, ACKERMANN, BASS_GURA ->
          SingleInputFormulas.gain(method, partA, partB, wanted.targets);
      case SCHUR, AUTOMATIC -> {
        Planner part = plan(partA, partB, planner.domain, wanted);
        yield sweep(part, new LeastGainRule(part));
      }
    };
  }

  private List<PlacementMethod> methods(PlacementMethod asked, List<Complex> targets, int rank) {
    long copies =
        targets.stream()
            .mapToLong(
                z ->
                    targets.stream()
                        .filter(other -> other.subtract(z).abs() <= SAME_TARGET * z.abs())
                        .count())
            .max()
            .orElse(0);
    if (asked == PlacementMethod.ROBUST && copies > rank) {
      throw Inputs.invalid(
          "method",
          "ROBUST cannot repeat a pole "
              + copies
              + " times where B has the rank "
              + rank
              + "; SCHUR can");
    }
    if (asked != PlacementMethod.AUTOMATIC
        && asked != PlacementMethod.ROBUST
        && asked != PlacementMethod.SCHUR
        && rank > 1) {
      throw Inputs.invalid("method", asked + " is for one input, but B has the rank " + rank);
    }
    if (asked != PlacementMethod.AUTOMATIC) {
      return List.of(asked);
    }
    return targets.size() > MODERATE || (rank > 1 && copies > rank)
        ? List.of(PlacementMethod.SCHUR)
        : List.of(
            rank > 1 ? PlacementMethod.ROBUST : PlacementMethod.HESSENBERG, PlacementMethod.SCHUR);
  }

  /**
   * Returns the targets that are left when each mode that cannot move has taken its own, or
   * refuses.
   */
  private List<Complex> withoutHidden(Spectrum hidden) {
    Spectrum targets = planner.moves.targets;
    int[] match =
        new Assignment(targets.size())
            .solve(
                hidden.size(), targets.size(), (i, j) -> Math.sqrt(hidden.distance(i, targets, j)));
    boolean[] taken = new boolean[targets.size()];
    for (int i = 0; i < hidden.size(); i++) {
      taken[match[i]] = true;
      if (hidden.distance(i, targets, match[i])
          > SAME_MODE * hidden.modulus(i) + Math.sqrt(EPS) * planner.plant.frequencyScale()) {
        throw Failures.uncontrollable(hidden.get(i), "keep it among the targets, or add an input");
      }
    }
    List<Complex> left =
        IntStream.range(0, taken.length).filter(j -> !taken[j]).mapToObj(targets::get).toList();
    // Rounding may show a double real pole as a pair, of which one copy is now gone.
    return left.stream()
        .map(z -> left.contains(z.conj()) ? z : Complex.ofCartesian(z.real(), 0))
        .toList();
  }

  private boolean isAccurate() {
    return best != null && best.loop.error <= PoleCheck.WARNING_LEVEL;
  }

  private void offer(Slice k, PlacementMethod method) {
    progress.report("checking", CHECK_STARTS);
    Slice matrix = minus(a, times(b, k));
    if (!Double.isFinite(matrix.maxAbs())) {
      fault = "the gain would grow past all precision";
      return;
    }
    ClosedLoop loop =
        new ClosedLoop(
            matrix,
            planner.domain,
            planner.moves.targets,
            (check, copy) -> check.measure(copy, a, planner.moves, planner.plant.poleScale()));
    String complaint = loop.fault(tolerance);
    if (complaint != null) {
      fault = complaint;
    } else if (best == null || loop.error < best.loop.error) {
      best = new Solution(k, loop, planner.poles.sorted(), method);
    }
  }
}
