package dev.poleshift.analysis;

import static dev.poleshift.internal.dense.Dense.gram;
import static dev.poleshift.internal.dense.Dense.toMatrix;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.lyapunov.Gramian;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;

/**
 * The controllability Gramian P and the observability Gramian W of a stable plant, which solve
 *
 * <pre>  AP + PAᵀ + BBᵀ = 0,    AᵀW + WA + CᵀC = 0</pre>
 *
 * <p>or the discrete Lyapunov equations. If the plant has an E, then A and B stand for E⁻¹A and
 * E⁻¹B. The Gramians are computed in factored form, so small Hankel singular values stay accurate.
 * It costs O(n³) time.
 */
public final class Gramians {
  private final Slice controllabilityFactor;
  private final Slice observabilityFactor;
  private final double[] hankel;
  private final double feedthroughNorm;

  private Gramians(StateSpace given) {
    Plant plant = Plant.read(given);
    Slice c = Inputs.read("C", given.c());
    feedthroughNorm = Svd.largest(Inputs.read("D", given.d()));
    Gramian controllability = Gramian.controllability(plant);
    Gramian observability = Gramian.observability(plant, c);
    controllabilityFactor = controllability.factor;
    observabilityFactor = observability.factor;
    hankel = controllability.hankelValues(observability);
  }

  /**
   * Finds both Gramians.
   *
   * @throws NoSolutionException if the plant is not stable, or if double precision cannot determine
   *     the Gramians and the largest Hankel singular value to six digits
   */
  public static Gramians of(StateSpace plant) {
    return new Gramians(plant);
  }

  /** Returns the controllability Gramian P. */
  public Matrix controllability() {
    return toMatrix(Failures.requireInRange(gram(controllabilityFactor)));
  }

  /** Returns the observability Gramian W. */
  public Matrix observability() {
    return toMatrix(Failures.requireInRange(gram(observabilityFactor)));
  }

  /** Returns the n Hankel singular values √eig(PW), largest first. */
  public double[] hankelSingularValues() {
    return hankel.clone();
  }

  /**
   * Returns a lower bound on the H-infinity norm: the larger of ‖D‖ and the largest Hankel singular
   * value.
   */
  public double lowerBound() {
    return Math.max(feedthroughNorm, hankel.length == 0 ? 0 : hankel[0]);
  }

  /**
   * Returns an upper bound on the H-infinity norm: ‖D‖ plus twice the sum of the Hankel singular
   * values (Enns 1984; Glover 1984).
   */
  public double upperBound() {
    return feedthroughNorm + 2 * Arrays.stream(hankel).sum();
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
