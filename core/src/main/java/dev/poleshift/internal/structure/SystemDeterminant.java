package dev.poleshift.internal.structure;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.perturbed;
import static dev.poleshift.internal.dense.Dense.realForm;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.trace;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * The polynomial det[A − sE, B; C, D] of a square system, whose roots are the zeros. Divided by the
 * product of (s − zero) it must be constant. That test does not depend on units. It reveals a
 * missing, invented or inaccurate zero, but accepts the scattered copies of a multiple one.
 */
final class SystemDeterminant {
  /** The ratio between the distances of successive test points. */
  private static final double SPACING = 16;

  /** Test points go this far beyond the largest zero, to reveal one that is missing. */
  private static final double[] BEYOND = {1e3, 1e6};

  /** Refining one zero costs O(n³) time. The number refined, times n³, stays below this. */
  private static final double MAX_WORK = 5e8;

  private static final int MAX_SWEEPS = 40;

  /** The logarithm of the determinant's modulus at a real point, and the error allowed in it. */
  private record Sample(double point, double value, double allowed) {}

  private final List<Slice> versions;
  private final Slice e;
  private final double frequency;
  private final double[] centers;

  /**
   * Takes [A B; C D] followed by any other versions of it, and the frequency scale of the zeros.
   */
  SystemDeterminant(List<Slice> versions, Slice e, Domain domain, double frequency) {
    this.versions = versions;
    this.e = e;
    this.frequency = frequency;
    centers = DoubleStream.of(domain.origin(), 0).distinct().toArray();
  }

  /** Returns the roots, starting from estimates that are refined if they fail the test. */
  Optional<List<Complex>> roots(List<Complex> estimates) {
    return confirmed(estimates).or(() -> confirmed(refined(estimates)));
  }

  /**
   * Returns the zeros if they pass the test. A zero at s = 0, z = 1 or z = 0 has no relative
   * accuracy unless it is exact, so the nearest ones are moved there if that fits better.
   */
  Optional<List<Complex>> confirmed(List<Complex> zeros) {
    if (!zeros.stream().allMatch(Complex::isFinite)) {
      return Optional.empty();
    }
    List<Sample> samples = samples(zeros);
    List<Complex> best = zeros;
    double least = misfit(samples, best);
    for (double center : centers) {
      List<Complex> trial = new ArrayList<>(best);
      trial.sort(Comparator.comparingDouble(z -> z.subtract(center).abs()));
      for (int k = 0; k < trial.size() && least > 0; k++) {
        trial.set(k, Complex.ofCartesian(center, 0));
        double misfit = misfit(samples, trial);
        if (misfit < least && trial.stream().mapToDouble(z -> Math.signum(z.imag())).sum() == 0) {
          least = misfit;
          best = List.copyOf(trial);
        }
      }
    }
    return least == 0 ? Optional.of(best) : Optional.empty();
  }

  /** Returns how far the samples are from agreeing on one constant. */
  private static double misfit(List<Sample> samples, List<Complex> zeros) {
    double[] constants =
        samples.stream()
            .mapToDouble(
                s ->
                    s.value
                        - zeros.stream()
                            .mapToDouble(z -> Math.log(z.subtract(s.point).abs()))
                            .sum())
            .toArray();
    return IntStream.range(0, constants.length)
        .mapToDouble(
            i ->
                Math.max(
                    0,
                    Math.abs(constants[i] - constants[0])
                        - samples.get(i).allowed
                        - samples.get(0).allowed))
        .sum();
  }

  /** Samples every frequency scale that has a zero, and returns the most accurate sample first. */
  private List<Sample> samples(List<Complex> zeros) {
    List<Sample> samples = new ArrayList<>();
    for (double center : centers) {
      double largest = zeros.stream().mapToDouble(z -> z.subtract(center).abs()).max().orElse(0);
      DoubleStream beyond = Arrays.stream(BEYOND).map(x -> x * Math.max(largest, frequency));
      DoubleStream within =
          zeros.stream()
              .mapToDouble(z -> z.subtract(center).abs())
              .map(x -> Math.max(x, center * Tolerances.NEGLIGIBLE));
      double last = 0;
      for (double radius :
          DoubleStream.concat(DoubleStream.concat(within, beyond), DoubleStream.of(frequency))
              .sorted()
              .toArray()) {
        if (radius > SPACING * last) {
          last = radius;
          double point =
              DoubleStream.of(1.13, -1.13, 2.71, -2.71)
                  .mapToObj(x -> center + x * radius)
                  .max(
                      Comparator.comparingDouble(
                          x -> distance(Complex.ofCartesian(x, 0), zeros) / Math.abs(x - center)))
                  .orElseThrow();
          double value = logModulus(0, point);
          double noise =
              Math.max(
                  Math.abs(logModulus(1, point) - value), Math.abs(logModulus(2, point) - value));
          // The data must determine every zero that is not negligibly close to the center.
          boolean needed = radius > Tolerances.USABLE * frequency && radius <= largest;
          double allowed = Tolerances.ACCURATE / 2 + RankDecision.CLEAR * noise;
          if (needed && !(allowed <= Tolerances.USABLE)) {
            samples.add(new Sample(point, Double.NaN, Tolerances.USABLE));
          } else if (allowed < 1) {
            samples.add(new Sample(point, value, allowed));
          }
        }
      }
    }
    samples.sort(Comparator.comparingDouble(Sample::allowed));
    return samples;
  }

