package dev.poleshift.internal.shift.sequence;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.schur.SchurWindow;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.ShiftOptions;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.internal.shift.model.Step;
import dev.poleshift.internal.sweep.Block;
import dev.poleshift.internal.sweep.Moves;
import dev.poleshift.internal.sweep.WindowFeedback;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.List;

/** Takes LQ steps in any order on one copy of the whole Schur form, in O(n²) time each. */
public final class Stepper {
  public final LqRule rule;
  private final Planner planner;
  private final ShiftProblem problem;
  private final SchurWindow window;
  private final WindowFeedback feedback;
  private final Slice basis;
  private final List<Design> contributions = new ArrayList<>();
  private final List<Step> steps = new ArrayList<>();

  /**
   * Requires the plant's T and U before a sweep has overwritten them. The targets are read from the
   * planner's moves.
   */
  public Stepper(ShiftProblem problem, Planner planner, ShiftOptions options) {
    this.problem = problem;
    this.planner = planner;
    rule = new LqRule(planner, problem, options);
    window = new SchurWindow(planner.poles.size());
    feedback = new WindowFeedback(problem.plant.m());
    basis = planner.plant.u().copy();
    scaleRows(basis, planner.plant.balancing.inverse);
    feedback.open(planner.plant.b(), basis);
    restart();
  }

  /** Forgets all steps. */
  public void restart() {
    window.loadWhole(planner.plant.t());
    rule.reset();
    contributions.clear();
    steps.clear();
  }

  /**
   * Reorders the Schur form so that the given poles come last, and returns their block. For one
   * real pole, pass its label twice.
   */
  public Block inspect(int first, int last) {
    window.lower(window.rowOf(first));
    window.lower(window.rowOf(last));
    return feedback.inspect(window, first == last ? 1 : 2);
  }

  /** Moves a block to its targets; if that throws {@link StepFailure}, nothing has changed. */
  public void step(int first, int last) {
    int size = inspect(first, last).size;
    int n = window.size();
    Slice local = Slice.zeros(n, size);
    Slice gains = Slice.zeros(problem.plant.m(), size);
    feedback.move(window, size, rule, local, gains, 0);
    if (size == 2 && planner.moves.targets.im[first] == 0) {
      splitRealPoles();
    }
    Design contribution = new Design(n, problem.plant.m());
    rule.log.assemble(
        contribution, scaled(1 / planner.plant.inputScale(), times(basis, local)), gains);
    contribution.q.factor = contribution.q.factor.copy();
    contribution.s.factor = contribution.s.factor.copy();
    contributions.add(contribution);
    steps.addAll(rule.log.steps(planner.moves));
  }

  /** Splits a 2x2 block with real targets into two 1x1 blocks, and labels each by its target. */
  private void splitRealPoles() {
    int row = window.size() - 2;
    window.splitAsReal(row);
    Spectrum targets = planner.moves.targets;
    int upper = window.label(row);
    int lower = window.label(row + 1);
    if ((window.t().get(row, row) - window.t().get(row + 1, row + 1))
            * (targets.re[upper] - targets.re[lower])
        < 0) {
      window.relabel(label -> label == upper ? lower : label == lower ? upper : label);
    }
  }

  /** Makes the targets the poles, so that they can be named and moved again. */
  public void adoptTargets() {
    Moves moves = planner.moves;
    int[] renamed = new int[window.size()];
    int count = 0;
    for (int i = 0; i < renamed.length; i++) {
      if (moves.targets.im[i] >= 0) {
        renamed[i] = count++;
      }
      if (moves.targets.im[i] > 0) {
        renamed[moves.partner(i)] = count++;
      }
    }
    for (int i = 0; i < renamed.length; i++) {
      planner.poles.set(renamed[i], moves.targets.re[i], moves.targets.im[i]);
    }
    window.relabel(label -> renamed[label]);
    moves.reset();
  }

  public List<Step> steps() {
    return List.copyOf(steps);
  }

  /** Returns the sum of all steps, unchecked. */
  public Design design() {
    Design sum = new Design(window.size(), problem.plant.m());
    contributions.forEach(contribution -> addTo(sum.k, 1, contribution.k));
    sum.q.setSum(contributions.stream().map(contribution -> contribution.q).toList());
    sum.s.setSum(contributions.stream().map(contribution -> contribution.s).toList());
    problem.restore(sum);
    return sum;
  }
}
