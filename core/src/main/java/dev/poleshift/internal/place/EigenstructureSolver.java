package dev.poleshift.internal.place;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.columnScales;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.toMatrix;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.MatrixPool;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.structure.ControllablePart;
import dev.poleshift.internal.verify.Verifier;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Computes and checks a gain K that gives A − BKC the desired poles and eigenvectors. Left
 * eigenvectors are assigned as the right eigenvectors of the dual plant.
 */
public final class EigenstructureSolver {
  /** Eigenvectors with a larger condition number count as linearly dependent. */
  private static final double DEPENDENT_ABOVE = 1e12;

  /** Above this condition number, the free entries are used to improve the conditioning. */
  private static final double POORLY_CONDITIONED = 1e6;

  /**
   * The limit on an eigenvector's residual, relative to the norms of the closed-loop matrix and A.
   */
  private static final double RESIDUAL_LIMIT = 1e-8;

  /** A checked gain, with its closed loop and the eigenvectors that it gives. */
  public record Solution(
      Matrix k,
      Verifier closedLoop,
      List<List<Complex>> vectors,
      List<Double> distances,
      boolean left) {}

  private final List<DesiredMode> modes;
  private final AllTargets request;
  private final Spectrum targets;
  private final double frequency;
  private final Plant original;
  private final double tolerance;
  private final Domain domain;
  private final boolean dual;
  private final boolean allPoles;
  private final SystemMatrices plant;

  public EigenstructureSolver(
      StateSpace given, List<DesiredMode> modes, boolean left, double tolerance) {
    this.modes = modes;
    this.tolerance = tolerance;
    domain = Domain.of(given);
    List<Complex> poles =
        modes.stream()
            .map(DesiredMode::pole)
            .flatMap(z -> z.imag() == 0 ? Stream.of(z) : Stream.of(z, z.conj()))
            .toList();
    request = AllTargets.of("p", poles, poles.size());
    targets = request.targets;
    frequency = request.frequency(domain);
    SystemMatrices direct = SystemMatrices.read(given);
    int m = new AssignableEigenvectors(direct.a(), direct.b(), domain, frequency).inputRank();
    int r =
        new AssignableEigenvectors(
                transposed(direct.a()), transposed(direct.c()), domain, frequency)
            .inputRank();
    boolean free = modes.stream().allMatch(DesiredMode::isFree);
    allPoles = poles.size() > (free ? Math.max(m, r) : left ? m : r);
    if (poles.isEmpty()
        || (allPoles && !(free && poles.size() == given.states() && poles.size() < m + r))) {
      throw Inputs.invalid(
          "p",
          "has "
              + Text.count(poles.size(), "pole")
              + ", but B has rank "
              + m
              + " and C has rank "
              + r
              + "; give 1 to "
              + r
              + " poles with right eigenvectors, 1 to "
              + m
              + " poles with left eigenvectors (leftVectors(true)), or all "
              + given.states()
              + " poles without eigenvectors if the number of states is at most "
              + (m + r - 1));
    }
    dual = left || (!allPoles && poles.size() > r);
    plant = dual ? SystemMatrices.read(given.dual()) : direct;
    original = Plant.read(dual ? given.dual() : given);
  }

  public Solution solve() {
    try {
      return allPoles
          ? KimuraFeedback.gains(plant, domain, request)
              .flatMap(this::attempt)
              .min(
                  Comparator.comparingDouble(
                      result ->
                          result.closedLoop.likelyError() + EPS * result.closedLoop.condition()))
              .orElseThrow(
                  () ->
                      Failures.of(
                          Reason.NOT_FOUND,
                          "no output feedback was found for these poles; one exists for almost all"
                              + " sets of distinct poles, so change the targets slightly"))
          : byVectors();
    } catch (NoSolutionException failure) {
      if (targets.size() == plant.a().rows()) {
        requireFixedModesAmongTargets(original, dual);
        requireFixedModesAmongTargets(
            new Plant(transposed(plant.a()), transposed(plant.c()), null, domain), !dual);
      }
      throw failure;
    }
  }

  private Stream<Solution> attempt(Slice gain) {
    try {
      return Stream.of(checked(gain, null));
    } catch (NoSolutionException inexact) {
      return Stream.empty();
    }
  }

