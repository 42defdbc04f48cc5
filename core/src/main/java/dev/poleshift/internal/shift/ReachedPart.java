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
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.internal.riccati.RiccatiSolver;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.ShiftOptions;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.internal.structure.PbhTest;
import dev.poleshift.internal.structure.Staircase;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.complex.Complex;

/**
 * An unreached copy of a pole may drive a reached one, and then no step on a Schur form parts the
 * two. The staircase form does.
 */
final class ReachedPart {

  private ReachedPart() {}

  /**
   * Returns an unchecked design that weights the reached part alone, if the n targets keep every
   * unreached pole.
   */
  static Optional<Design> design(ShiftProblem problem, List<Complex> targets, double rate) {
    Staircase form = Staircase.of(problem.a, problem.b);
    List<Complex> left = new ArrayList<>(targets);
    for (Complex hidden : form.uncontrollableModes().toList()) {
      Complex kept =
          Collections.min(left, Comparator.comparingDouble(z -> z.subtract(hidden).abs()));
      if (kept.subtract(hidden).abs() > PbhTest.CLUSTER * rate) {
        return Optional.empty();
      }
      left.remove(kept);
    }
    if (left.size() == targets.size()) {
      return Optional.empty();
    }
    // Rounding may have made a pair of the two copies, of which one is left.
    left.replaceAll(z -> left.contains(z.conj()) ? z : Complex.ofCartesian(z.real(), 0));
    int n = problem.a.rows();
    int m = problem.b.cols();
    try {
      ShiftSolver part =
          new ShiftSolver(
              ShiftProblem.read(
                  StateSpace.of(toMatrix(form.controllableA()), toMatrix(form.controllableB()))
                      .withSampleTime(problem.sampleTime),
                  null,
                  null),
              new ShiftOptions());
      part.solve(AllTargets.of("p", left, form.order()));
      Slice factor = transposed(form.liftGain(transposed(part.design.q.semidefiniteFactor())));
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
      return Optional.of(design);
    } catch (NoSolutionException | InvalidInputException noBetter) {
      return Optional.empty();
    }
  }
}
