package dev.poleshift.place;

import static java.util.Objects.requireNonNull;

import dev.poleshift.InvalidInputException;
import dev.poleshift.NoSolutionException;
import dev.poleshift.Progress;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.place.PlacementMethod;
import dev.poleshift.internal.place.PlacementSolver;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.internal.request.NamedMoves;
import dev.poleshift.internal.request.PoleRequest;
import dev.poleshift.internal.verify.PoleCheck;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/**
 * Finds a gain that gives the loop the poles that the caller asks for:
 *
 * <pre>  eig(A − BK, E) = targets,   u = −Kx</pre>
 *
 * <p>With several inputs K is not unique. B may have dependent columns, and a pole that no input
 * reaches may be among the targets. Unstable targets are placed, with a warning. It costs O(n³)
 * time; the robust method O(n⁴).
 *
 * <pre>{@code
 * Matrix k = Placement.of(plant).place(targets).k();
 * }</pre>
 *
 * <p>Both solving methods throw {@link InvalidInputException} for entries that are not finite, or
 * targets without their conjugates. They throw {@link NoSolutionException} if a mode that must move
 * is uncontrollable, or the recomputed poles miss the targets.
 */
public final class Placement {
  /** The way to the gain. Later releases may add methods. */
  public enum Method {
    /**
     * For all poles of up to 100 states, Hessenberg or robust; otherwise Schur. If the poles come
     * out inexact, another is tried.
     */
    AUTOMATIC,
    /**
     * Chooses the eigenvectors for the least condition number. No target may be repeated more often
     * than the rank of B.
     */
    ROBUST,
    /**
     * Moves one block of the Schur form at a time, by the least gain (Varga 1981). It takes any
     * targets and any size, and leaves kept poles untouched.
     */
    SCHUR,
    /** A recursion on the Hessenberg form, for one input. */
    HESSENBERG,
    /**
     * Ackermann's formula, for one input. It is here for comparison with textbooks, and soon loses
     * accuracy.
     */
    ACKERMANN,
    /** The formula of Bass and Gura, with the same limits. */
    BASS_GURA
  }

  private final StateSpace plant;
  private final boolean estimator;
  private Method method = Method.AUTOMATIC;
  private double tolerance = PoleCheck.DEFAULT_TOLERANCE;
  private Progress progress = (stage, fraction) -> {};

  private Placement(StateSpace plant, boolean estimator) {
    this.plant = requireNonNull(plant, "plant");
    this.estimator = estimator;
  }

  /** Starts a problem for a plant; its C and D play no part. */
  public static Placement of(StateSpace plant) {
    return new Placement(plant, false);
  }

  /**
   * Starts the dual problem: the gain {@link PlacementResult#l} of an observer whose error obeys A
   * − LC.
   */
  public static Placement ofEstimator(StateSpace plant) {
    return new Placement(plant, true);
  }

  /** Forces one method. The default is {@link Method#AUTOMATIC}. */
  public Placement method(Method method) {
    this.method = requireNonNull(method, "method");
    return this;
  }

  /** Sets the relative pole error above which a gain is refused. The default is 1e-2. */
  public Placement tolerance(double poleError) {
    tolerance = Inputs.positive("tolerance", poleError);
    return this;
  }

  /** Sets a listener for long runs. */
  public Placement progress(Progress listener) {
    progress = requireNonNull(listener, "listener");
    return this;
  }

  /** Gives the loop these n poles, which are closed under conjugation, in any order. */
  public PlacementResult place(List<Complex> targets) {
    return solve(AllTargets.of("p", targets, plant.states()));
  }

  /**
   * Moves some poles and keeps the rest.
   *
   * @param from poles as one reads them off a table; each names the nearest, and one member of a
   *     pair names both
   * @param to their targets
   */
  public PlacementResult move(List<Complex> from, List<Complex> to) {
    return solve(new NamedMoves(from, to));
  }

  private PlacementResult solve(PoleRequest request) {
    return Failures.onPlantOrDual(
        estimator,
        () ->
            new PlacementResult(
                new PlacementSolver(
                        Plant.read(estimator ? Inputs.dual(plant) : plant),
                        request,
                        tolerance,
                        progress)
                    .solve(PlacementMethod.valueOf(method.name()))));
  }
}
