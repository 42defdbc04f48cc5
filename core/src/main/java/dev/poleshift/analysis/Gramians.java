package dev.poleshift.analysis;

import static dev.poleshift.internal.dense.Dense.gram;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.toMatrix;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.lyapunov.LinearEquation;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;

/**
 * The Gramians of a stable plant, and what follows from them:
 *
 * <pre>  AP + PAᵀ + BBᵀ = 0,    AᵀW + WA + CᵀC = 0</pre>
 *
 * <p>or their discrete forms, with E⁻¹A and E⁻¹B where there is an E. They are found as factors, so
 * small Hankel singular values keep their digits. It costs O(n³) time.
 */
public final class Gramians {
  private final Slice reached;
  private final Slice seen;
  private final double[] hankel;
  private final double direct;

  private Gramians(StateSpace given) {
    SystemMatrices plant = SystemMatrices.read(given);

    reached = LinearEquation.lyapunovFactor(plant.a(), plant.b(), Domain.of(given)).matrix();
    seen =
        LinearEquation.lyapunovFactor(
                transposed(plant.a()), transposed(plant.c()), Domain.of(given))
            .matrix();
    hankel = Svd.valuesOf(tTimes(seen, reached));
    direct = Svd.largest(plant.d());
  }

  /**
   * Finds both Gramians.
   *
   * @throws NoSolutionException if the plant is not stable
   */
  public static Gramians of(StateSpace plant) {
    return new Gramians(plant);
  }

  /** Returns P. */
  public Matrix controllability() {
    return toMatrix(Failures.requireInRange(gram(reached)));
  }

  /** Returns W. */
  public Matrix observability() {
    return toMatrix(Failures.requireInRange(gram(seen)));
  }

  /** Returns the n values √eig(PW), largest first. */
  public double[] hankelSingularValues() {
    return hankel.clone();
  }

  /**
   * Returns the lower bound of the H-infinity norm by Enns and Glover: the larger of ‖D‖ and the
   * first Hankel singular value.
   */
  public double lowerBound() {
    return Math.max(direct, hankel.length == 0 ? 0 : hankel[0]);
  }

  /** Returns their upper bound: ‖D‖ plus twice the sum of the Hankel singular values. */
  public double upperBound() {
    return direct + 2 * Arrays.stream(hankel).sum();
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Gramians (" + Text.count(hankel.length, "state") + ")")
        .numbers("Hankel singular values", hankel)
        .line(
            "H-infinity norm",
            "between " + Text.number(lowerBound()) + " and " + Text.number(upperBound()))
        .toString();
  }
}
