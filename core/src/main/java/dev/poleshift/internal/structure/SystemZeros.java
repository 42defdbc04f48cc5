package dev.poleshift.internal.structure;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.columnScales;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.magnitudes;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.rescaled;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.PreparedPlant;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/**
 * The finite zeros of [A − sE, B; C, D]. {@link ZeroPencil} finds them, and {@link
 * SystemDeterminant} verifies them.
 */
public final class SystemZeros {
  /** The Markov parameters have reached their rate of growth after this many terms. */
  private static final int MARKOV_TERMS = 64;

  /** The plant, scaled for the frequencies at which its transfer function takes its shape. */
  public final PreparedPlant plant;

  private final double frequency;

  /** The factors that give the rows and columns of the scaled system matrix a size near 1. */
  private final double[] rows;

  private final double[] cols;
  private final double timeUnit;

  public static SystemZeros of(SystemMatrices given, Domain domain) {
    return new SystemZeros(new Plant(given.a(), given.b(), null, domain), given.c(), given.d());
  }

  public static SystemZeros of(StateSpace given) {
    return new SystemZeros(
        Plant.read(given), Inputs.read("C", given.c()), Inputs.read("D", given.d()));
  }

  private SystemZeros(Plant given, Slice c, Slice d) {
    double growth = markovGrowth(given, c, d);
    plant = new PreparedPlant(given, c, d, growth);
    timeUnit = powerOfTwo(Math.max(growth, plant.scaled.a().maxAbs()));
    frequency = growth > 0 ? growth : timeUnit;
    Slice b = scaled(1 / timeUnit, plant.scaled.b());
    cols = columnScales(b);
    Arrays.setAll(
        cols,
        j -> colsOf(b, j, 1).maxAbs() > 0 ? cols[j] : 1 / powerOfTwo(colsOf(d, j, 1).maxAbs()));
    Slice feedthrough = d.copy();
    scaleCols(feedthrough, cols);
    rows = columnScales(transposed(beside(plant.scaled.c(), feedthrough)));
  }

  /**
   * Returns the frequency scale of the zeros, or 0 if there is none. It is the rate at which the
   * Markov parameters D, CB, CAB, … grow when no terms cancel, in the channel where that is
   * fastest. For a chain of integrators it is about the geometric mean of the zeros.
   */
  private static double markovGrowth(Plant plant, Slice c, Slice d) {
    Slice a = magnitudes(shifted(plant.standardA(), -plant.domain.origin()));
    Slice outputs = magnitudes(c);
    Slice states = magnitudes(plant.standardB());
    int terms = Math.min(plant.n(), MARKOV_TERMS);
    double[][] logs = new double[d.rows() * d.cols()][terms + 1];
    double[] removed = new double[d.cols()];
    Slice markov = magnitudes(d);
    for (int k = 0; k <= terms; k++) {
      for (int i = 0; i < logs.length; i++) {
        logs[i][k] = Math.log(markov.get(i % d.rows(), i / d.rows())) + removed[i / d.rows()];
      }
      double[] factors = columnScales(states);
      scaleCols(states, factors);
      Arrays.setAll(removed, j -> removed[j] - Math.log(factors[j]));
      markov = times(outputs, states);
      states = times(a, states);
    }
    double fastest = 0;
    for (double[] channel : logs) {
      int[] present =
          IntStream.rangeClosed(0, terms).filter(k -> Double.isFinite(channel[k])).toArray();
      // The early terms tell only of the largest zeros, and the last ones may be rounding errors.
      for (int k = Math.max(1, present.length / 2); k < present.length; k++) {
        fastest =
            Math.max(
                fastest,
                Math.exp((channel[present[k]] - channel[present[0]]) / (present[k] - present[0])));
      }
    }
    return Double.isFinite(fastest) ? fastest : 0;
  }

  /** Returns estimates of the zeros by falling real part. It never refuses. */
  public List<Complex> unchecked() {
    return Spectrum.sorted(
        pencil(List.of(plant.scaled)).zeros(0).stream().filter(Complex::isFinite).toList());
  }

  /** Returns the zeros by falling real part, verified against the caller's matrices. */
  public List<Complex> invariant() {
    Plant given = plant.given;
    double[] scale = plant.balancing.scale;
    return checked(
        Staircase.versions(plant, Staircase.PERTURBED),
        List.of(new SystemMatrices(given.a, given.b, plant.c, plant.d).scaledBy(scale)),
        rescaled(plant.balancing.inverse, given.timesE(identity(given.n())), scale, 1));
  }

