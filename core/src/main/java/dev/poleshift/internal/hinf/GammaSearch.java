package dev.poleshift.internal.hinf;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.perturbed;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.rowsOf;

import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.analysis.Norm;
import dev.poleshift.analysis.NormResult;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.SystemMatrices;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Finds a gamma for which the central controller exists, and verifies the closed loop. */
public final class GammaSearch {
  private static final double GAMMA_FACTOR = 8;
  private static final int MAX_INCREASES = 30;

  /** If the optimal gamma is 0, the search stops after this many reductions. */
  private static final int MAX_REDUCTIONS = 10;

  private static final int MAX_BISECTIONS = 50;

  /**
   * If a controller fails verification, the gap between the design gamma and the optimal gamma is
   * multiplied by this factor, and the controller is designed again.
   */
  private static final double BACKOFF_FACTOR = 4;

  private static final int MAX_BACKOFFS = 16;

  /**
   * The gain of a nearly optimal closed loop is flat up to infinite frequency, where a tighter
   * tolerance is slow. The reported bound includes this tolerance.
   */
  private static final double NORM_TOLERANCE = 1e-8;

  private static final int PERTURBATIONS = 4;

  /**
   * If the controller for a requested gamma fails verification, controllers for these fractions of
   * that gamma are tried.
   */
  private static final double[] GAMMA_FRACTIONS = {
    1, 0.999, 0.99, 0.97, 0.94, 0.9, 0.8, 0.7, 0.6, 0.5
  };

  /** The verified bound may exceed a requested gamma by this fraction. */
  private static final double GAMMA_ALLOWANCE = 1e-7;

  /**
   * A controller with its verified closed loop. {@code gamma} bounds the norm of the closed loop,
   * and {@code level} is the gamma for which the controller was designed.
   */
  public record Solution(
      StateSpace controller,
      StateSpace closedLoop,
      NormResult norm,
      double gamma,
      double level,
      List<String> warnings) {
    Solution withWarning(String text) {
      return new Solution(controller, closedLoop, norm, gamma, level, List.of(text));
    }
  }

  private final GeneralizedPlant plant;
  private final CentralController central;

  public GammaSearch(GeneralizedPlant plant) {
    this.plant = plant;
    central = new CentralController(plant);
  }

  public Solution at(double gamma) {
    CentralController.Attempt attempt = central.at(gamma);
    if (attempt.controller() == null) {
      throw Failures.of(
          Reason.UNREACHABLE,
          "no controller achieves gamma = "
              + Text.number(gamma)
              + ": "
              + attempt.obstacle()
              + "; raise gamma, or leave it out to search for the smallest achievable value");
    }
    return Arrays.stream(GAMMA_FRACTIONS)
        .mapToObj(fraction -> verified(fraction * gamma))
        .flatMap(Optional::stream)
        .filter(result -> result.gamma() <= gamma * (1 + GAMMA_ALLOWANCE))
        .findFirst()
        .orElseThrow(
            () ->
                Failures.illConditioned(
                    "the controller for gamma = "
                        + Text.number(gamma)
                        + " fails verification in double precision; try another gamma, leave it"
                        + " out, or rescale the weights"));
  }

  public Solution least(double tolerance) {
    double high = feasibleGamma();
    double low = central.leastGamma();
    for (int i = 0; i < MAX_REDUCTIONS && high / GAMMA_FACTOR > low; i++) {
      if (isFeasible(high / GAMMA_FACTOR)) {
        high /= GAMMA_FACTOR;
      } else {
        low = high / GAMMA_FACTOR;
      }
    }
    for (int i = 0; i < MAX_BISECTIONS && low > 0 && high > low * (1 + tolerance / 2); i++) {
      double middle = Math.sqrt(low) * Math.sqrt(high);
      if (isFeasible(middle)) {
        high = middle;
      } else {
        low = middle;
      }
    }
    double slack = tolerance / 2;
    for (int i = 0; i < MAX_BACKOFFS; i++, slack *= BACKOFF_FACTOR) {
      double allowed = high * (1 + 2 * slack);
      Solution result =
          verified(high * (1 + slack)).filter(found -> found.gamma() <= allowed).orElse(null);
      if (result != null) {
        return result.gamma() <= high * (1 + tolerance) || low == 0
            ? result
            : result.withWarning(
                "the smallest achievable gamma is near "
                    + Text.number(high)
                    + ", but controllers so close to it fail verification in double precision, so"
                    + " this one has a larger gamma; to accept that gap, raise --tolerance (in"
                    + " Java: HInfinity.tolerance)");
      }
    }
    throw Failures.illConditioned(
        "the smallest achievable gamma is near "
            + Text.number(high)
            + ", but no controller passes verification in double precision; rescale the plant or"
            + " its weights");
  }

  private double feasibleGamma() {
    SystemMatrices p = plant.normal;
    double guess =
        Math.max(
            2 * central.leastGamma(),
            norm(colsOf(p.b(), 0, plant.disturbances()))
                / powerOfTwo(norm(p.a()))
                * norm(rowsOf(p.c(), 0, plant.errors())));
    return DoubleStream.iterate(guess > 0 ? guess : 1, level -> level * GAMMA_FACTOR)
        .limit(MAX_INCREASES)
        .filter(this::isFeasible)
        .findFirst()
        .orElseThrow(
            () ->
                Failures.of(
                    Reason.NOT_FOUND,
                    "no gamma was found for which a controller exists, because the plant nearly"
                        + " violates an assumption; check that D12 and D21 are well conditioned,"
                        + " that the plant is stabilizable and detectable, and that no zero is near"
                        + " the imaginary axis"));
  }

  private boolean isFeasible(double gamma) {
    return central.at(gamma).controller() != null;
  }

  private Optional<Solution> verified(double level) {
    try {
      SystemMatrices normal = central.at(level).controller();
      if (normal == null) {
        return Optional.empty();
      }
      SystemMatrices controller = plant.restored(normal);
      StateSpace closed = plant.closedBy(controller).toPlant();
      NormResult norm = Norm.of(closed).tolerance(NORM_TOLERANCE).hInfinity();
      // Near the optimal gamma, the closed-loop matrices suffer from cancellation. Perturbing
      // the controller at rounding level shows how much that can change the norm.
      double roundingEffect =
          IntStream.range(0, PERTURBATIONS)
              .mapToObj(
                  seed ->
                      new SystemMatrices(
                          perturbed(controller.a(), seed),
                          perturbed(controller.b(), seed),
                          perturbed(controller.c(), seed),
                          perturbed(controller.d(), seed)))
              .mapToDouble(
                  other ->
                      Math.abs(
                          Norm.of(plant.closedBy(other).toPlant())
                                  .tolerance(NORM_TOLERANCE)
                                  .hInfinity()
                                  .value()
                              - norm.value()))
              .sum();
      return Optional.of(
          new Solution(
              controller.toPlant(),
              closed,
              norm,
              norm.upperBound() + 2 * roundingEffect,
              level,
              List.of()));
    } catch (NoSolutionException breakdown) {
      return Optional.empty();
    }
  }
}
