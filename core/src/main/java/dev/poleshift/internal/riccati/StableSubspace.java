package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.symmetrize;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Qr;
import dev.poleshift.lapack.Qz;
import dev.poleshift.lapack.Schur;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves a Riccati equation from the stable invariant subspace of the Hamiltonian matrix (Laub
 * 1979), or from the stable deflating subspace of the extended pencil (Van Dooren 1981).
 */
final class StableSubspace {
  /**
   * A larger relative asymmetry of the solution indicates eigenvalues on the stability boundary.
   */
  private static final double ASYMMETRY_LIMIT = 0.1;

  private StableSubspace() {}

  static @Nullable Slice bySchur(RiccatiProblem problem) {
    int n = problem.plant().n();
    Slice h = problem.isDiscrete() ? cayley(problem.reduced()) : problem.reduced().hamiltonian();
    Slice u = Slice.zeros(2 * n, 2 * n);
    Spectrum values = new Spectrum(2 * n);
    Workspace space = new Workspace();
    values.computeSchur(h, u, space);
    int count =
        Schur.dtrsen(mostStableHalf(values, Domain.CONTINUOUS), h, u, values.re, values.im, space);
    Slice x = count == n ? solutionFromBasis(u.part(0, 0, n, n), u.part(n, 0, n, n)) : null;
    return x == null ? null : problem.recoverS(x);
  }

  static @Nullable Slice byQz(RiccatiProblem problem) {
    int n = problem.plant().n();
    Slice[] pencil = pencil(problem);
    Slice z = Slice.zeros(2 * n, 2 * n);
    Spectrum values = new Spectrum(2 * n);
    double[] beta = new double[2 * n];
    Workspace space = new Workspace();
    Qz.dgges(pencil[0], pencil[1], z, values.re, values.im, beta, space);
    values.divide(beta);
    int count =
        Qz.dtgsen(mostStableHalf(values, problem.plant().domain), pencil[0], pencil[1], z, space);
    Slice top = z.part(0, 0, n, n);
    return count == n
        ? solutionFromBasis(
            problem.plant().e == null ? top : times(problem.plant().e, top), z.part(n, 0, n, n))
        : null;
  }

  /** Returns the 2n eigenvalues of the Hamiltonian matrix or the symplectic pencil. */
  static Spectrum eigenvalues(RiccatiProblem problem) {
    if (!problem.isDiscrete()) {
      return Spectrum.of(problem.reduced().hamiltonian());
    }
    Slice[] pencil = pencil(problem);
    return Spectrum.of(pencil[0], pencil[1]);
  }

  /**
   * Returns the two matrices of the extended pencil, compressed to order 2n by an orthogonal
   * transformation that eliminates the input columns.
   */
  private static Slice[] pencil(RiccatiProblem problem) {
    Plant plant = problem.plant();
    int n = plant.n();
    int m = plant.m();
    Slice e = plant.e == null ? identity(n) : plant.e;
    Slice zero = Slice.zeros(n, n);
    Slice noInputs = Slice.zeros(m, n);
    Slice state = stacked(plant.a, scaled(-1, problem.q()), transposed(problem.cross()));
    Slice adjoint = stacked(zero, scaled(-1, transposed(plant.a)), transposed(plant.b));
    Slice mass = stacked(zero, transposed(e), noInputs);
    Slice left = beside(state, problem.isDiscrete() ? mass : adjoint);
    Slice right =
        beside(stacked(e, zero, noInputs), problem.isDiscrete() ? scaled(-1, adjoint) : mass);
    Slice inputs = stacked(plant.b, scaled(-1, problem.cross()), problem.r());
    double[] tau = new double[m];
    Workspace space = new Workspace();
    Qr.dgeqrf(inputs, tau, space);
    Qr.dormqrLeft(Op.T, inputs, tau, left, space);
    Qr.dormqrLeft(Op.T, inputs, tau, right, space);
    return new Slice[] {rowsOf(left, m, 2 * n).copy(), rowsOf(right, m, 2 * n).copy()};
  }

  /**
   * Applies a Cayley transform to the symplectic pencil. This gives a Hamiltonian matrix with the
   * same invariant subspaces, and does not invert A.
   */
  private static Slice cayley(RiccatiProblem.Reduced reduced) {
    int n = reduced.a().rows();
    Slice left =
        stacked(
            beside(reduced.a(), Slice.zeros(n, n)), beside(scaled(-1, reduced.q()), identity(n)));
    Slice right =
        stacked(
            beside(identity(n), reduced.g()), beside(Slice.zeros(n, n), transposed(reduced.a())));
    return Lu.solve(plus(left, right), minus(left, right));
  }

  /**
   * Selects the more stable half of the eigenvalues by sorting, because the sign of a stability
   * margin is unreliable near the boundary.
   */
  private static boolean[] mostStableHalf(Spectrum values, Domain domain) {
    boolean[] chosen = new boolean[values.size()];
    IntStream.range(0, chosen.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -domain.margin(values, i)))
        .limit(chosen.length / 2)
        .forEach(i -> chosen[i] = true);
    return chosen;
  }

  private static @Nullable Slice solutionFromBasis(Slice top, Slice bottom) {
    Slice pairing = tTimes(top, bottom);
    if (norm(minus(pairing, transposed(pairing)))
        > ASYMMETRY_LIMIT * Math.max(norm(pairing), Math.sqrt(Dense.EPS))) {
      return null;
    }
    Slice x = Lu.of(top).solvedFromRight(bottom);
    symmetrize(x);
    return x;
  }
}
