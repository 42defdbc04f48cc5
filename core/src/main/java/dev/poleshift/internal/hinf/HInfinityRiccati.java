package dev.poleshift.internal.hinf;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.addToDiagonal;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.gram;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.symmetrize;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.riccati.OriginalProblem;
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.internal.riccati.RiccatiSolver;
import dev.poleshift.internal.structure.Staircase;
import dev.poleshift.lapack.Slice;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * One of the two Riccati equations of the normal form: that of X, or for the dual plant that of Y.
 */
final class HInfinityRiccati {
  /**
   * Up to this order every method is tried on an equation; above it that would make each level that
   * fails slow.
   */
  private static final int SMALL = 40;

  /** X, and the feedback [w; u] = Fx of the worst disturbance and the best control. */
  record Solution(Slice x, Slice f) {}

  private final SystemMatrices plant;
  private final int controls;
  private final int noises;

  /** The rows of C₁ that u reaches, which a first feedback cancels; and the rest. */
  private final Slice cancelled;

  private final Slice rest;
  private final Slice a;
  private final Slice d;

  /** Takes the normal form, of which the first {@code errors} outputs are z. */
  HInfinityRiccati(SystemMatrices plant, int errors, int controls) {
    this.plant = plant;
    this.controls = controls;
    noises = plant.b().cols() - controls;
    rest = rowsOf(plant.c(), 0, errors - controls);
    cancelled = rowsOf(plant.c(), errors - controls, controls);
    a = minus(plant.a(), times(colsOf(plant.b(), noises, controls), cancelled));
    d = rowsOf(plant.d(), 0, errors);
  }

  void requireAssumptions(boolean dual) {
    for (Complex mode :
        Staircase.of(plant.a(), colsOf(plant.b(), noises, controls))
            .unstabilizableModes(Domain.CONTINUOUS)) {
      throw Failures.at(
          dual ? Reason.UNOBSERVABLE : Reason.UNCONTROLLABLE,
          mode,
          dual
              ? "(A, C2) is not detectable: no measurement sees the mode at " + Text.mode(mode)
              : "(A, B2) is not stabilizable: no control reaches the mode at " + Text.mode(mode));
    }
    // A row that the rotation to the normal form left as noise must not count as seeing a mode.
    Slice seen = rest.copy();
    IntStream.range(0, seen.rows())
        .filter(i -> rowsOf(seen, i, 1).maxAbs() <= 8 * EPS * cancelled.maxAbs())
        .forEach(i -> rowsOf(seen, i, 1).fill(0));
    Staircase form = Staircase.of(transposed(a), transposed(seen));
    Spectrum zeros = form.uncontrollableModes();
    for (int i = 0; i < zeros.size(); i++) {
      if (Domain.CONTINUOUS.onBoundary(zeros, i, norm(form.a))) {
        throw Failures.at(
            Reason.BOUNDARY_MODE,
            zeros.get(i),
            "the path from "
                + (dual ? "w to y" : "u to z")
                + " has a zero at "
                + Text.mode(Domain.CONTINUOUS.nearestOnBoundary(zeros.get(i)))
                + ", on the imaginary axis; "
                + (dual ? "let a disturbance drive that mode" : "let z weight that mode")
                + ", or move a weight's pole off the axis");
      }
    }
  }

  /** Returns the norm of the part of D₁₁ that no control can cancel. */
  double leastGamma() {
    return Svd.largest(d.part(0, 0, rest.rows(), noises));
  }

  /** Returns the stabilizing solution if there is one and it is semidefinite. */
  Optional<Solution> solve(double gamma) {
    Slice r = tTimes(d, d);
    addToDiagonal(r.part(0, 0, noises, noises), -gamma * gamma);
    symmetrize(r);
    RiccatiProblem problem =
        new RiccatiProblem(
            new Plant(a, plant.b(), null, Domain.CONTINUOUS),
            gram(transposed(rest)),
            r,
            tTimes(rest, rowsOf(d, 0, rest.rows())));
    if (problem.hasSingularR()) {
      return Optional.empty();
    }
    RiccatiSolver.Solution solution;
    try {
      solution =
          new RiccatiSolver(problem, OriginalProblem.REGULATOR)
              .solve(a.rows() <= SMALL ? null : RiccatiSolver.Start.SCHUR, null);
    } catch (NoSolutionException levelTooLow) {
      return Optional.empty();
    }
    Slice f = scaled(-1, solution.k());
    addTo(rowsOf(f, noises, controls), -1, cancelled);
    // X ⪰ 0 exactly when the best control is stable without a disturbance. Unlike X's eigenvalues,
    // that needs no tolerance.
    Slice quiet =
        plus(
            rowsOf(f, noises, controls),
            times(d.part(rest.rows(), 0, controls, noises), rowsOf(f, 0, noises)));
    return Domain.CONTINUOUS.isStable(
            Spectrum.of(plus(plant.a(), times(colsOf(plant.b(), noises, controls), quiet))))
        ? Optional.of(new Solution(solution.s(), f))
        : Optional.empty();
  }
}