  private Solution byVectors() {
    AssignableEigenvectors vectors =
        new AssignableEigenvectors(plant.a(), plant.b(), domain, frequency);
    List<AssignableEigenvectors.Subspace> subspaces =
        modes.stream().map(mode -> vectors.subspaceFor(mode.pole())).toList();
    EigenvectorConditioning search = search(subspaces, false);
    Slice x = search.best();
    x = search.condition(x) > POORLY_CONDITIONED ? search(subspaces, true).best() : x;
    if (areDependent(times(plant.c(), x))) {
      // Free eigenvectors of distinct poles are independent, however nearly dependent they may
      // look.
      boolean independent =
          modes.stream().allMatch(DesiredMode::isFree)
              && modes.stream().map(DesiredMode::pole).distinct().count() == modes.size();
      throw Failures.of(
          independent ? Reason.ILL_CONDITIONED : Reason.UNREACHABLE,
          "the nearest achievable eigenvectors are linearly dependent in double precision, or the"
              + " outputs cannot distinguish them; mark some entries as Eigenstructure.FREE, or"
              + " choose other eigenvectors or poles");
    }
    return checked(
        AssignableEigenvectors.outputGain(plant.c(), x, vectors.inputsFor(subspaces, x)), x);
  }

  /** Each output and each vector is scaled by itself, so that their units play no part. */
  private static boolean areDependent(Slice vectors) {
    Slice scaled = transposed(vectors);
    for (int pass = 0; pass < 2; pass++) {
      scaleCols(scaled, columnScales(scaled));
      scaled = transposed(scaled);
    }
    double[] values = Svd.valuesOf(scaled);
    return !(values[0] < DEPENDENT_ABOVE * values[values.length - 1]);
  }

  private EigenvectorConditioning search(
      List<AssignableEigenvectors.Subspace> subspaces, boolean varyFreeEntries) {
    return new EigenvectorConditioning(
        IntStream.range(0, modes.size())
            .mapToObj(i -> modes.get(i).narrow(subspaces.get(i), varyFreeEntries))
            .toList(),
        plant.c());
  }

  /**
   * Converts the gain for y = Cx into the gain for y = Cx + Du, and checks the closed loop that the
   * converted gain gives.
   */
  private Solution checked(Slice direct, @Nullable Slice x) {
    Lu algebraicLoop = Lu.of(shifted(scaled(-1, times(plant.d(), direct)), 1));
    if (algebraicLoop.isNumericallySingular()) {
      throw Failures.of(
          Reason.SINGULAR,
          "with this D, these poles need an infinite gain; change the targets slightly");
    }
    Slice k = algebraicLoop.solvedFromRight(direct);
    Slice stateGain = times(Lu.of(shifted(times(plant.d(), k), 1)).solvedFromRight(k), plant.c());
    Slice matrix = minus(plant.a(), times(plant.b(), stateGain));
    Verifier loop = new Verifier(original, new MatrixPool());
    String fault =
        loop.fault(
            stateGain,
            Verifier.Goal.of(targets, i -> false, SchurPlant.of(plant.a(), domain).poleScale()),
            false,
            tolerance);
    if (fault != null) {
      throw Failures.illConditioned(
          "this assignment is too ill conditioned for double precision: "
              + fault
              + ". Mark some entries as Eigenstructure.FREE, or choose other poles");
    }
    List<List<Complex>> vectors = new ArrayList<>();
    List<Double> distances = new ArrayList<>();
    for (int i = 0, col = 0; x != null && i < modes.size(); i++) {
      DesiredMode mode = modes.get(i);
      ComplexSlice v =
          mode.pole().imag() == 0
              ? ComplexSlice.of(colsOf(x, col++, 1))
              : new ComplexSlice(colsOf(x, col++, 1), colsOf(x, col++, 1));
      if (!(v.leftTimes(matrix).minus(v.times(mode.pole())).norm()
          <= RESIDUAL_LIMIT * (norm(matrix) + norm(plant.a())))) {
        throw Failures.illConditioned(
            "rounding errors would make the eigenvector for "
                + Text.mode(mode.pole())
                + " inaccurate; choose other eigenvectors or poles");
      }
      List<Complex> fitted =
          mode.fitted(IntStream.range(0, v.rows()).mapToObj(row -> v.get(row, 0)).toList());
      distances.add(mode.distance(fitted));
      vectors.add(mode.flipped() ? fitted.stream().map(Complex::conj).toList() : fitted);
    }
    return new Solution(
        toMatrix(dual ? transposed(k) : k),
        loop,
        List.copyOf(vectors),
        List.copyOf(distances),
        dual);
  }

  private void requireFixedModesAmongTargets(Plant side, boolean outputs) {
    Failures.onPlantOrDual(
        outputs,
        () ->
            ControllablePart.of(side, frequency)
                .remainingTargets(targets, "include it among the targets, or add an input"));
  }
}
