package dev.poleshift.internal.poles;

import static dev.poleshift.internal.Dense.colsOf;
import static dev.poleshift.internal.Dense.identity;
import static dev.poleshift.internal.Dense.plus;
import static dev.poleshift.internal.Dense.scaled;
import static dev.poleshift.internal.Dense.times;

import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.Failures;
import dev.poleshift.internal.Inputs;
import dev.poleshift.internal.Lu;
import dev.poleshift.internal.Plant;
import dev.poleshift.internal.Polynomials;
import dev.poleshift.internal.Text;
import dev.poleshift.internal.sweep.ModeReach;
import dev.poleshift.internal.sweep.SchurPlant;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/** The control canonical form of a continuous plant with one input, with R folded into B. */
public final class Companion {
  /** A change of coordinates with a smaller reciprocal condition number leaves too few digits. */
  private static final double LEAST_RECIPROCAL_CONDITION = 1e-11;

  private Companion() {}

  /** Reads a plant for the methods that need this form. */
  public static Plant read(StateSpace given) {
    Inputs.requireContinuous(given, "this method is for continuous time");
    if (given.inputs() != 1 || given.states() == 0) {
      throw Inputs.invalid(
          "B", "is " + given.states() + "x" + given.inputs() + " but must be one column");
    }
    return Plant.read(given);
  }

  /**
   * Returns the matrix that maps x to the form's state: a signal and its first n − 1 derivatives.
   */
  public static Slice coordinates(Plant plant, double r) {
    int n = plant.n();
    Slice a = plant.underE(Op.N, plant.a);
    Slice b = scaled(1 / Math.sqrt(r), plant.underE(Op.N, plant.b));
    SchurPlant form = ModeReach.plantOf(a, b);
    int hidden = ModeReach.firstUnreached(form, i -> true);
    if (hidden >= 0) {
      throw Failures.at(
          Reason.UNCONTROLLABLE,
          form.poles.get(hidden),
          "the mode at "
              + Text.mode(form.poles.get(hidden))
              + " is uncontrollable, so the plant has no companion form");
    }
    double[] p = Polynomials.withRoots(form.poles.toList());
    Slice t = Slice.zeros(n, n);
    Slice column = b;
    for (int j = n - 1; j >= 0; j--) {
      colsOf(t, j, 1).copyFrom(column);
      column = plus(times(a, column), scaled(p[j], b));
    }
    Lu factors = Lu.of(t);
    if (!(factors.reciprocalCondition() >= LEAST_RECIPROCAL_CONDITION)) {
      throw Failures.illConditioned(
          "the companion form is too ill conditioned for double precision: its coordinates have the"
              + " condition number "
              + Text.size(1 / factors.reciprocalCondition())
              + "; use a method that does without it");
    }
    return Failures.requireInRange(factors.solved(Op.N, identity(n)));
  }
}
