package dev.poleshift.hinf;

import dev.poleshift.InvalidInputException;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.hinf.GammaSearch;
import dev.poleshift.internal.hinf.GeneralizedPlant;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Inputs;

/**
 * Finds a controller that stabilizes a continuous plant and keeps the H-infinity norm from w to z
 * below γ:
 *
 * <pre>
 *   E dx/dt = Ax + B₁w + B₂u,    z = C₁x + D₁₁w + D₁₂u,    y = C₂x + D₂₁w + D₂₂u
 * </pre>
 *
 * <p>The controls u are the plant's last inputs and the measurements y its last outputs. The D
 * blocks need not be normalized. The closed loop is formed, and its stability and norm are
 * verified. Each value of γ costs two Riccati equations, and a search tries about twenty values.
 *
 * <pre>{@code
 * StateSpace controller = HInfinity.outputFeedback(plant, 1, 1).solve().controller();
 * }</pre>
 */
public final class HInfinity {
  private final StateSpace plant;
  private final int measurements;
  private final int controls;
  private double gamma;
  private double tolerance = 1e-4;

  private HInfinity(StateSpace plant, int measurements, int controls) {
    Inputs.requireContinuous(plant, "synthesis is for continuous time");
    this.plant = plant;
    this.measurements = measurements;
    this.controls = count("ncon", controls, plant.inputs(), "input");
  }

  /**
   * Starts the problem of the central controller u = K(s)y, which has n states (Datta 2004, Theorem
   * 10.6.5).
   */
  public static HInfinity outputFeedback(StateSpace plant, int measurements, int controls) {
    return new HInfinity(plant, count("nmeas", measurements, plant.outputs(), "output"), controls);
  }

  /** Starts the problem of a gain u = −Kx (Datta 2004, Theorem 10.6.4). All outputs are z. */
  public static HInfinity stateFeedback(StateSpace plant, int controls) {
    return new HInfinity(plant, 0, controls);
  }

  /**
   * Sets the required bound γ on the closed-loop norm. By default the smallest achievable γ is
   * searched for.
   */
  public HInfinity gamma(double level) {
    gamma = Inputs.positive("gamma", level);
    return this;
  }

  /**
   * Sets the relative tolerance of the search for the smallest γ. The default is 1e-4. A smaller
   * tolerance gives controllers with faster poles and larger gains.
   */
  public HInfinity tolerance(double relative) {
    tolerance = Inputs.positive("tolerance", relative);
    return this;
  }

  /**
   * Finds the controller. A given γ is called too small only with a proof. The search for the least
   * γ warns if it stops without a lower bound.
   *
   * @throws InvalidInputException for entries that are not finite, or a singular E
   * @throws NoSolutionException if (A, B₂) is not stabilizable, (A, C₂) is not detectable, D₁₂ or
   *     D₂₁ lacks full rank, the path from u to z or from w to y has a zero on the imaginary axis,
   *     γ is too small, or the closed loop fails verification
   */
  public HInfinityResult solve() {
    GammaSearch search = new GammaSearch(new GeneralizedPlant(plant, measurements, controls));
    return new HInfinityResult(gamma == 0 ? search.least(tolerance) : search.at(gamma));
  }

  private static int count(String name, int count, int all, String noun) {
    if (count < 1 || count >= all) {
      throw Inputs.invalid(
          name,
          "is "
              + count
              + " but must be at least 1 and less than the plant's "
              + Text.count(all, noun));
    }
    return count;
  }
}
