package dev.poleshift.internal.shift.lowrank;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.gram;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.timesT;
import static dev.poleshift.internal.dense.Dense.toMatrix;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.InvalidInputException;
import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.PlantOperator;
import dev.poleshift.Progress;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.request.PoleRequest;
import dev.poleshift.internal.request.RegionBounds;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.schur.Subsystem;
import dev.poleshift.internal.shift.ShiftSolver;
import dev.poleshift.internal.shift.model.ShiftOptions;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.internal.shift.model.ShiftSolution;
import dev.poleshift.internal.sparse.LeftSubspace;
import dev.poleshift.internal.sparse.PoleSearch;
import dev.poleshift.internal.sparse.SparsePlant;
import dev.poleshift.internal.structure.PbhTest;
import dev.poleshift.internal.verify.PoleCheck;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Shifts a few poles of a large plant. It finds their left invariant subspace, solves the small
 * projected problem, transforms that design back to the full state space, and checks it.
 */
public final class LowRankSolver {
  /**
   * The first shift of the eigenvalue search lies this fraction of the request's scale to the right
   * of s = 0 (or z = 1), where a plant seldom has a pole.
   */
  private static final double OFFSET = 0.29;

  /**
   * The relative radius that is searched around a named pole. It covers the distance at which a
   * value names a pole, and also a second pole that would make the value ambiguous.
   */
  private static final double NAMING_RADIUS = 0.13;

  private static final double NAMED_OFFSET = 1e-4;

  /** The assumed error of a converged subspace, as an angle. */
  private static final double SUBSPACE_ERROR = 1e-12;

  /**
   * A mode whose controllability measure is below this multiple of the subspace error cannot be
   * distinguished from an uncontrollable one.
   */
  private static final double MIN_CONTROLLABILITY = 1e3;

  /** A subspace with a larger relative residual is not invariant. */
  private static final double SUBSPACE_LIMIT = 1e-9;

  private static final String BADLY_SCALED =
      "the states differ so much in size that the sparse search is sensitive to rounding errors,"
          + " and may miss poles or misplace them; rescale the states, or use the dense method by"
          + " leaving out --low-rank (in Java: PoleShift)";

  public static final class Settings {
    final Matrix b;
    public @Nullable Matrix r;
    public @Nullable Matrix subspace;
    public double sampleTime;
    public List<Complex> points = List.of();
    public int maxPoles = 200;
    public boolean skipWeak;
    public double tolerance = Tolerances.USABLE;
    public Progress progress = (stage, fraction) -> {};

    public Settings(Matrix b) {
      this.b = b;
    }
  }

  /**
   * A checked design for the large plant, with the design on the subspace and the area that was
   * searched.
   */
  public record Solution(
      ShiftSolution small,
      Slice k,
      Slice qFactor,
      Slice sFactor,
      double residual,
      double subspaceResidual,
      double poleError,
      List<PoleSearch.Disc> discs,
      double slowest,
      Domain domain,
      List<String> warnings) {}

  private final Settings settings;
  private final Domain domain;
  private final Slice b;
  private final Slice r;
  private final LeftSubspace found;
  private final PoleSearch search;
  private final double frequencyScale;

  /**
   * Returns a checked design, or refuses. The states are not scaled, so for a badly scaled plant
   * nothing is stated as a fact.
   */
  public static Solution solve(
      PlantOperator plant,
      Settings settings,
      RegionBounds region,
      List<Complex> named,
      PoleRequest request) {
    Slice b = Inputs.read("B", settings.b, plant.states(), settings.b.cols());
    Slice r = Inputs.readWeight("R", settings.r, b.cols());
    Inputs.factorDefinite("R", r.copy(), new Workspace());
    boolean badlyScaled = plant instanceof SparsePlant sparse && sparse.isBadlyScaled(b);
    try {
      return new LowRankSolver(plant, b, r, settings, region, named)
          .solve(request, badlyScaled ? List.of(BADLY_SCALED) : List.of());
    } catch (NoSolutionException | InvalidInputException failure) {
      if (!badlyScaled
          || (failure instanceof InvalidInputException invalid
              && !List.of("from", "E").contains(invalid.argument()))) {
        throw failure;
      }
      throw Failures.illConditioned(BADLY_SCALED + ". As they are, " + failure.getMessage());
    }
  }

