package dev.poleshift.internal.shift;

import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.internal.riccati.RiccatiSolver;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.internal.structure.ControllablePart;
import dev.poleshift.lapack.Slice;

/** Carries a design for the controllable part back to the whole plant. */
final class LiftedDesign {
  private LiftedDesign() {}

  /**
   * What is added to Q0 weights the controllable part alone. The uncontrollable modes drive that
   * part, so S and K come from the whole plant's Riccati equation.
   */
  static Design of(ShiftProblem problem, ControllablePart split, Design part) {
    int n = problem.plant.n();
    int m = problem.plant.m();
    Design design = new Design(n, m);
    design.q.factor = transposed(split.liftGain(transposed(part.q.factor)));
    design.q.signs = part.q.signs;
    design.q.base = problem.initialWeight();
    RiccatiSolver.Solution solution =
        RiccatiSolver.solve(
            new RiccatiProblem(problem.plant, design.q.formed(), problem.r, Slice.zeros(n, m)));
    design.k = solution.k();
    if (design.q.isSemidefinite()) {
      design.s.setSemidefinite(Symmetric.factor(solution.s()));
    } else {
      design.s.setIndefinite(identity(n), solution.s());
    }
    return design;
  }
}
