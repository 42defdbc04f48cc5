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
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Balancing;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.riccati.RiccatiProblem;
import dev.poleshift.internal.riccati.RiccatiSolver;
import dev.poleshift.internal.schur.ComputedPoles;
import dev.poleshift.internal.schur.Resolvent;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/**
 * Finds state weights for which a given gain is optimal. The gain fixes BᵀS, and the rest of S is
 * free. Choosing the rest so that Q ⪰ 0 leads to a Riccati equation on the orthogonal complement of
 * the range of B.
 */
public final class InverseLqrSolver {
  /**
   * If Q must be singular, so is the reduced Riccati equation. It is regularized by adding these
   * multiples of the identity to Q in turn, relative to the size of its terms.
   */
  private static final double[] REGULARIZATIONS = {0, 1e-15, 1e-13, 1e-11, 1e-9, 1e-7, 1e-5};

  /**
   * In discrete time, S is free on the null space of (A − BK)ᵀ. These multiples of ‖S‖ are tried
   * there.
   */
  private static final double[] NULL_WEIGHTS = {1, 1e2, 1e4};

  private static final double RANK_TOLERANCE = 1e-12;

  private final Domain domain;
  private final Balancing balancing;
  private final Slice weightFactor;
  private final Slice closedLoop;
  private final Slice b;
  private final Slice k;
  private final Svd inputSvd;
  private final SchurPlant schur;
  private final Slice particular;
  private final double asymmetry;
  private Slice nullSpace;

  /** The relative error that rounding may cause in BᵀS. A smaller violation proves nothing. */
  private double uncertainty = Tolerances.ROUNDING;

  /** Prepares the problem. {@code weightFactor} is the lower Cholesky factor of R. */
  public InverseLqrSolver(Plant plant, Slice gain, Slice weightFactor) {
    domain = plant.domain;
    this.weightFactor = weightFactor;
    closedLoop = Failures.requireInRange(minus(plant.standardA(), times(plant.standardB(), gain)));
    b = plant.standardB().copy();
    Blas.dtrsmRight(Op.T, weightFactor, b);
    balancing = Balancing.of(closedLoop, b, domain, 0);
    k = tTimes(weightFactor, gain);
    scaleCols(k, balancing.scale);
    schur = SchurPlant.ofScaled(closedLoop, b, domain, 0);
    ComputedPoles.requireStable(schur, "A - BK");
    inputSvd = Svd.full(b);
    nullSpace = Slice.zeros(plant.n(), 0);
    Slice rows = domain == Domain.CONTINUOUS ? k : discreteRows();
    uncertainty *= condition(inputSvd, inputSvd.rank());
    Slice half = times(transposed(inputSvd.solve(identity(plant.n()), inputSvd.rank())), rows);
    Slice range = gram(colsOf(inputSvd.u, 0, inputSvd.rank()));
    particular = minus(scaled(2, half), times(half, range));
    symmetrize(particular);
    asymmetry = rows.maxAbs() == 0 ? 0 : norm(minus(tTimes(b, particular), rows)) / norm(rows);
  }

  private static double condition(Svd svd, int rank) {
    return rank == 0 ? 1 : svd.values[0] / svd.values[rank - 1];
  }

  /** Returns the relative difference of a gain from K, for balanced states and R = I. */
  public double gainError(Slice gain) {
    Slice other = tTimes(weightFactor, gain);
    scaleCols(other, balancing.scale);
    double difference = norm(minus(other, k));
    return difference == 0 ? 0 : difference / norm(k);
  }

  /** Solves F(A − BK) = K for F = BᵀS, and uses any freedom to make FB symmetric. */
  private Slice discreteRows() {
    Svd svd = Svd.full(transposed(closedLoop));
    int rank = svd.rankAbove(RANK_TOLERANCE * Math.max(1, norm(closedLoop)));
    // A tiny singular value counts as zero only if K vanishes in its direction too.
    Lu factors = Lu.of(closedLoop);
    if (norm(times(k, colsOf(svd.u, rank, closedLoop.rows() - rank)))
            > Tolerances.ACCURATE * norm(k)
        && !factors.isNumericallySingular()) {
      uncertainty *= condition(svd, closedLoop.rows());
      return factors.solvedFromRight(k);
    }
    uncertainty *= condition(svd, rank);
    Slice rows = transposed(svd.solve(transposed(k), rank));
    nullSpace = colsOf(svd.v, rank, closedLoop.rows() - rank);
    Svd nullInputs = Svd.thin(tTimes(nullSpace, b));
    Slice product = times(rows, b);
    Slice spread = shifted(scaled(-1, gram(colsOf(nullInputs.v, 0, nullInputs.rank()))), 2);
    return plus(
        rows,
        times(
            spread,
            scaled(0.5, minus(transposed(product), product)),
            nullInputs.solve(transposed(nullSpace), nullInputs.rank())));
  }

