package dev.poleshift.internal.shift;

import static dev.poleshift.internal.dense.Dense.gram;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.toMatrix;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.InvalidInputException;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.internal.request.PoleRequest;
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.internal.riccati.RiccatiSolver;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.internal.structure.PbhTest;
import dev.poleshift.internal.structure.Staircase;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.commons.numbers.complex.Complex;

/**
 * Shifts the controllable part of the staircase form alone. An uncontrollable copy of a pole may
 * drive a controllable one, and then no step on a Schur form separates the two.
 */
final class ControllablePartMethod {

  private ControllablePartMethod() {}

  /**
   * Requires targets that keep every uncontrollable pole. {@code solver} finds a design for the
   * controllable part.
   */
  static Attempt attempt(
      ShiftPlan plan, CandidateCheck check, BiFunction<ShiftProblem, PoleRequest, Design> solver) {
    ShiftProblem problem = plan.problem;
    List<Complex> targets = plan.planner.moves.targets.toList();
    double rate = plan.planner.plant.frequencyScale();
    Staircase form = Staircase.of(problem.a, problem.b);
    List<Complex> left = new ArrayList<>(targets);
    for (Complex hidden : form.uncontrollableModes().toList()) {
      Complex kept =
          Collections.min(left, Comparator.comparingDouble(z -> z.subtract(hidden).abs()));
      if (kept.subtract(hidden).abs() > PbhTest.CLUSTER * rate) {
        return new Attempt.NotFound();
      }
      left.remove(kept);
    }
    if (left.size() == targets.size()) {
      return new Attempt.NotFound();
    }
    // Rounding may have made a pair of the two copies, of which one is left.
    left.replaceAll(z -> left.contains(z.conj()) ? z : Complex.ofCartesian(z.real(), 0));
    int n = problem.a.rows();
    int m = problem.b.cols();
    try {
      Design part =
          solver.apply(
              ShiftProblem.read(
                  StateSpace.of(toMatrix(form.controllableA()), toMatrix(form.controllableB()))
                      .withSampleTime(problem.sampleTime),
                  null,
                  null),
              AllTargets.of("p", left, form.order()));
      Slice factor = transposed(form.liftGain(transposed(part.q.semidefiniteFactor())));
      RiccatiSolver.Solution solution =
          RiccatiSolver.solve(
              new RiccatiProblem(
                  new Plant(problem.a, problem.b, null, problem.plant.domain),
                  gram(factor),
                  identity(m),
                  Slice.zeros(n, m)));
      Design design = new Design(n, m);
      design.k = solution.k();
      design.q.setSemidefinite(factor);
      design.s.setSemidefinite(Symmetric.factor(solution.s()));
      problem.restore(design);
      return check.of(Attempt.Candidate.joint(design));
    } catch (NoSolutionException | InvalidInputException noBetter) {
      return new Attempt.NotFound();
    }
  }
}
