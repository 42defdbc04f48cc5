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
 * Looks for an order and a pairing in which every step is reachable, by backtracking within a
 * budget.
 */
public final class StepSearch {
  private static final int MAX_STATES = 128;
  public static final int MAX_POLES = 24;

  /** Steps that may be tried, with those that are replayed after a dead end. */
  private static final int BUDGET = 300;

  /** With more poles left than this, two real poles go to two real targets only one by one. */
  private static final int MAX_FOR_DOUBLE_MOVES = 6;

  private record Move(List<Integer> poles, List<Integer> targets) {}

  public final Stepper stepper;
  private final Planner trial;
  private final Moves asked;
  private final List<Move> path = new ArrayList<>();
  private int budget = BUDGET;

  public StepSearch(ShiftProblem problem, Planner planner, ShiftOptions options) {
    asked = planner.moves;
    trial = new Planner(planner.plant, planner.domain, true);
    trial.moves.reset();
    stepper = new Stepper(problem, trial, options);
  }

  public static boolean suits(Moves moves) {
    return moves.poles.size() <= MAX_STATES && moves.count() <= MAX_POLES && moves.count() > 1;
  }

  /** Returns true if the stepper now holds a whole sequence. */
  public boolean run() {
    List<Integer> moving =
        IntStream.range(0, asked.poles.size()).filter(asked::moves).boxed().toList();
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
          && isPlausible(move.poles, move.targets)
          && isPlausible(otherPoles, otherTargets)
          && take(move)) {
        path.add(move);
        if (extend(otherPoles, otherTargets)) {
          return true;
        }
        path.remove(path.size() - 1);
        stepper.restart();
        if (budget <= 0 || !path.stream().allMatch(this::take)) {
          budget = 0;
        }
      }
    }
    return false;
  }

  private boolean take(Move move) {
    budget--;
    for (int k = 0; k < move.poles.size(); k++) {
      Complex target = asked.targets.get(move.targets.get(k));
      trial.moves.set(move.poles.get(k), target.real(), target.imag(), true);
    }
    try {
      stepper.step(move.poles.get(0), move.poles.get(move.poles.size() - 1));
      return true;
    } catch (StepFailure outOfReach) {
      return false;
    }
  }

  /** Lists the moves, shortest first. */
  private List<Move> candidates(List<Integer> poles, List<Integer> targets) {
    List<Move> moves = new ArrayList<>();
    for (List<Integer> from : groups(poles, asked.poles)) {
      for (List<Integer> to : groups(targets, asked.targets)) {
        boolean allReal = asked.poles.im[from.get(0)] == 0 && asked.targets.im[to.get(0)] == 0;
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
                    .mirroredIfUnstable(asked.poles.get(move.poles.get(k)))
                    .subtract(asked.targets.get(move.targets.get(k)))
                    .abs())
        .sum();
  }

  /** Lists what one step can take: a real value, two real values, or a pair. */
  private List<List<Integer>> groups(List<Integer> labels, Spectrum values) {
    List<List<Integer>> groups = new ArrayList<>();
    for (int i : labels) {
      if (values.im[i] > 0) {
        groups.add(List.of(i, asked.partner(i)));
      } else if (values.im[i] == 0) {
        groups.add(List.of(i));
        labels.stream()
            .filter(j -> j > i && values.im[j] == 0)
            .forEach(j -> groups.add(List.of(i, j)));
      }
    }
    return groups;
  }

  private boolean isPlausible(List<Integer> poles, List<Integer> targets) {
    KalmanInequality test =
        new KalmanInequality(
            trial.domain,
            poles.stream().map(asked.poles::get).toList(),
            targets.stream().map(asked.targets::get).toList());
    return test.keepsProduct() && test.keepsSquares();
  }

  private static List<Integer> without(List<Integer> all, List<Integer> taken) {
    return all.stream().filter(i -> !taken.contains(i)).toList();
  }
}