  private LowRankSolver(
      PlantOperator plant,
      Slice b,
      Slice r,
      Settings settings,
      RegionBounds region,
      List<Complex> named) {
    this.settings = settings;
    this.b = b;
    this.r = r;
    domain = settings.sampleTime == 0 ? Domain.CONTINUOUS : Domain.DISCRETE;
    found = new LeftSubspace(plant);
    frequencyScale = found.frequencyScale();
    search =
        new PoleSearch(
            found,
            domain,
            pole ->
                !region.contains(
                    domain == Domain.CONTINUOUS ? pole : pole.log().divide(settings.sampleTime)),
            settings.maxPoles,
            settings.progress);
    Matrix given = settings.subspace;
    if (given != null) {
      Slice basis = Inputs.read("subspace", given, plant.states(), given.cols());
      scaleCols(
          basis,
          IntStream.range(0, basis.cols())
              .mapToDouble(j -> 1 / powerOfTwo(norm(colsOf(basis, j, 1))))
              .toArray());
      found.add(basis);
    } else if (plant.states() > 0) {
      search(region, named);
    }
  }

  private void search(RegionBounds region, List<Complex> named) {
    double origin = domain == Domain.CONTINUOUS ? 0 : 1;
    double edge =
        domain == Domain.CONTINUOUS
            ? -region.edgeAt(0)
            : -Math.expm1(region.edgeAt(0) * settings.sampleTime);
    double scale =
        edge > 0
            ? edge
            : named.stream()
                .mapToDouble(z -> z.subtract(origin).abs())
                .filter(size -> size > 0)
                .min()
                .orElse(Math.sqrt(EPS) * frequencyScale);
    search.near(Complex.ofCartesian(origin + OFFSET * scale, 0), 2 * (edge + OFFSET * scale));
    if (found.plant instanceof SparsePlant sparse) {
      for (int sign : domain == Domain.CONTINUOUS ? new int[] {1} : new int[] {1, -1}) {
        double bound = sparse.realBound(sign);
        if (bound > origin && !search.covers(Complex.ofCartesian(sign * bound, 0), 0)) {
          search.shortSearch(
              Complex.ofCartesian(sign * (bound + NAMING_RADIUS * (bound - origin)), 0));
        }
      }
    }
    settings.points.forEach(point -> search.near(point, 2 * edge));
    for (Complex value : named) {
      double gap =
          found.poles().stream()
              .mapToDouble(pole -> pole.subtract(value).abs())
              .min()
              .orElse(Double.POSITIVE_INFINITY);
      // A shift exactly at the pole would make the other computed poles inaccurate.
      if (!search.covers(value, Math.min(2 * gap, NAMING_RADIUS * value.abs()))) {
        search.near(value.add(NAMED_OFFSET * value.abs()), 0);
      }
    }
  }

  private Solution solve(PoleRequest request, List<String> notes) {
    double subspaceResidual = found.residual() / (frequencyScale + norm(found.lambda()));
    if (!(subspaceResidual <= SUBSPACE_LIMIT)) {
      String fault = "is not left invariant: its residual is " + Text.magnitude(subspaceResidual);
      throw settings.subspace != null
          ? Inputs.invalid("subspace", fault + "; give a more accurate basis of left eigenvectors")
          : Failures.illConditioned(
              "the subspace that was found "
                  + fault
                  + "; the plant may be too far from normal, so try rescaling its states");
    }
    if (!(search.poleErrorEstimate <= settings.tolerance)) {
      throw Failures.illConditioned(
          "the plant is so far from normal that the poles that were found may have a relative error"
              + " of "
              + Text.magnitude(search.poleErrorEstimate)
              + "; rescale its states");
    }
    Slice w = found.basis();
    double angle = Math.max(SUBSPACE_ERROR, settings.subspace == null ? 0 : subspaceResidual);
    StateSpace part =
        StateSpace.of(
                toMatrix(withoutNoise(found.lambda(), angle * norm(found.lambda()))),
                toMatrix(projectedInputs(angle)))
            .withSampleTime(settings.sampleTime);
    ShiftOptions options = new ShiftOptions();
    options.skipWeak = settings.skipWeak;
    options.tolerance = settings.tolerance;
    ShiftSolver solver =
        new ShiftSolver(ShiftProblem.read(Plant.read(part), toMatrix(r), null), options);
    solver.solve(request);
    ShiftSolution small = solver.solution();
    settings.progress.report("checking", 0.9);
    Slice smallGain = small.design().k;
    double slowest =
        small.poles().moved().stream()
            .mapToDouble(pole -> domain == Domain.CONTINUOUS ? pole.abs() : 1)
            .min()
            .orElse(1);
    double poleError =
        Math.max(
            Math.max(small.design().poleError, search.poleErrorEstimate),
            angle * norm(b) * norm(smallGain) / slowest);
    if (!(poleError <= settings.tolerance)) {
      throw Failures.illConditioned(
          "the gain is too large for the accuracy of the subspace: "
              + PoleCheck.missMessage(poleError)
              + ". Move fewer poles or move them less far, add inputs, or skip weak modes with"
              + " --skip-weak (in Java: skipWeak(true))");
    }
    Slice k = transposed(found.eTimes(timesT(w, smallGain)));
    Slice qFactor = found.eTimes(times(w, small.design().q.semidefiniteFactor()));
    Slice sFactor = times(w, small.design().s.semidefiniteFactor());
    double residual = residual(k, qFactor, sFactor);
    if (!(residual <= Tolerances.NEGLIGIBLE)) {
      throw Failures.illConditioned(
          "the Riccati residual would be "
              + Text.magnitude(residual)
              + ", because the subspace is not accurate enough; move fewer poles, or rescale the"
              + " states");
    }
    List<String> warnings = new ArrayList<>(small.warnings());
    warnings.addAll(search.warnings);
    warnings.addAll(notes);
    if (poleError > Tolerances.ACCURATE && small.design().poleError <= Tolerances.ACCURATE) {
      warnings.add(PoleCheck.warningMessage(poleError));
    }
    settings.progress.report("done", 1);
    return new Solution(
        small,
        k,
        qFactor,
        sFactor,
        residual,
        subspaceResidual,
        poleError,
        search.discs,
        search.coveredMargin,
        domain,
        warnings);
  }

