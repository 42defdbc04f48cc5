package dev.poleshift.internal.shift.joint;

import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.symmetrize;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.timesT;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.NoSolutionException;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.internal.riccati.RiccatiSolver;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.schur.Subsystem;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Finds one Q for several poles at once, on their left invariant subspace. The other poles are not
 * moved.
 */
public final class JointSolve {
  /** The most poles that are solved for together. A Newton step for n poles costs O(n⁴) time. */
  public static final int MAX_POLES = 64;

  /** Up to this many poles, random starts are cheap enough to try. */
  private static final int FEW_POLES = 24;

  private static final int STARTS = 4 * JointNewton.START_KINDS;

  private final ShiftProblem problem;
  private final Plant part;
  private final Slice directions;
  private final JointNewton newton;

  /**
   * Requires the plant's T and U before a sweep has overwritten them. The labels select the poles,
   * which must be closed under conjugation.
   */
  public JointSolve(ShiftProblem problem, Planner planner, int[] labels) {
    this.problem = problem;
    SchurPlant plant = planner.plant;
    Subsystem subsystem = Subsystem.of(plant, labels);
    part = new Plant(subsystem.t(), subsystem.b(), null, planner.domain);
    directions = subsystem.directions();
    // A pole that is not moved keeps its exact value, since its target may have only a few digits.
    List<Complex> targets =
        Arrays.stream(labels)
            .mapToObj(i -> (planner.moves.moves(i) ? planner.moves.targets : plant.poles).get(i))
            .toList();
    newton =
        new JointNewton(
            new PoleEquations(
                part.a,
                part.b,
                planner.domain,
                Arrays.stream(labels).mapToObj(plant.poles::get).toList(),
                targets));
  }

  /**
   * Returns a lazy stream of the unchecked designs that the starting points converge to. The factor
   * of an earlier Q, if given, is the first starting point.
   */
  public Stream<Design> solutions(boolean indefinite, @Nullable Slice earlier) {
    List<JointNewton.Style> styles =
        indefinite
            ? List.of(JointNewton.Style.INDEFINITE)
            : List.of(JointNewton.Style.CENTERED, JointNewton.Style.PLAIN);
    return IntStream.range(
            earlier == null || earlier.cols() != part.n() ? 0 : -1,
            styles.size() * (part.n() <= FEW_POLES ? STARTS : JointNewton.START_KINDS))
        .mapToObj(
            i ->
                earlier != null && i < 0
                    ? newton.run(
                        styles.get(styles.size() - 1),
                        transposed(Svd.thin(directions).solve(earlier, part.n())))
                    : newton.run(styles.get(i % styles.size()), i / styles.size()))
        .filter(iterate -> iterate.residual() <= JointNewton.SOLVED)
        .map(iterate -> design(iterate, indefinite).orElse(null))
        .filter(Objects::nonNull);
  }

  /** Returns an unchecked design whose poles are near the targets. */
  public Optional<Design> nearest() {
    return design(newton.run(JointNewton.Style.LEAST_SQUARES, 1), false);
  }

  private Optional<Design> design(JointNewton.Iterate iterate, boolean indefinite) {
    Slice q = tTimes(iterate.c(), times(iterate.middle(), iterate.c()));
    symmetrize(q);
    RiccatiSolver.Solution solution;
    try {
      solution =
          RiccatiSolver.solve(
              new RiccatiProblem(part, q, identity(part.m()), Slice.zeros(part.n(), part.m())));
    } catch (NoSolutionException noStabilizingSolution) {
      return Optional.empty();
    }
    Design design = new Design(directions.rows(), part.m());
    design.k = timesT(solution.k(), directions);
    if (indefinite) {
      design.q.setIndefinite(timesT(directions, iterate.c()), iterate.middle());
      design.s.setIndefinite(directions, solution.s());
    } else {
      design.q.setSemidefinite(timesT(directions, iterate.c()));
      design.s.setSemidefinite(times(directions, Symmetric.factor(solution.s())));
    }
    problem.restore(design);
    return Optional.of(design);
  }
}