  /**
   * Returns a lazy stream of semidefinite weights in the original coordinates. The caller must
   * verify them.
   */
  public Stream<Slice> candidates() {
    // The minimum-energy gain has Q = 0, for which the reduced Riccati equation degenerates.
    return Stream.concat(
        completions(), Stream.of(Slice.zeros(closedLoop.rows(), closedLoop.rows())));
  }

  private Stream<Slice> completions() {
    return Arrays.stream(NULL_WEIGHTS)
        .limit(nullSpace.cols() == 0 ? 1 : NULL_WEIGHTS.length)
        .mapToObj(
            weight ->
                weightOf(plus(particular, scaled(weight * norm(particular), gram(nullSpace)))))
        .flatMap(
            q ->
                Arrays.stream(REGULARIZATIONS)
                    .mapToObj(
                        regularization ->
                            completed(shifted(q, regularization * (norm(q) + norm(k) * norm(k)))))
                    .flatMap(Optional::stream));
  }

  /** Returns the Q for which S solves the closed-loop Lyapunov equation. */
  private Slice weightOf(Slice s) {
    Slice product = times(s, closedLoop);
    Slice q =
        minus(
            domain == Domain.CONTINUOUS
                ? scaled(-2, product)
                : minus(s, tTimes(closedLoop, product)),
            tTimes(k, k));
    symmetrize(q);
    return q;
  }

  private Optional<Slice> completed(Slice q) {
    int m = inputSvd.rank();
    int rest = closedLoop.rows() - m;
    Slice a = tTimes(inputSvd.u, times(closedLoop, inputSvd.u));
    Slice rotated = tTimes(inputSvd.u, times(q, inputSvd.u));
    symmetrize(rotated);
    Slice corner = rotated.part(0, 0, m, m).copy();
    Slice factor = transposed(colsOf(inputSvd.u, 0, m));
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
                    rotated.part(m, m, rest, rest).copy(),
                    corner,
                    rotated.part(m, 0, rest, m).copy()));
        corner =
            domain == Domain.DISCRETE
                ? plus(corner, tTimes(reduced.b, times(solution.s(), reduced.b)))
                : corner;
        factor = timesT(beside(identity(m), solution.k()), inputSvd.u);
      } catch (NoSolutionException needsMoreRegularization) {
        return Optional.empty();
      }
    }
    factor = tTimes(factor, Symmetric.factor(corner));
    scaleRows(factor, balancing.inverse);
    return Optional.of(gram(factor));
  }

  /** Returns the exception that explains why no candidate reproduced the gain. */
  public NoSolutionException refusal(double tolerance, double period) {
    String none = "K is optimal for no Q >= 0 with this R: ";
    if (asymmetry > tolerance + uncertainty) {
      return Failures.of(
          Reason.UNREACHABLE,
          none
              + "no symmetric S gives it, since "
              + (domain == Domain.CONTINUOUS ? "RKB" : "RK inv(A - BK) B")
              + " is not symmetric or K uses inputs that have no effect; try another R, or raise"
              + " InverseLqr.tolerance above the relative misfit of "
              + Text.magnitude(asymmetry));
    }
    double worst =
        Frequencies.minimizer(this::kalmanExcess, Frequencies.grid(domain, schur.poles.toList()));
    return nullSpace.cols() == 0 && kalmanExcess(worst) < 0
        ? Failures.of(
            Reason.UNREACHABLE,
            none
                + "Kalman's inequality fails at "
                + Text.number(worst / period)
                + " rad/s, where the return difference is too small; try a larger gain, or design"
                + " one with Lqr")
        : Failures.of(
            Reason.NOT_FOUND,
            "no Q >= 0 was found whose regulator is within "
                + Text.magnitude(tolerance)
                + " of K, which may lie on the boundary of the set of optimal gains; allow a larger"
                + " tolerance (in Java: InverseLqr.tolerance)");
  }

  /**
   * Returns the least eigenvalue of W − T*T plus a bound on its error, where T is the sensitivity
   * function at a frequency, and W is I, or I + BᵀSB in discrete time. Kalman's inequality fails
   * where this is negative. It does not depend on the units of the states.
   */
  private double kalmanExcess(double frequency) {
    Complex point = Frequencies.point(domain, frequency);
    ComplexSlice states = Resolvent.solve(schur.t(), point, scaled(schur.inputScale(), schur.b()));
    ComplexSlice sensitivity =
        states.leftTimes(scaled(-1, times(k, schur.u()))).plus(identity(b.cols()));
    Slice w =
        domain == Domain.CONTINUOUS
            ? identity(b.cols())
            : shifted(tTimes(b, times(particular, b)), 1);
    double rounding =
        Tolerances.ROUNDING
            * norm(k)
            * schur.norm()
            * Resolvent.solve(schur.t(), point, states).norm();
    return Symmetric.eigenvalues(
            ComplexSlice.of(w).minus(sensitivity.adjoint().times(sensitivity)).realForm())[0]
        + 2 * rounding * sensitivity.norm()
        + (Tolerances.NEGLIGIBLE + uncertainty + asymmetry) * norm(w);
  }
}
