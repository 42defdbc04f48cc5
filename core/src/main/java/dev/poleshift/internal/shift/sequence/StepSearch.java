package dev.poleshift.internal.shift.sequence;

import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.shift.model.KalmanInequality;
import dev.poleshift.internal.shift.model.ShiftOptions;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.internal.sweep.Moves;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * Searches for an order of the steps and a pairing of poles with targets in which every target is
 * reachable. It backtracks, and tries a limited number of steps.
 */
public final class StepSearch {
  private static final int MAX_STATES = 128;
  public static final int MAX_POLES = 24;

  /** The most steps that are tried, including those that are repeated after backtracking. */
  private static final int BUDGET = 300;

  /**
   * If more poles than this remain, two real poles are never moved to two real targets in one step.
   */
  private static final int MAX_FOR_DOUBLE_MOVES = 6;

  private record Move(List<Integer> poles, List<Integer> targets) {}

  public final Stepper stepper;
  private final Planner trial;
  private final Moves requested;
  private final List<Move> path = new ArrayList<>();
  private int budget = BUDGET;

  public StepSearch(ShiftProblem problem, Planner planner, ShiftOptions options) {
    requested = planner.moves;
    trial = new Planner(planner.plant, true);
    trial.moves.reset();
    stepper = new Stepper(problem, trial, options);
  }

  public static boolean isApplicable(Moves moves) {
    return moves.poles.size() <= MAX_STATES && moves.count() <= MAX_POLES && moves.count() > 1;
  }

  /** Returns true if the stepper now holds a complete sequence of steps. */
  public boolean run() {
    List<Integer> moving =
        IntStream.range(0, requested.poles.size()).filter(requested::moves).boxed().toList();
    return extend(moving, moving);
  }

  private boolean extend(List<Integer> poles, List<Integer> targets) {
    if (poles.isEmpty()) {
      return true;
    }
    for (Move move : candidates(poles, targets)) {
      Failures.stopIfInterrupted();
      List<Integer> otherPoles = without(poles, move.poles);
      List<Integer> otherTargets = without(targets, move.targets);
      if (budget > 0
          && passesNecessaryConditions(move.poles, move.targets)
          && passesNecessaryConditions(otherPoles, otherTargets)
          && tryMove(move)) {
        path.add(move);
        if (extend(otherPoles, otherTargets)) {
          return true;
        }
        path.remove(path.size() - 1);
        stepper.restart();
        if (budget <= 0 || !path.stream().allMatch(this::tryMove)) {
          budget = 0;
        }
      }
    }
    return false;
  }

  private boolean tryMove(Move move) {
    budget--;
    for (int k = 0; k < move.poles.size(); k++) {
      Complex target = requested.targets.get(move.targets.get(k));
      trial.moves.set(move.poles.get(k), target.real(), target.imag(), true);
    }
    try {
      stepper.step(move.poles.get(0), move.poles.get(move.poles.size() - 1));
      return true;
    } catch (StepFailure stepFailed) {
      return false;
    }
  }

  /** Lists the moves, shortest first. */
  private List<Move> candidates(List<Integer> poles, List<Integer> targets) {
    List<Move> moves = new ArrayList<>();
    for (List<Integer> from : groups(poles, requested.poles)) {
      for (List<Integer> to : groups(targets, requested.targets)) {
        boolean allReal =
            requested.poles.im[from.get(0)] == 0 && requested.targets.im[to.get(0)] == 0;
        if (from.size() == to.size()
            && (from.size() == 1 || !allReal || poles.size() <= MAX_FOR_DOUBLE_MOVES)) {
          moves.add(new Move(from, to));
        }
      }
    }
    moves.sort(Comparator.comparingDouble(this::length));
    return moves;
  }

  private double length(Move move) {
    return IntStream.range(0, move.poles.size())
        .mapToDouble(
            k ->
                trial
                    .domain
                    .mirroredIfUnstable(requested.poles.get(move.poles.get(k)))
                    .subtract(requested.targets.get(move.targets.get(k)))
                    .abs())
        .sum();
  }

  /**
   * Lists the groups that one step can handle: one real value, two real values, or a conjugate
   * pair.
   */
  private List<List<Integer>> groups(List<Integer> labels, Spectrum values) {
    List<List<Integer>> groups = new ArrayList<>();
    for (int i : labels) {
      if (values.im[i] > 0) {
        groups.add(List.of(i, requested.partner(i)));
      } else if (values.im[i] == 0) {
        groups.add(List.of(i));
        labels.stream()
            .filter(j -> j > i && values.im[j] == 0)
            .forEach(j -> groups.add(List.of(i, j)));
      }
    }
    return groups;
  }

  private boolean passesNecessaryConditions(List<Integer> poles, List<Integer> targets) {
    KalmanInequality test =
        new KalmanInequality(
            trial.domain,
            poles.stream().map(requested.poles::get).toList(),
            targets.stream().map(requested.targets::get).toList());
    return test.keepsProduct() && test.keepsSquares();
  }

  private static List<Integer> without(List<Integer> all, List<Integer> taken) {
    return all.stream().filter(i -> !taken.contains(i)).toList();
  }
}
