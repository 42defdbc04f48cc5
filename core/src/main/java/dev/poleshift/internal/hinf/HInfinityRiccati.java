package dev.poleshift.internal.hinf;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.addToDiagonal;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.gram;
import static dev.poleshift.internal.dense.Dense.minus;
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
import dev.poleshift.internal.prepare.Balancing;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.riccati.OriginalProblem;
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.internal.riccati.RiccatiSolver;
import dev.poleshift.internal.structure.ControllablePart;
import dev.poleshift.lapack.Slice;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * One of the two H-infinity Riccati equations of the normal form. It is the equation for X, or for
 * Y if the dual plant is given.
 */
final class HInfinityRiccati {
  /**
   * Up to this order, every Riccati method is tried. For larger plants that would make each
   * infeasible gamma slow.
   */
  private static final int MAX_ORDER_FOR_ALL_METHODS = 40;

  /**
   * The solution X, and the feedback [w; u] = Fx that gives the worst-case disturbance and the
   * optimal control.
   */
  record Solution(Slice x, Slice f) {}

  private final SystemMatrices plant;
  private final int controls;
  private final int disturbances;

  /** The rows of C₁ that u enters directly, and that a preliminary feedback therefore cancels. */
  private final Slice cancelled;

  private final Slice uncancelled;
  private final Slice a;
  private final Slice d;

  /** Takes the normal form, of which the first {@code errors} outputs are z. */
  HInfinityRiccati(SystemMatrices plant, int errors, int controls) {
    this.plant = plant;
    this.controls = controls;
    disturbances = plant.b().cols() - controls;
    uncancelled = rowsOf(plant.c(), 0, errors - controls);
    cancelled = rowsOf(plant.c(), errors - controls, controls);
    a = minus(plant.a(), times(colsOf(plant.b(), disturbances, controls), cancelled));
    d = rowsOf(plant.d(), 0, errors);
  }

  void requireAssumptions(boolean dual) {
    for (Complex mode :
        ControllablePart.of(
                new Plant(
                    plant.a(), colsOf(plant.b(), disturbances, controls), null, Domain.CONTINUOUS),
                Balancing.FASTEST)
            .unstabilizableModes()) {
      throw Failures.at(
          dual ? Reason.UNOBSERVABLE : Reason.UNCONTROLLABLE,
          mode,
          dual
              ? "(A, C2) is not detectable: the mode at "
                  + Text.mode(mode)
                  + " is unobservable; add a measurement of it, or make it stable if it belongs to"
                  + " a weight"
              : "(A, B2) is not stabilizable: the mode at "
                  + Text.mode(mode)
                  + " is uncontrollable; add a control that acts on it, or make it stable if it"
                  + " belongs to a weight");
    }
    // A row that holds only rounding errors from the normalization must not make a mode look
    // observable.
    Slice outputs = uncancelled.copy();
    IntStream.range(0, outputs.rows())
        .filter(i -> rowsOf(outputs, i, 1).maxAbs() <= 8 * EPS * cancelled.maxAbs())
        .forEach(i -> rowsOf(outputs, i, 1).fill(0));
    for (Complex zero :
        ControllablePart.of(
                new Plant(transposed(a), transposed(outputs), null, Domain.CONTINUOUS),
                Balancing.FASTEST)
            .boundaryModes()) {
      throw Failures.at(
          Reason.BOUNDARY_MODE,
          zero,
          "the path from "
              + (dual ? "w to y" : "u to z")
              + " has a zero at "
              + Text.mode(Domain.CONTINUOUS.nearestOnBoundary(zero))
              + ", on the imaginary axis; "
              + (dual ? "let a disturbance drive that mode" : "let z weight that mode")
              + ", or move a weight's pole off the axis");
    }
  }

  /** Returns the norm of the part of D₁₁ that no control can cancel. */
  double leastGamma() {
    return Svd.largest(d.part(0, 0, uncancelled.rows(), disturbances));
  }

  /** Returns the stabilizing solution if there is one and it is semidefinite. */
  Optional<Solution> solve(double gamma) {
    Slice r = tTimes(d, d);
    addToDiagonal(r.part(0, 0, disturbances, disturbances), -gamma * gamma);
    symmetrize(r);
    RiccatiProblem problem =
        new RiccatiProblem(
            new Plant(a, plant.b(), null, Domain.CONTINUOUS),
            gram(transposed(uncancelled)),
            r,
            tTimes(uncancelled, rowsOf(d, 0, uncancelled.rows())));
    if (problem.hasSingularR()) {
      return Optional.empty();
    }
    RiccatiSolver.Solution solution;
    try {
      solution =
          new RiccatiSolver(problem, OriginalProblem.REGULATOR)
              .solve(
                  a.rows() <= MAX_ORDER_FOR_ALL_METHODS ? null : RiccatiSolver.Start.SCHUR, null);
    } catch (NoSolutionException gammaTooSmall) {
      return Optional.empty();
    }
    Slice f = scaled(-1, solution.k());
    addTo(rowsOf(f, disturbances, controls), -1, cancelled);
    // X ⪰ 0 if and only if the optimal control stabilizes the plant without the disturbance.
    // Unlike a test of the eigenvalues of X, this needs no tolerance.
    Slice undisturbedGain =
        plus(
            rowsOf(f, disturbances, controls),
            times(
                d.part(uncancelled.rows(), 0, controls, disturbances), rowsOf(f, 0, disturbances)));
    return Domain.CONTINUOUS.isStable(
            Spectrum.of(
                plus(plant.a(), times(colsOf(plant.b(), disturbances, controls), undisturbedGain))))
        ? Optional.of(new Solution(solution.s(), f))
        : Optional.empty();
  }
}
