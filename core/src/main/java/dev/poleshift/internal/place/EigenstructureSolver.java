package dev.poleshift.internal.place;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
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
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.structure.Staircase;
import dev.poleshift.internal.verify.ClosedLoop;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Finds the K of A − BKC for wanted modes, and checks it. Left vectors are the right ones of the
 * dual plant.
 */
public final class EigenstructureSolver {
  /** Vectors with a larger condition number are dependent, as far as a gain is concerned. */
  private static final double DEPENDENT = 1e12;

  /** Above this, free entries are given up to the conditioning. */
  private static final double POORLY_CONDITIONED = 1e6;

  /** An eigenvector's residual may be this fraction of the loop's norm. */
  private static final double RESIDUAL_LIMIT = 1e-8;

  /** A checked gain, with its closed loop and the eigenvectors that it gives. */
  public record Solution(
      Matrix k,
      ClosedLoop loop,
      List<List<Complex>> vectors,
      List<Double> distances,
      boolean left) {}

  private final List<DesiredMode> modes;
  private final Spectrum targets;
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
    targets = AllTargets.of("p", poles, poles.size()).targets;
    SystemMatrices direct = SystemMatrices.read(given);
    int m = new AssignableEigenvectors(direct.a(), direct.b()).inputRank();
    int r = new AssignableEigenvectors(transposed(direct.a()), transposed(direct.c())).inputRank();
    boolean free = modes.stream().allMatch(DesiredMode::isFree);
    allPoles = poles.size() > (free ? Math.max(m, r) : left ? m : r);
    if (poles.isEmpty()
        || (allPoles && !(free && poles.size() == given.states() && poles.size() < m + r))) {
      throw Inputs.invalid(
          "p",
          "has "
              + Text.count(poles.size(), "pole")
              + ", but with the ranks "
              + m
              + " of B and "
              + r
              + " of C feedback assigns from 1 to "
              + r
              + " with their vectors, to "
              + m
              + " with their left vectors, or all "
              + given.states()
              + " without vectors if that is at most "
              + (m + r - 1));
    }
    dual = left || (!allPoles && poles.size() > r);
    plant = dual ? SystemMatrices.read(given.dual()) : direct;
  }

  public Solution solve() {
    try {
      return allPoles
          ? KimuraFeedback.gains(plant, targets)
              .flatMap(this::attempt)
              .min(
                  Comparator.comparingDouble(
                      result -> result.loop.error + EPS * result.loop.condition()))
              .orElseThrow(
                  () ->
                      Failures.of(
                          Reason.NOT_FOUND,
                          "no output feedback was found for these poles: it exists for almost all"
                              + " distinct ones, so move them a little"))
          : byVectors();
    } catch (NoSolutionException failure) {
      if (targets.size() == plant.a().rows()) {
        requireMovable(plant.a(), plant.b(), dual);
        requireMovable(transposed(plant.a()), transposed(plant.c()), !dual);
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
    AssignableEigenvectors vectors = new AssignableEigenvectors(plant.a(), plant.b());
    List<AssignableEigenvectors.Subspace> choices =
        modes.stream().map(mode -> vectors.subspaceFor(mode.pole())).toList();
    EigenvectorConditioning search = search(choices, false);
    Slice x = search.best();
    x = search.condition(x) > POORLY_CONDITIONED ? search(choices, true).best() : x;
    if (!(search.condition(x) <= DEPENDENT)) {
      throw Failures.of(
          Reason.UNREACHABLE,
          "the nearest achievable eigenvectors are linearly dependent, or the outputs cannot tell"
              + " them apart; free some entries, or choose other vectors or poles");
    }
    return checked(
        AssignableEigenvectors.outputGain(plant.c(), x, vectors.inputsFor(choices, x)), x);
  }

  private EigenvectorConditioning search(
      List<AssignableEigenvectors.Subspace> choices, boolean loose) {
    return new EigenvectorConditioning(
        IntStream.range(0, modes.size())
            .mapToObj(i -> modes.get(i).narrow(choices.get(i), loose))
            .toList(),
        plant.c());
  }

  /**
   * Takes the gain for y = Cx, turns it into that for y = Cx + Du, and recomputes the loop from
   * that.
   */
  private Solution checked(Slice direct, @Nullable Slice x) {
    Lu algebraic = Lu.of(shifted(scaled(-1, times(plant.d(), direct)), 1));
    if (algebraic.isNumericallySingular()) {
      throw Failures.of(
          Reason.SINGULAR, "with this D, these poles need an infinite gain; move them a little");
    }
    Slice k = algebraic.divided(direct);
    Slice matrix =
        minus(
            plant.a(),
            times(plant.b(), Lu.of(shifted(times(plant.d(), k), 1)).divided(k), plant.c()));
    ClosedLoop loop =
        new ClosedLoop(
            matrix,
            domain,
            targets,
            (check, copy) -> check.measure(copy, targets, SchurPlant.of(plant.a()).poleScale()));
    String fault = loop.fault(tolerance);
    if (fault != null) {
      throw Failures.illConditioned(
          "this assignment is too ill conditioned for double precision: "
              + fault
              + ". Free some entries, or choose other poles");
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
            "rounding would spoil the eigenvector for " + Text.mode(mode.pole()));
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

  private void requireMovable(Slice a, Slice b, boolean outputs) {
    for (Complex mode : Staircase.of(a, b).uncontrollableModes().toList()) {
      if (targets.toList().stream()
          .noneMatch(z -> z.subtract(mode).abs() <= Math.sqrt(EPS) * norm(a))) {
        throw outputs
            ? Failures.unobservable(mode)
            : Failures.uncontrollable(mode, "keep it among the targets, or add an input");
      }
    }
  }
}
