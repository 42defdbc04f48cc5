package dev.poleshift.internal.hinf;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.perturbed;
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

  /** If the optimal gamma is 0, the search stops after this many reductions, and warns. */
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

  /** The largest gamma that is proved too small. A breakdown proves nothing. */
  private double lowerBound;

  public GammaSearch(GeneralizedPlant plant) {
    this.plant = plant;
    central = new CentralController(plant);
    lowerBound = central.leastGamma();
  }

  public Solution at(double gamma) {
    // If this gamma is undecided, a larger one that is too small settles the question too.
    String obstacle =
        DoubleStream.iterate(0, gap -> Math.max(GAMMA_ALLOWANCE, gap * GAMMA_FACTOR))
            .limit(MAX_INCREASES)
            .mapToObj(gap -> central.at(gamma * (1 + gap)))
            .filter(CentralController.Attempt::isDecided)
            .findFirst()
            .map(CentralController.Attempt::obstacle)
            .orElse(null);
    if (obstacle != null) {
      throw Failures.of(
          Reason.UNREACHABLE,
          "no controller achieves gamma = "
              + Text.number(gamma)
              + ": "
              + obstacle
              + "; raise gamma, or leave it out to search for the smallest achievable value");
    }
    return Arrays.stream(GAMMA_FRACTIONS)
        .mapToObj(fraction -> verified(fraction * gamma))
        .flatMap(Optional::stream)
        .filter(result -> result.gamma() <= gamma * (1 + GAMMA_ALLOWANCE))
        .findFirst()
        .orElseThrow(
            () ->
                doubtOr(
                    Failures.illConditioned(
                        "the controller for gamma = "
                            + Text.number(gamma)
                            + " fails verification in double precision; try another gamma, leave it"
                            + " out, or rescale the weights")));
  }

  public Solution least(double tolerance) {
    double high = feasibleGamma();
    double low = lowerBound;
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
    // Levels very near the optimum may be undecided, while one a little lower is not.
    double close = high / (1 + tolerance);
    if (lowerBound < close && isFeasible(close)) {
      high = close;
    }
    double slack = tolerance / 2;
    for (int i = 0; i < MAX_BACKOFFS; i++, slack *= BACKOFF_FACTOR) {
      double allowed = high * (1 + 2 * slack);
      Solution result =
          verified(high * (1 + slack)).filter(found -> found.gamma() <= allowed).orElse(null);
      if (result != null && (lowerBound < close || result.gamma() * (1 + tolerance) < lowerBound)) {
        return result.withWarning(
            "the search stopped without a lower bound near gamma = "
                + Text.number(result.gamma())
                + ", so a smaller gamma may be achievable"
                + (lowerBound > 0 && lowerBound < close
                    ? ", but none below " + Text.number(lowerBound)
                    : "")
                + "; to try one, give --gamma (in Java: HInfinity.gamma)");
      }
      if (result != null) {
        return result.gamma() <= high * (1 + tolerance)
            ? result
            : result.withWarning(
                "the smallest achievable gamma is near "
                    + Text.number(high)
                    + ", but controllers so close to it fail verification in double precision, so"
                    + " this one has a larger gamma; to accept that gap, raise --tolerance (in"
                    + " Java: HInfinity.tolerance)");
      }
    }
    throw doubtOr(
        Failures.illConditioned(
            "the Riccati equations have solutions for gamma = "
                + Text.number(high)
                + ", but no controller passes verification in double precision; rescale the plant"
                + " or its weights"));
  }

  private double feasibleGamma() {
    SystemMatrices p = plant.normal;
    double guess =
        Math.max(
            2 * central.leastGamma(),
            norm(colsOf(p.b(), 0, plant.disturbances()))
                / Math.max(norm(p.a()), plant.frequency)
                * norm(rowsOf(p.c(), 0, plant.errors())));
    return DoubleStream.iterate(guess > 0 ? guess : 1, level -> level * GAMMA_FACTOR)
        .limit(MAX_INCREASES)
        .filter(this::isFeasible)
        .findFirst()
        .orElseThrow(
            () ->
                doubtOr(
                    Failures.illConditioned(
                        "no gamma was found for which a controller can be computed in double"
                            + " precision; check that D12 and D21 are well conditioned, that no"
                            + " unstable mode is nearly uncontrollable or unobservable, and that no"
                            + " zero is near the imaginary axis")));
  }

  /** An undecided assumption explains a failure best, since it names a mode. */
  private NoSolutionException doubtOr(NoSolutionException failure) {
    return central.doubts.isEmpty() ? failure : central.doubts.get(0);
  }

  /** Tests a level, and raises the lower bound if the level is proved too small. */
  private boolean isFeasible(double gamma) {
    CentralController.Attempt attempt = central.at(gamma);
    lowerBound = attempt.obstacle() == null ? lowerBound : Math.max(lowerBound, gamma);
    return attempt.controller() != null;
  }

  private NormResult normWith(SystemMatrices controller) {
    return Norm.of(plant.descriptorClosedBy(controller)).tolerance(NORM_TOLERANCE).hInfinity();
  }

  private Optional<Solution> verified(double level) {
    try {
      SystemMatrices normal = central.at(level).controller();
      if (normal == null) {
        return Optional.empty();
      }
      SystemMatrices controller = plant.restored(normal);
      NormResult norm = normWith(controller);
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
              .mapToDouble(other -> Math.abs(normWith(other).value() - norm.value()))
              .sum();
      return Optional.of(
          new Solution(
              controller.toPlant(),
              plant.closedBy(controller),
              norm,
              norm.upperBound() + 2 * roundingEffect,
              level,
              List.of()));
    } catch (NoSolutionException breakdown) {
      return Optional.empty();
    }
  }
}
