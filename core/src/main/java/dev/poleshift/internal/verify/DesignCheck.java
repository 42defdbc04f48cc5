package dev.poleshift.internal.verify;

import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.FactoredMatrix;
import dev.poleshift.internal.shift.model.ShiftProblem;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Checks an LQ design: its Riccati residual, and then its gain through the {@link Verifier}.
 * Reusable.
 */
public final class DesignCheck {
  /** The factor of a weight in this range can be squared without overflow or lost digits. */
  private static final double MAX_FACTOR = 1e153;

  private static final double MIN_FACTOR = 1e-153;

  /**
   * A gain or a coupling this much larger than the poles brings rounding errors that the residual
   * does not show.
   */
  private static final double SUSPICIOUS_GROWTH = 3e4;

  public final Verifier verifier;
  private final ShiftProblem problem;
  private final SchurPlant form;
  private final DesignResidual residual;
  private final double[] unscaled;

  /** Takes the Schur form on which the designs are computed. */
  public DesignCheck(ShiftProblem problem, SchurPlant form) {
    this.problem = problem;
    this.form = form;
    unscaled = new double[problem.plant.n()];
    Arrays.fill(unscaled, 1);
    verifier = new Verifier(problem.plant, form.pool);
    residual = new DesignResidual(problem.plant.n(), problem.plant.m());
  }

  /** Fills in the design's residual. Returns what is wrong with it, or null. */
  public @Nullable String residualFault(Design design) {
    requireRange(design.q);
    requireRange(design.s);
    design.poleError = Double.NaN;
    design.likelyError = Double.NaN;
    design.residual = residual.of(problem.plant, problem.r, design, form.balancing.scale);
    if (!form.balancing.isTrivial()) {
      // A state that scaling made small may be large for the caller, so the caller's own units
      // count too.
      design.residual =
          Math.max(design.residual, residual.of(problem.plant, problem.r, design, unscaled));
    }
    return design.residual <= Tolerances.NEGLIGIBLE
        ? null
        : "the Riccati residual would be " + Text.magnitude(design.residual);
  }

  /** As {@link #residualFault}, and also checks the poles and fills in the pole error. */
  public @Nullable String fault(
      Design design, Verifier.Goal goal, boolean allStable, double tolerance) {
    String fault = residualFault(design);
    if (fault == null) {
      fault = verifier.fault(design.k, goal, allStable, tolerance);
      design.poleError = verifier.poleError();
      design.likelyError = verifier.likelyError();
    }
    return fault;
  }

  /**
   * Tells whether the poles must be checked even if the caller turned that off, given the largest
   * gain growth of a step.
   */
  public boolean isSuspicious(double gainGrowth, Spectrum targets) {
    return gainGrowth > SUSPICIOUS_GROWTH
        || form.frequencyScale() > SUSPICIOUS_GROWTH * Math.max(form.poleScale(), targets.radius());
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
