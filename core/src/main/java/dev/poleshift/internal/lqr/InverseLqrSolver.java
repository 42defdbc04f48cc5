package dev.poleshift.internal.lqr;

import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.gram;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.symmetrize;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.timesT;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.frequency.Frequencies;
import dev.poleshift.internal.frequency.Resolvent;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Balancing;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.internal.riccati.RiccatiSolver;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.schur.SchurPlant.Scaling;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;

/**
 * The weights for which a gain is optimal. The gain fixes BᵀS; the rest of S is free, and choosing
 * it so that Q ⪰ 0 is a Riccati equation on the complement of B's range.
 */
public final class InverseLqrSolver {
  /**
   * Where Q must be singular that equation is too, so Q is lifted by these fractions of its terms
   * in turn.
   */
  private static final double[] LIFTS = {0, 1e-15, 1e-13, 1e-11, 1e-9, 1e-7, 1e-5};

  /** A discrete loop's null space may take any weight; these multiples of S are tried. */
  private static final double[] NULL_WEIGHTS = {1, 1e2, 1e4};

  private static final double SINGULAR_LOOP = 1e-12;

  /** A smaller relative failure of Kalman's inequality may be rounding. */
  private static final double SLACK = 1e-9;

  private final Domain domain;
  private final Balancing balancing;
  private final Slice loop;
  private final Slice b;
  private final Slice k;
  private final Svd inputs;
  private final SchurPlant form;
  private final Slice particular;
  private final double asymmetry;
  private Slice nullSpace;

  /** Takes the lower Cholesky factor of R. */
  public InverseLqrSolver(Plant plant, Slice gain, Slice weightFactor) {
    domain = plant.domain;
    loop = Failures.requireInRange(plant.solveE(Op.N, minus(plant.a, times(plant.b, gain))));
    b = plant.solveE(Op.N, plant.b).copy();
    Blas.dtrsmRight(Op.T, weightFactor, b);
    balancing = Balancing.of(loop, b);
    k = tTimes(weightFactor, gain);
    scaleCols(k, balancing.scale);
    form = new SchurPlant(plant.n());
    form.factor(loop, b, Scaling.AS_GIVEN);
    Failures.requireStable("A - BK", form.poles, form.norm(), domain);
    inputs = Svd.full(b);
    nullSpace = Slice.zeros(plant.n(), 0);
    Slice rows = domain == Domain.CONTINUOUS ? k : discreteRows();
    Slice half = times(transposed(inputs.solve(identity(plant.n()), inputs.rank())), rows);
    Slice range = gram(colsOf(inputs.u, 0, inputs.rank()));
    particular = minus(scaled(2, half), times(half, range));
    symmetrize(particular);
    asymmetry = rows.maxAbs() == 0 ? 0 : norm(minus(tTimes(b, particular), rows)) / norm(rows);
  }

  /** Solves F(A − BK) = K for F = BᵀS, and uses any freedom to make FB symmetric. */
  private Slice discreteRows() {
    Svd svd = Svd.full(transposed(loop));
    int rank = svd.rankAbove(SINGULAR_LOOP * Math.max(1, norm(loop)));
    Slice rows = transposed(svd.solve(transposed(k), rank));
    nullSpace = colsOf(svd.v, rank, loop.rows() - rank);
    Svd seen = Svd.thin(tTimes(nullSpace, b));
    Slice product = times(rows, b);
    Slice spread = shifted(scaled(-1, gram(colsOf(seen.v, 0, seen.rank()))), 2);
    return plus(
        rows,
        times(
            spread,
            scaled(0.5, minus(transposed(product), product)),
            seen.solve(transposed(nullSpace), seen.rank())));
  }

  /**
   * Returns, as they are needed, semidefinite weights in the caller's coordinates. They are
   * unchecked.
   */
  public Stream<Slice> candidates() {
    // The gain of least energy has Q = 0, where the equation on the complement degenerates.
    return Stream.concat(completions(), Stream.of(Slice.zeros(loop.rows(), loop.rows())));
  }

