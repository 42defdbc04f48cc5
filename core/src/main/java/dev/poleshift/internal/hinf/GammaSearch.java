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

/** Finds a level at which the central controller exists, and verifies the loop that it closes. */
public final class GammaSearch {
  private static final double STRIDE = 8;
  private static final int MAX_RISES = 30;

  /** Where the least level is 0, the search ends this many strides below the first that worked. */
  private static final int MAX_FALLS = 10;

  private static final int MAX_BISECTIONS = 50;

  /**
   * A controller that fails its check is designed again for a level that is this much further from
   * the least.
   */
  private static final double RETREAT = 4;

  private static final int MAX_RETREATS = 16;

  /**
   * A good loop's gain is flat at infinite frequency, where more digits are slow; the bound
   * includes this.
   */
  private static final double NORM_TOLERANCE = 1e-8;

  private static final int JITTERS = 4;

  /**
   * Where rounding spoils the controller for a given level, one for these shares of it may serve.
   */
  private static final double[] LOWER_LEVELS = {
    1, 0.999, 0.99, 0.97, 0.94, 0.9, 0.8, 0.7, 0.6, 0.5
  };

  /** The bound for a given level may exceed it by this fraction. */
  private static final double LEVEL_ALLOWANCE = 1e-7;

  /**
   * A controller with its verified closed loop. {@code gamma} bounds the norm of the closed loop,
   * and {@code level} is the level for which the controller was designed.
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
          "no controller reaches gamma = "
              + Text.number(gamma)
              + ": "
              + attempt.obstacle()
              + ". Raise gamma, or leave it out to search for the least");
    }
    return Arrays.stream(LOWER_LEVELS)
        .mapToObj(share -> verified(share * gamma))
        .flatMap(Optional::stream)
        .filter(result -> result.gamma() <= gamma * (1 + LEVEL_ALLOWANCE))
        .findFirst()
        .orElseThrow(
            () ->
                Failures.illConditioned(
                    "the controller for gamma = "
                        + Text.number(gamma)
                        + " fails its check in double precision; try another gamma, leave it out,"
                        + " or rescale the weights"));
  }

  public Solution least(double tolerance) {
    double high = feasibleLevel();
    double low = central.leastGamma();
    for (int i = 0; i < MAX_FALLS && high / STRIDE > low; i++) {
      if (works(high / STRIDE)) {
        high /= STRIDE;
      } else {
        low = high / STRIDE;
      }
    }
    for (int i = 0; i < MAX_BISECTIONS && low > 0 && high > low * (1 + tolerance / 2); i++) {
      double middle = Math.sqrt(low) * Math.sqrt(high);
      if (works(middle)) {
        high = middle;
      } else {
        low = middle;
      }
    }
    double slack = tolerance / 2;
    for (int i = 0; i < MAX_RETREATS; i++, slack *= RETREAT) {
      double allowed = high * (1 + 2 * slack);
      Solution result =
          verified(high * (1 + slack)).filter(found -> found.gamma() <= allowed).orElse(null);
      if (result != null) {
        return result.gamma() <= high * (1 + tolerance) || low == 0
            ? result
            : result.withWarning(
                "the least level is near "
                    + Text.number(high)
                    + ", but controllers that close to it fail their check in double precision");
      }
    }
    throw Failures.illConditioned(
        "the least level is near "
            + Text.number(high)
            + ", but no controller passes its check in double precision; rescale the plant or its"
            + " weights");
  }

  private double feasibleLevel() {
    SystemMatrices p = plant.normal;
    double guess =
        Math.max(
            2 * central.leastGamma(),
            norm(colsOf(p.b(), 0, plant.disturbances()))
                / powerOfTwo(norm(p.a()))
                * norm(rowsOf(p.c(), 0, plant.errors())));
    return DoubleStream.iterate(guess > 0 ? guess : 1, level -> level * STRIDE)
        .limit(MAX_RISES)
        .filter(this::works)
        .findFirst()
        .orElseThrow(
            () ->
                Failures.of(
                    Reason.NOT_FOUND,
                    "no level was found at which a controller exists: the plant is too near one"
                        + " that breaks an assumption"));
  }

  private boolean works(double gamma) {
    return central.at(gamma).controller() != null;
  }

  private Optional<Solution> verified(double level) {
    try {
      SystemMatrices normal = central.at(level).controller();
      if (normal == null) {
        return Optional.empty();
      }
      SystemMatrices controller = plant.restored(normal);
      StateSpace loop = plant.closedBy(controller).toPlant();
      NormResult norm = Norm.of(loop).tolerance(NORM_TOLERANCE).hInfinity();
      // Near the least level the loop's entries are small differences of large ones.
      double noise =
          IntStream.range(0, JITTERS)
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
              controller.toPlant(), loop, norm, norm.upperBound() + 2 * noise, level, List.of()));
    } catch (NoSolutionException breakdown) {
      return Optional.empty();
    }
  }
}
