package dev.poleshift.hinf;

import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.toMatrix;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.analysis.NormResult;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.hinf.GammaSearch;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.message.Text;
import java.util.List;

/** An H-infinity controller, with the verified closed loop. */
public final class HInfinityResult {
  private final StateSpace controller;
  private final StateSpace closedLoop;
  private final NormResult norm;
  private final double level;
  private final double gamma;
  private final List<String> warnings;

  HInfinityResult(GammaSearch.Solution solution) {
    controller = solution.controller();
    closedLoop = solution.closedLoop();
    norm = solution.norm();
    gamma = solution.gamma();
    level = solution.level();
    warnings = solution.warnings();
  }

  /**
   * Returns the controller of u = K(s)y, with no minus sign. For state feedback it has no states,
   * and y is x.
   */
  public StateSpace controller() {
    return controller;
  }

  /**
   * Returns minus the controller's D, which after {@link HInfinity#stateFeedback} is the gain K of
   * u = −Kx.
   */
  public Matrix k() {
    return toMatrix(scaled(-1, Dense.copyOf(controller.d())));
  }

  /**
   * Returns the stable closed loop from w to z. Its states are the plant's, then the controller's.
   */
  public StateSpace closedLoop() {
    return closedLoop;
  }

  /**
   * Returns a verified upper bound on the closed-loop H-infinity norm. It allows for rounding
   * errors in the controller's entries.
   */
  public double gamma() {
    return gamma;
  }

  /** Returns the closed-loop H-infinity norm, with its peak frequency. */
  public NormResult norm() {
    return norm;
  }

  /** Returns the value of γ for which the controller was designed. */
  public double level() {
    return level;
  }

  /** Returns warnings about this result, for a person to read. */
  public List<String> warnings() {
    return warnings;
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    Summary summary =
        new Summary(
            "H-infinity controller",
            controller.states(),
            controller.inputs(),
            controller.outputs());
    if (controller.states() == 0) {
      summary.matrix("K", k());
    }
    return summary
        .number("gamma", gamma)
        .atFrequency("closed-loop norm", Text.number(norm.value()), norm.frequency())
        .warnings(warnings)
        .toString();
  }
}