  private Stream<Slice> completions() {
    return Arrays.stream(NULL_WEIGHTS)
        .limit(nullSpace.cols() == 0 ? 1 : NULL_WEIGHTS.length)
        .mapToObj(
            weight ->
                weightOf(plus(particular, scaled(weight * norm(particular), gram(nullSpace)))))
        .flatMap(
            q ->
                Arrays.stream(LIFTS)
                    .mapToObj(lift -> completed(shifted(q, lift * (norm(q) + norm(k) * norm(k)))))
                    .flatMap(Optional::stream));
  }

  private Slice weightOf(Slice s) {
    Slice product = times(s, loop);
    Slice q =
        minus(
            domain == Domain.CONTINUOUS ? scaled(-2, product) : minus(s, tTimes(loop, product)),
            tTimes(k, k));
    symmetrize(q);
    return q;
  }

  private Optional<Slice> completed(Slice q) {
    int m = inputs.rank();
    int rest = loop.rows() - m;
    Slice a = tTimes(inputs.u, times(loop, inputs.u));
    Slice turned = tTimes(inputs.u, times(q, inputs.u));
    symmetrize(turned);
    Slice corner = turned.part(0, 0, m, m).copy();
    Slice factor = transposed(colsOf(inputs.u, 0, m));
    if (rest > 0 && m > 0 && q.maxAbs() > 0) {
      Plant reduced =
          new Plant(a.part(m, m, rest, rest).copy(), a.part(m, 0, rest, m).copy(), null, domain);
      if (domain == Domain.CONTINUOUS
          && (!Symmetric.isDefinite(corner) || Lu.of(corner).isNumericallySingular())) {
        return Optional.empty();
      }
      try {
        RiccatiSolver.Solution solution =
            RiccatiSolver.solve(
                new RiccatiProblem(
                    reduced,
                    turned.part(m, m, rest, rest).copy(),
                    corner,
                    turned.part(m, 0, rest, m).copy()));
        corner =
            domain == Domain.DISCRETE
                ? plus(corner, tTimes(reduced.b, times(solution.s(), reduced.b)))
                : corner;
        factor = timesT(beside(identity(m), solution.k()), inputs.u);
      } catch (NoSolutionException needsMoreLift) {
        return Optional.empty();
      }
    }
    factor = tTimes(factor, Symmetric.factor(corner));
    scaleRows(factor, balancing.inverse);
    return Optional.of(gram(factor));
  }

  /** Returns the failure for a gain for which no candidate served. */
  public NoSolutionException refusal(double tolerance, double sampleTime) {
    String none = "K is optimal for no Q >= 0 with this R: ";
    if (asymmetry > tolerance) {
      return Failures.of(
          Reason.UNREACHABLE,
          none
              + "no symmetric S gives it, since "
              + (domain == Domain.CONTINUOUS ? "RKB" : "RK inv(A - BK) B")
              + " is not symmetric or K wastes input; the misfit is "
              + Text.magnitude(asymmetry));
    }
    Slice q = tTimes(form.u(), times(weightOf(particular), form.u()));
    DoubleUnaryOperator excess =
        w -> {
          ComplexSlice g = Resolvent.solve(form.t(), Frequencies.point(domain, w), form.b());
          return Symmetric.eigenvalues(g.adjoint().times(g.leftTimes(q)).realForm())[0]
              / (g.norm() * g.norm() * norm(q));
        };
    double worst = Frequencies.minimizer(excess, Frequencies.grid(domain, form.poles.toList()));
    return nullSpace.cols() == 0 && excess.applyAsDouble(worst) < -SLACK
        ? Failures.of(
            Reason.UNREACHABLE,
            none
                + "Kalman's inequality fails at "
                + Text.number(worst / (sampleTime == 0 ? 1 : sampleTime))
                + " rad/s, where the return difference is too small")
        : Failures.of(
            Reason.NOT_FOUND,
            "no Q >= 0 was found whose regulator is within "
                + Text.magnitude(tolerance)
                + " of K, which may lie on the edge of the optimal gains; allow a larger"
                + " tolerance");
  }
}