  /** Returns the distance from a point to the nearest of some others. */
  static double distance(Complex point, List<Complex> others) {
    return others.stream().mapToDouble(z -> z.subtract(point).abs()).min().orElse(Double.MAX_VALUE);
  }

  private double logModulus(int version, double point) {
    Failures.stopIfInterrupted();
    Slice matrix = versions.get(version % versions.size());
    matrix = version == 0 ? matrix.copy() : perturbed(matrix, version);
    addTo(matrix.part(0, 0, e.rows(), e.rows()), -point, version == 0 ? e : perturbed(e, -version));
    // The transpose is eliminated in another order, which shows the errors of elimination.
    return Lu.of(version == 2 ? transposed(matrix) : matrix).logAbsDeterminant();
  }

  /**
   * Improves the roots, or the largest of a large plant, by the iteration of Ehrlich and Aberth.
   */
  private List<Complex> refined(List<Complex> estimates) {
    Complex[] roots =
        estimates.stream()
            .map(z -> z.isFinite() ? z : Complex.ofCartesian(frequency / Tolerances.NEGLIGIBLE, 0))
            .sorted(Comparator.comparingDouble(z -> -z.abs()))
            .toArray(Complex[]::new);
    int count = (int) Math.min(roots.length, MAX_WORK / Math.pow(e.rows(), 3));
    // The starting points are distinct and not symmetric, so that real roots can become pairs.
    for (int i = 0; i < count; i++) {
      roots[i] =
          roots[i].add(Complex.ofPolar(Tolerances.TYPED * roots[i].abs() + EPS * frequency, i + 1));
    }
    boolean[] settled = new boolean[count];
    for (int step = 0; step < MAX_SWEEPS * count; step++) {
      int i = step % count;
      if (!settled[i]) {
        Complex slope = logDerivative(roots[i]);
        for (int j = 0; j < roots.length; j++) {
          slope = j == i ? slope : slope.subtract(Complex.ONE.divide(roots[i].subtract(roots[j])));
        }
        Complex change = Complex.ONE.divide(slope);
        roots[i] = change.isFinite() ? roots[i].subtract(change) : roots[i];
        settled[i] = !(change.abs() > Tolerances.NEGLIGIBLE * roots[i].abs());
      }
    }
    List<Complex> left = new ArrayList<>(List.of(roots));
    List<Complex> symmetric = new ArrayList<>();
    while (!left.isEmpty()) {
      Complex root = left.remove(0);
      if (distance(root.conj(), left) < Math.abs(root.imag())) {
        removeNearest(root.conj(), left);
        symmetric.addAll(List.of(root, root.conj()));
      } else {
        symmetric.add(Complex.ofCartesian(root.real(), 0));
      }
    }
    return symmetric;
  }

  static void removeNearest(Complex point, List<Complex> others) {
    others.stream()
        .min(Comparator.comparingDouble(z -> z.subtract(point).abs()))
        .ifPresent(others::remove);
  }

  /** Returns the determinant's derivative divided by its value, or NaN at an exact root. */
  private Complex logDerivative(Complex point) {
    Failures.stopIfInterrupted();
    int size = versions.get(0).rows();
    Slice mass = Slice.zeros(size, size);
    mass.part(0, 0, e.rows(), e.rows()).copyFrom(e);
    Lu lu = new Lu(2 * size);
    if (!lu.factor(
        realForm(minus(scaled(point.real(), mass), versions.get(0)), scaled(point.imag(), mass)))) {
      return Complex.ofCartesian(Double.NaN, 0);
    }
    Slice solved = lu.solved(Op.N, stacked(mass, Slice.zeros(size, size)));
    return Complex.ofCartesian(trace(rowsOf(solved, 0, size)), trace(rowsOf(solved, size, size)));
  }
}
