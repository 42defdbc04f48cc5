package dev.poleshift.internal.riccati;

import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.realForm;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.complex.Complex;

/**
 * Proves that the Hamiltonian matrix or the symplectic pencil has an eigenvalue on the stability
 * boundary. A computed eigenvalue near the boundary is no proof. But for z on the boundary,
 *
 * <pre>  M(z) = [0, A − zE, B;  (A − zE)*, Q, N;  Bᵀ, Nᵀ, R]</pre>
 *
 * <p>is Hermitian, and singular only at such an eigenvalue. So one lies between two points at which
 * the inertia of M differs. Rounding errors hardly move the eigenvalues of a Hermitian matrix.
 */
final class BoundaryCrossing {
  /** Eigenvalues this close to the boundary, relative to the frequency scale, are examined. */
  private static final double NEAR_BOUNDARY = 1e-6;

  private static final int MAX_POINTS = 16;

  private BoundaryCrossing() {}

  /** Returns the eigenvalue for a scaled problem, or nothing if none is proved. */
  static Optional<Complex> find(RiccatiProblem problem) {
    Domain domain = problem.plant().domain;
    List<Complex> near =
        StableSubspace.eigenvalues(problem).toList().stream()
            .filter(z -> z.imag() >= 0 && Math.abs(domain.margin(z)) <= NEAR_BOUNDARY)
            .sorted(Comparator.comparingDouble(z -> -frequency(problem, z)))
            .toList();
    int negative = 0;
    int positive = 0;
    for (int i = 0; !near.isEmpty() && i <= Math.min(near.size(), MAX_POINTS); i++) {
      double below = i == near.size() ? 0 : frequency(problem, near.get(i));
      double above =
          i > 0
              ? frequency(problem, near.get(i - 1))
              : problem.isDiscrete() ? Math.PI : 3 * below + 2;
      double[] values = eigenvaluesOfM(problem, (below + above) / 2);
      double error = Tolerances.ROUNDING * Math.max(-values[0], values[values.length - 1]);
      negative = Math.max(negative, (int) Arrays.stream(values).filter(x -> x < -error).count());
      positive = Math.max(positive, (int) Arrays.stream(values).filter(x -> x > error).count());
      if (negative + positive > values.length) {
        return Optional.of(domain.nearestOnBoundary(near.get(i - 1)));
      }
    }
    return Optional.empty();
  }

  private static double frequency(RiccatiProblem problem, Complex z) {
    return Math.abs(problem.isDiscrete() ? z.arg() : z.imag());
  }

  /** Returns each eigenvalue twice, smallest first. */
  private static double[] eigenvaluesOfM(RiccatiProblem problem, double frequency) {
    Plant plant = problem.plant();
    int n = plant.n();
    Slice e = plant.timesE(identity(n));
    Slice a = problem.isDiscrete() ? minus(plant.a, scaled(Math.cos(frequency), e)) : plant.a;
    Slice real =
        stacked(
            beside(Slice.zeros(n, n), a, plant.b),
            beside(transposed(a), problem.q(), problem.cross()),
            beside(transposed(plant.b), transposed(problem.cross()), problem.r()));
    Slice half = Slice.zeros(real.rows(), real.rows());
    half.part(0, n, n, n)
        .copyFrom(scaled(problem.isDiscrete() ? Math.sin(frequency) : frequency, e));
    return Symmetric.eigenvalues(realForm(real, minus(transposed(half), half)));
  }
}