  /**
   * Returns WᵀB without the components that are only due to the error in the subspace, so that
   * uncontrollable modes are recognized.
   */
  private Slice projectedInputs(double angle) {
    Slice inputs = tTimes(found.basis(), b);
    SchurPlant form = SchurPlant.ofScaled(found.lambda(), inputs, domain, norm(found.lambda()));
    double[] controllability = PbhTest.measures(form);
    int[] uncontrollable =
        IntStream.range(0, controllability.length)
            .filter(
                i ->
                    controllability[i] * form.inputNorm() * form.inputScale()
                        <= MIN_CONTROLLABILITY * angle * norm(b))
            .toArray();
    Slice directions = scaled(form.inputScale(), Subsystem.of(form, uncontrollable).directions());
    // A repeated pole may be partly controllable, so only the small singular values are removed.
    Svd svd = Svd.thin(tTimes(directions, inputs));
    scaleCols(
        svd.u,
        Arrays.stream(svd.values)
            .map(value -> value <= MIN_CONTROLLABILITY * angle * norm(b) ? value : 0)
            .toArray());
    return withoutNoise(minus(inputs, times(directions, timesT(svd.u, svd.v))), angle * norm(b));
  }

  /**
   * A projection is accurate only relative to its norm, so scaling must not take its tiny entries
   * for couplings.
   */
  private static Slice withoutNoise(Slice projected, double noise) {
    Slice clean = projected.copy();
    Arrays.setAll(clean.data(), i -> Math.abs(clean.data()[i]) <= noise ? 0 : clean.data()[i]);
    return clean;
  }

  /**
   * Returns the relative Riccati residual, computed from products with the original A and E. One QR
   * factorization reduces all terms to small matrices.
   */
  private double residual(Slice k, Slice qFactor, Slice sFactor) {
    int rank = sFactor.cols();
    Slice columns = beside(found.aTimes(sFactor), found.eTimes(sFactor), transposed(k), qFactor);
    Slice small =
        columns.rows() > columns.cols()
            ? transposed(Symmetric.triangularFactor(transposed(columns)))
            : columns;
    Slice left = colsOf(small, 0, rank);
    Slice right = colsOf(small, rank, rank);
    Slice gain = colsOf(small, 2 * rank, k.rows());
    Slice weight = domain == Domain.CONTINUOUS ? r : plus(r, gram(tTimes(b, sFactor)));
    Slice linear =
        domain == Domain.CONTINUOUS
            ? plus(timesT(left, right), timesT(right, left))
            : minus(gram(left), gram(right));
    Slice cost = timesT(times(gain, weight), gain);
    Slice q = gram(colsOf(small, 2 * rank + k.rows(), qFactor.cols()));
    double error = norm(plus(linear, minus(q, cost)));
    return error == 0
        ? 0
        : error
            / (norm(linear) + norm(cost) + norm(q) + frequencyScale * norm(right) * norm(right));
  }
}
