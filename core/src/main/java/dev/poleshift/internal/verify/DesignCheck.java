package dev.poleshift.internal.verify;

import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.dense.MatrixPool;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.FactoredMatrix;
import dev.poleshift.internal.shift.model.ShiftProblem;
import org.jspecify.annotations.Nullable;

/** The checks that every design passes before it is returned. Reusable. */
public final class DesignCheck {
  /** The factor of a weight in this range can be squared without overflow or lost digits. */
  private static final double MAX_FACTOR = 1e153;

  private static final double MIN_FACTOR = 1e-153;

  public final PoleCheck poles;

  private final DesignResidual residual;
  private final Buffer loop;

  public DesignCheck(int n, int m, MatrixPool pool) {
    loop = new Buffer(pool);
    poles = new PoleCheck(n);
    residual = new DesignResidual(n, m);
  }

  /** Fills in the design's evidence. Returns what is wrong with it, or null. */
  public @Nullable String fault(
      ShiftProblem problem, Design design, Planner planner, boolean checkPoles, double tolerance) {
    requireRange(design.q);
    requireRange(design.s);
    Plant plant = problem.plant;
    design.poleError = Double.NaN;
    design.residual = residual.of(plant, problem.r, design);
    if (!(design.residual <= DesignResidual.LIMIT)) {
      return "the Riccati residual would be " + Text.magnitude(design.residual);
    }
    if (!checkPoles) {
      return null;
    }
    design.poleError =
        poles.measure(
            plant.closedLoop(design.k, loop), problem.a, planner.moves, planner.plant.poleScale());
    if (!plant.domain.isStable(poles.achieved)) {
      return PoleCheck.unstableMessage(
          poles.achieved.get(plant.domain.leastStable(poles.achieved)));
    }
    return design.poleError <= tolerance ? null : PoleCheck.missMessage(design.poleError);
  }

  private static void requireRange(FactoredMatrix weight) {
    double largest = weight.factor.maxAbs();
    if (largest != 0 && !(largest >= MIN_FACTOR && largest <= MAX_FACTOR)) {
      throw Failures.illConditioned(
          "Q or S lies outside the range of double precision; rescale the states, the inputs or"
              + " time");
    }
  }
}
