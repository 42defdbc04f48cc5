package dev.poleshift.internal.verify;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.optim.Assignment;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.sweep.Moves;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/** Recomputes the poles of a closed loop, and measures them against their targets. Reusable. */
public final class PoleCheck {
  /** A larger pole error earns a warning. */
  public static final double WARNING_LEVEL = 1e-6;

  /** A larger pole error is refused unless the caller allows it. */
  public static final double DEFAULT_TOLERANCE = 1e-2;

  /** Targets this close, relative to their size, are one repeated target. */
  private static final double REPEATED = 1e-9;

  /** A target below this fraction of the problem's scale counts as zero. */
  private static final double NEAR_ZERO = 1e-10;

  /** Kept poles within this many of their own uncertainties of each other form a cluster. */
  private static final double SCATTER_REACH = 4;

  /**
   * Copies of a repeated target that lie further from it than this fraction of the poles' size earn
   * a warning.
   */
  private static final double WIDE_SCATTER = 1e-2;

  public final Spectrum achieved;

  private final Assignment assignment;
  private final Assignment.Cost cost = this::squaredDistance;
  private final Workspace space = new Workspace();
  private final int[] cluster;
  private final double[] uncertainty;
  private Spectrum targets;
  private double scale;
  private int[] match = new int[0];

  public PoleCheck(int n) {
    achieved = new Spectrum(n);
    targets = achieved;
    assignment = new Assignment(n);
    cluster = new int[n];
    uncertainty = new double[n];
  }

  /**
   * Returns the largest |achieved − target|/|target|, with a repeated target compared with the mean
   * of its cluster.
   *
   * @param closedLoop is destroyed
   * @param rate the size of the plant's poles, which stands in for a target at zero
   */
  public double measure(Slice closedLoop, Spectrum wanted, double rate) {
    SpectrumNearTargets.compute(closedLoop, wanted, achieved, space);
    return compare(wanted, rate);
  }

  /** As {@link #measure}, for poles that are in {@link #achieved} already. */
  public double compare(Spectrum wanted, double rate) {
    targets = wanted;
    scale = Math.max(rate, wanted.radius());
    scale = scale == 0 ? 1 : scale;
    match = assignment.solve(wanted.size(), achieved.size(), cost);
    Arrays.fill(uncertainty, 0);
    return largestError();
  }

  /**
   * As {@link #measure}, for a plant whose kept poles may be ill conditioned themselves. Rounding
   * scatters a hidden Jordan block differently before and after; only its mean can be compared.
   */
  public double measure(Slice closedLoop, Slice openLoop, Moves moves, double rate) {
    double error = measure(closedLoop, moves.targets, rate);
    if (error <= WARNING_LEVEL || moves.count() == cluster.length) {
      return error;
    }
    Spectrum again = Spectrum.of(Dense.perturbed(openLoop, 1));
    for (int i = 0; i < cluster.length; i++) {
      uncertainty[i] = moves.moves(i) ? 0 : Double.POSITIVE_INFINITY;
      for (int j = 0; j < cluster.length; j++) {
        uncertainty[i] = Math.min(uncertainty[i], moves.poles.distance(i, again, j));
      }
    }
    return largestError();
  }

  /** Returns the pole that was matched to a target. */
  public Complex achievedFor(int target) {
    return achieved.get(match[target]);
  }

  /** Returns warnings of the misses that the error leaves out. */
  public List<String> clusterWarnings(Domain domain) {
    return Stream.of(scatterWarning(domain), slowTargetWarning(domain))
        .flatMap(Optional::stream)
        .toList();
  }

  /**
   * The error judges a target near zero by the scale, though in a stiff plant it may be meant as it
   * stands.
   */
  private Optional<String> slowTargetWarning(Domain domain) {
    double miss =
        IntStream.range(0, targets.size())
            .filter(
                i ->
                    cluster[i] == i
                        && targets.modulus(i) > 0
                        && targets.modulus(i) <= NEAR_ZERO * scale)
            .mapToDouble(i -> errorOfCluster(i) * scale / targets.modulus(i))
            .max()
            .orElse(0);
    return domain == Domain.CONTINUOUS && miss > WARNING_LEVEL
        ? Optional.of(
            "targets below "
                + Text.magnitude(NEAR_ZERO * scale)
                + " count as zero beside the fastest poles; they are missed by up to "
                + Text.magnitude(miss)
                + " of their own size")
        : Optional.empty();
  }

  /**
   * The error judges a repeated target by its mean alone, so this tells of copies that lie far
   * apart.
   */
  private Optional<String> scatterWarning(Domain domain) {
    double scatter =
        IntStream.range(0, targets.size())
            .mapToDouble(i -> targets.distance(i, achieved, match[i]))
            .max()
            .orElse(0);
    return largestError() <= WIDE_SCATTER
            && scatter
                > WIDE_SCATTER * Math.max(targets.radius(), domain == Domain.DISCRETE ? 1 : 0)
        ? Optional.of(
            "rounding scatters a repeated pole by "
                + Text.magnitude(scatter)
                + "; only the mean of its copies is on target")
        : Optional.empty();
  }

  public static String miss(double error) {
    return "the poles would miss their targets by " + Text.magnitude(error) + " of their size";
  }

  public static String unstable(Complex pole) {
    return "rounding would leave the loop unstable, with a pole at " + Text.mode(pole);
  }

  public static String warning(double error) {
    return "the poles miss their targets by up to "
        + Text.magnitude(error)
        + " of their size: the closed loop is sensitive to rounding";
  }

  private double squaredDistance(int target, int pole) {
    double re = (targets.re[target] - achieved.re[pole]) / scale;
    double im = (targets.im[target] - achieved.im[pole]) / scale;
    return Math.min(re * re + im * im, 1 / Dense.EPS);
  }

  private double largestError() {
    int n = targets.size();
    for (int i = 0; i < n; i++) {
      cluster[i] = i;
    }
    for (int i = 0; i < n; i++) {
      double same =
          REPEATED * targets.modulus(i) + Dense.EPS * scale + SCATTER_REACH * uncertainty[i];
      for (int j = 0; j < i; j++) {
        double reach = same + SCATTER_REACH * uncertainty[j];
        if (Math.abs(targets.re[i] - targets.re[j]) <= reach
            && cluster[i] != cluster[j]
            && targets.distance(i, targets, j) <= reach) {
          merge(cluster[i], cluster[j], i);
        }
      }
    }
    double largest = 0;

    for (int i = 0; i < n; i++) {
      largest = Math.max(largest, cluster[i] == i ? errorOfCluster(i) : 0);
    }
    return largest;
  }

  private void merge(int one, int other, int last) {
    for (int k = 0; k <= last; k++) {
      cluster[k] = cluster[k] == Math.max(one, other) ? Math.min(one, other) : cluster[k];
    }
  }

  private double errorOfCluster(int first) {
    double re = 0;
    double im = 0;
    double size = 0;
    for (int k = first; k < targets.size(); k++) {
      if (cluster[k] == first) {
        re += achieved.re[match[k]] - targets.re[k];
        im += achieved.im[match[k]] - targets.im[k];
        size +=
            targets.modulus(k) <= NEAR_ZERO * scale + SCATTER_REACH * uncertainty[k]
                ? scale
                : targets.modulus(k);
      }
    }
    return Dense.modulus(re, im) / size;
  }
}