  /** Returns the zeros of a minimal realization, by falling real part. */
  public List<Complex> transmission() {
    List<Complex> all = invariant();
    if (all.isEmpty()) {
      return all;
    }
    Staircase observable =
        ControllablePart.ofMinimalDual(plant).orElseThrow(SystemZeros::undecidedModes);
    if (observable.order() == plant.given.n()) {
      return all;
    }
    List<SystemMatrices> minimal = observable.dualParts();
    List<Complex> zeros = checked(minimal, minimal, identity(observable.order()));
    if (zeros.size() > all.size()
        || zeros.stream()
            .anyMatch(
                z ->
                    SystemDeterminant.distance(z, all)
                        > Tolerances.USABLE * (z.abs() + frequency))) {
      throw undecidedModes();
    }
    return Spectrum.sorted(zeros.stream().map(zero -> sharpened(zero, all)).toList());
  }

  /**
   * Returns the verified zero that an estimate stands for, or the estimate if it lies among the
   * copies of a multiple zero.
   */
  private static Complex sharpened(Complex estimate, List<Complex> verified) {
    double radius = RankDecision.CLEAR * SystemDeterminant.distance(estimate, verified);
    List<Complex> near =
        verified.stream().filter(zero -> zero.subtract(estimate).abs() <= radius).toList();
    return near.size() == 1 ? near.get(0) : estimate;
  }

  private List<Complex> checked(
      List<SystemMatrices> versions, List<SystemMatrices> exact, Slice e) {
    ZeroPencil pencil = pencil(versions);
    List<Complex> zeros = pencil.zeros(0);
    int rank = pencil.normalRank();
    if (rank == rows.length && rank == cols.length) {
      return Spectrum.sorted(
          determinant(exact, e).roots(zeros).orElseThrow(SystemZeros::undecided));
    }
    // Random combinations of the inputs and outputs give a square system that has these zeros and
    // others. A second such system must share none of the others.
    List<Complex> others = List.of();
    for (int seed = 0; seed < 2 && (pencil.swamped || !zeros.isEmpty()); seed++) {
      Random random = new Random(seed);
      Slice left = mixture(rank, rows, random);
      Slice right = transposed(mixture(rank, cols, random));
      UnaryOperator<SystemMatrices> squared =
          v ->
              new SystemMatrices(
                  v.a(), times(v.b(), right), times(left, v.c()), times(left, v.d(), right));
      ZeroPencil square =
          new ZeroPencil(versions.stream().map(squared).map(this::inTimeUnit).toList(), timeUnit);
      SystemDeterminant determinant = determinant(exact.stream().map(squared).toList(), e);
      List<Complex> roots =
          new ArrayList<>(determinant.roots(square.zeros(0)).orElseThrow(SystemZeros::undecided));
      zeros.forEach(zero -> SystemDeterminant.removeNearest(zero, roots));
      if (!zeros.isEmpty()
          && determinant
              .confirmed(Stream.concat(zeros.stream(), roots.stream()).toList())
              .isEmpty()) {
        throw undecided();
      }
      List<Complex> moved = pencil.swamped && seed > 0 ? square.zeros(1) : List.of();
      for (Complex root : moved.isEmpty() ? moved : roots) {
        if (SystemDeterminant.distance(root, others)
            <= RankDecision.CLEAR
                * Math.max(EPS * root.abs(), SystemDeterminant.distance(root, moved))) {
          throw undecided();
        }
      }
      others = roots;
    }
    return Spectrum.sorted(zeros);
  }

  private static Slice mixture(int count, double[] scales, Random random) {
    Slice mixture = Slice.zeros(count, scales.length);
    Arrays.setAll(
        mixture.data(),
        i ->
            scales[i / count]
                * (count < scales.length ? random.nextGaussian() : i % count == i / count ? 1 : 0));
    return mixture;
  }

  private SystemDeterminant determinant(List<SystemMatrices> versions, Slice e) {
    return new SystemDeterminant(
        versions.stream().map(SystemMatrices::joined).toList(), e, plant.given.domain, frequency);
  }

  private ZeroPencil pencil(List<SystemMatrices> versions) {
    return new ZeroPencil(
        versions.stream().map(v -> inTimeUnit(v.withSignalsScaled(rows, cols))).toList(), timeUnit);
  }

  private SystemMatrices inTimeUnit(SystemMatrices v) {
    return new SystemMatrices(
        scaled(1 / timeUnit, v.a()), scaled(1 / timeUnit, v.b()), v.c(), v.d());
  }

  private static NoSolutionException undecided() {
    return Failures.illConditioned(
        "double precision cannot determine the zeros: rounding changes their number or their"
            + " values. Use a model of lower order, or a better conditioned realization such as a"
            + " cascade of small blocks");
  }

  private static NoSolutionException undecidedModes() {
    return Failures.illConditioned(
        "double precision cannot decide which zeros belong to uncontrollable or unobservable"
            + " modes; use the invariant zeros instead (in Java: Zeros.invariant(plant))");
  }
}
