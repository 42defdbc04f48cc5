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
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.riccati.OriginalProblem;
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.internal.riccati.RiccatiSolver;
import dev.poleshift.internal.riccati.UncontrollableMode;
import dev.poleshift.internal.schur.ComputedPoles;
import dev.poleshift.internal.schur.ComputedPoles.Stability;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.lapack.Slice;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One of the two H-infinity Riccati equations of the normal form. It is the equation for X, or for
 * Y if the dual plant is given.
 */
final class HInfinityRiccati {
  /**
   * The solution X with its estimated relative error, and the feedback [w; u] = Fx that gives the
   * worst-case disturbance and the optimal control.
   */
  record Solution(Slice x, double error, Slice f) {}

  /** A solution, or null. Only with {@code infeasible} does null prove that gamma is too small. */
  record Outcome(@Nullable Solution solution, boolean infeasible) {}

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

  /** Returns the refusals for the standard assumptions that fail, or that are undecided. */
  Stream<NoSolutionException> faults(boolean dual) {
    Plant controlled =
        new Plant(plant.a(), colsOf(plant.b(), disturbances, controls), null, Domain.CONTINUOUS);
    // A row that holds only rounding errors from the normalization must not make a mode look
    // observable.
    Slice outputs = uncancelled.copy();
    IntStream.range(0, outputs.rows())
        .filter(i -> rowsOf(outputs, i, 1).maxAbs() <= 8 * EPS * cancelled.maxAbs())
        .forEach(i -> rowsOf(outputs, i, 1).fill(0));
    Plant observed = new Plant(transposed(a), transposed(outputs), null, Domain.CONTINUOUS);
    return Stream.concat(
        UncontrollableMode.notStable(controlled).stream().map(mode -> notStabilizable(mode, dual)),
        UncontrollableMode.onBoundary(observed).stream().map(zero -> zeroOnAxis(zero, dual)));
  }

  private static NoSolutionException notStabilizable(UncontrollableMode mode, boolean dual) {
    String conclusion = dual ? "(A, C2) is not detectable: " : "(A, B2) is not stabilizable: ";
    return mode.refusal(
        dual ? Reason.UNOBSERVABLE : Reason.UNCONTROLLABLE,
        mode.value(),
        (mode.decided() ? conclusion : "")
            + "the mode at "
            + Text.mode(mode.value())
            + (dual ? " is unobservable" : " is uncontrollable"),
        (dual ? "add a measurement of it" : "add a control that acts on it")
            + ", or make it stable if it belongs to a weight");
  }

  private static NoSolutionException zeroOnAxis(UncontrollableMode zero, boolean dual) {
    return zero.refusal(
        Reason.BOUNDARY_MODE,
        zero.value(),
        "the path from "
            + (dual ? "w to y" : "u to z")
            + " has a zero at "
            + Text.mode(zero.value())
            + ", on the imaginary axis",
        (dual ? "let a disturbance drive that mode" : "let z weight that mode")
            + ", or move a weight's pole off the axis");
  }

  /** Returns the norm of the part of D₁₁ that no control can cancel. */
  double leastGamma() {
    return Svd.largest(d.part(0, 0, uncancelled.rows(), disturbances));
  }

  /** Returns the stabilizing solution if there is one and it is semidefinite. */
  Outcome solve(double gamma) {
    Slice r = tTimes(d, d);
    addToDiagonal(r.part(0, 0, disturbances, disturbances), -gamma * gamma);
    symmetrize(r);
    RiccatiProblem problem =
        new RiccatiProblem(
            new Plant(a, plant.b(), null, Domain.CONTINUOUS),
            gram(transposed(uncancelled)),
            r,
            tTimes(uncancelled, rowsOf(d, 0, uncancelled.rows())));
    if (!Double.isFinite(r.maxAbs()) || problem.hasSingularR()) {
      return new Outcome(null, false);
    }
    RiccatiSolver solver = new RiccatiSolver(problem, OriginalProblem.REGULATOR);
    RiccatiSolver.Solution solution = solver.by(RiccatiSolver.Start.SCHUR);
    if (solution == null && solver.hasBoundaryEigenvalue()) {
      return new Outcome(null, true);
    }
    solution = solution != null ? solution : solver.by(RiccatiSolver.Start.DOUBLING);
    solution = solution != null ? solution : solver.by(RiccatiSolver.Start.QZ);
    if (solution == null) {
      return new Outcome(null, false);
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
    SchurPlant loop =
        SchurPlant.of(
            plus(plant.a(), times(colsOf(plant.b(), disturbances, controls), undisturbedGain)),
            Domain.CONTINUOUS);
    return loop.domain.isStable(loop.poles)
        ? new Outcome(new Solution(solution.s(), solution.error(), f), false)
        : new Outcome(
            null,
            ComputedPoles.stability(loop, loop.domain.leastStable(loop.poles))
                == Stability.UNSTABLE);
  }
}
