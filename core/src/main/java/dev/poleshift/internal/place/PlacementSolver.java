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
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.request.PoleRequest;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.structure.Staircase;
import dev.poleshift.internal.sweep.Sweep;
import dev.poleshift.internal.verify.ClosedLoop;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Places poles by state feedback. It pairs poles with targets, separates the uncontrollable modes,
 * tries the methods in turn, and checks each gain.
 */
public final class PlacementSolver {
  /** Up to this order, a request for all poles tries the slower, more accurate methods first. */
  private static final int SMALL_ORDER = 100;

  /** Up to this order, those methods are tried if the Schur method is inaccurate. */
  private static final int MODERATE_ORDER = 400;

  /**
   * After a step with a larger relative gain, the poles may pass the check only by accident of
   * rounding.
   */
  private static final double MAX_TRUSTED_GROWTH = 1e8;

  /**
   * An uncontrollable mode matches a target within this relative distance. The tolerance is loose,
   * because the target may have been copied from a table with few digits.
   */
  private static final double SAME_MODE = 1e-3;

  private static final double SAME_TARGET = 1e-9;
  private static final double PROGRESS_AT_SWEEP = 0.4;
  private static final double PROGRESS_AT_CHECK = 0.7;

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
  private String lastFailure = "";

  public PlacementSolver(Plant plant, PoleRequest request, double tolerance, Progress progress) {
    a = plant.solveE(Op.N, plant.a);
    b = plant.solveE(Op.N, plant.b);
    this.request = request;
    this.tolerance = tolerance;
    this.progress = progress;
    progress.report("Schur form", 0);
    planner = plan(a, b, plant.domain, request);
  }

  public Solution solve(PlacementMethod requested) {
    int n = a.rows();
    boolean automatic = requested == PlacementMethod.AUTOMATIC;
    boolean sweepFirst =
        requested == PlacementMethod.SCHUR
            || n == 0
            || (automatic && (n > SMALL_ORDER || !request.namesAll(planner)));
    if (sweepFirst) {
      LeastGainRule rule = new LeastGainRule(planner);
      Slice k = sweep(planner, rule);
      if (rule.largestGrowth <= MAX_TRUSTED_GROWTH) {
        checkAndKeepBest(k, PlacementMethod.SCHUR);
      }
    }
    if (!isAccurate()) {
      solveControllablePart(requested);
    }
    if (best == null) {
      throw Failures.illConditioned(
          "placing "
              + Text.count(planner.moves.count(), "pole")
              + " with "
              + Text.count(b.cols(), "input")
              + " is too ill conditioned for double precision: "
              + lastFailure
              + ". Move fewer poles or move them less far, or add inputs"
              + (automatic
                  ? ""
                  : ", or use --method automatic (in Java: method(Placement.Method.AUTOMATIC))"));
    }
    progress.report("done", 1);
    return best;
  }

  private static Planner plan(Slice a, Slice b, Domain domain, PoleRequest request) {
    // Pairing as for LQ steps gives far better conditioned eigenvectors than pairing by distance.
    boolean pairAsForLq =
        domain == Domain.CONTINUOUS
            && request instanceof AllTargets all
            && domain.isStable(all.targets);
    Planner planner = new Planner(SchurPlant.of(a, b), domain, pairAsForLq);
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
            progress.report(
                "placing poles",
                PROGRESS_AT_SWEEP + (PROGRESS_AT_CHECK - PROGRESS_AT_SWEEP) * done));
    planned.plant.release();
    return timesT(sweep.gains(), sweep.directions());
  }

  private void solveControllablePart(PlacementMethod requested) {
    Staircase form = Staircase.of(a, b);
    List<Complex> targets = withoutUncontrollable(form.uncontrollableModes());
    boolean fullyControllable = targets.size() == a.rows();
    Slice partA = fullyControllable ? a : form.controllableA();
    Slice partB = fullyControllable ? b : form.controllableB();
    AllTargets wanted = AllTargets.of("p", targets, targets.size());
    for (PlacementMethod method :
        methods(requested, targets, form.steps.isEmpty() ? 0 : form.steps.get(0))) {
      if (!isAccurate()) {
        try {
          Slice k =
              targets.isEmpty() ? Slice.zeros(b.cols(), 0) : gain(method, partA, partB, wanted);
          checkAndKeepBest(fullyControllable ? k : form.liftGain(k), method);
        } catch (NoSolutionException breakdown) {
          lastFailure = String.valueOf(breakdown.getMessage());
        }
      }
    }
  }

  private Slice gain(PlacementMethod method, Slice partA, Slice partB, AllTargets wanted) {
    progress.report("placing poles", PROGRESS_AT_SWEEP);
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

  private List<PlacementMethod> methods(
      PlacementMethod requested, List<Complex> targets, int rank) {
    long multiplicity =
        targets.stream()
            .mapToLong(
                z ->
                    targets.stream()
                        .filter(other -> other.subtract(z).abs() <= SAME_TARGET * z.abs())
                        .count())
            .max()
            .orElse(0);
    if (requested == PlacementMethod.ROBUST && multiplicity > rank) {
      throw Inputs.invalid(
          "method",
          "ROBUST cannot repeat a pole "
              + multiplicity
              + " times when B has rank "
              + rank
              + "; use --method schur (in Java: method(Placement.Method.SCHUR))");
    }
    if (requested != PlacementMethod.AUTOMATIC
        && requested != PlacementMethod.ROBUST
        && requested != PlacementMethod.SCHUR
        && rank > 1) {
      throw Inputs.invalid(
          "method",
          requested
              + " needs a plant with one input, but B has rank "
              + rank
              + "; use --method automatic (in Java: method(Placement.Method.AUTOMATIC))");
    }
    if (requested != PlacementMethod.AUTOMATIC) {
      return List.of(requested);
    }
    return targets.size() > MODERATE_ORDER || (rank > 1 && multiplicity > rank)
        ? List.of(PlacementMethod.SCHUR)
        : List.of(
            rank > 1 ? PlacementMethod.ROBUST : PlacementMethod.HESSENBERG, PlacementMethod.SCHUR);
  }

  /**
   * Returns the targets that remain after each uncontrollable mode is matched with one. Throws if
   * such a mode is not among the targets.
   */
  private List<Complex> withoutUncontrollable(Spectrum uncontrollable) {
    Spectrum targets = planner.moves.targets;
    int[] match =
        new Assignment(targets.size())
            .solve(
                uncontrollable.size(),
                targets.size(),
                (i, j) -> Math.sqrt(uncontrollable.distance(i, targets, j)));
    boolean[] taken = new boolean[targets.size()];
    for (int i = 0; i < uncontrollable.size(); i++) {
      taken[match[i]] = true;
      if (uncontrollable.distance(i, targets, match[i])
          > SAME_MODE * uncontrollable.modulus(i)
              + Math.sqrt(EPS) * planner.plant.frequencyScale()) {
        throw Failures.uncontrollable(
            uncontrollable.get(i), "include it among the targets, or add an input");
      }
    }
    List<Complex> remaining =
        IntStream.range(0, taken.length).filter(j -> !taken[j]).mapToObj(targets::get).toList();
    // Rounding may turn a double real pole into a complex pair, of which only one member remains.
    return remaining.stream()
        .map(z -> remaining.contains(z.conj()) ? z : Complex.ofCartesian(z.real(), 0))
        .toList();
  }

  private boolean isAccurate() {
    return best != null && best.loop.error <= Tolerances.ACCURATE;
  }

  private void checkAndKeepBest(Slice k, PlacementMethod method) {
    progress.report("checking", PROGRESS_AT_CHECK);
    Slice matrix = minus(a, times(b, k));
    if (!Double.isFinite(matrix.maxAbs())) {
      lastFailure = "the gain would overflow";
      return;
    }
    ClosedLoop loop =
        new ClosedLoop(
            matrix,
            planner.domain,
            planner.moves.targets,
            (check, copy) -> check.measure(copy, a, planner.moves, planner.plant.poleScale()));
    String reason = loop.fault(tolerance);
    if (reason != null) {
      lastFailure = reason;
    } else if (best == null || loop.error < best.loop.error) {
      best = new Solution(k, loop, planner.poles.sorted(), method);
    }
  }
}
