package dev.poleshift.place;

import static java.util.Objects.requireNonNull;

import dev.poleshift.InvalidInputException;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.place.DesiredMode;
import dev.poleshift.internal.place.EigenstructureSolver;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.internal.verify.PoleCheck;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/**
 * Assigns poles together with their eigenvectors, by state feedback (Moore 1976) or by static
 * output feedback (Srinathkumar 1978; Kimura 1975):
 *
 * <pre>  (A − BK)x = λEx,   u = −Kx        or        u = −Ky</pre>
 *
 * <p>With m inputs, m entries of each vector can be met. A wanted vector gives way to the
 * achievable one that is nearest in the entries that were given. Vectors that are wholly free are
 * chosen for good conditioning. Where fewer than n poles are given, the others go where they may,
 * and the result says where. It costs O(n³) time a pole.
 *
 * <pre>{@code
 * Eigenstructure.of(plant).mode(-2, 1, 0, Eigenstructure.FREE).poles(others).byStateFeedback();
 * }</pre>
 *
 * <p>Both solving methods throw {@link InvalidInputException} for more poles than the feedback can
 * assign. They throw {@link NoSolutionException} if a mode that must move is uncontrollable or
 * unobservable, the vectors are dependent, or the recomputed poles miss the targets.
 */
public final class Eigenstructure {
  /** Marks an entry of a wanted vector that may take any value. It is NaN. */
  public static final double FREE = Double.NaN;

  private final StateSpace plant;
  private final List<DesiredMode> modes = new ArrayList<>();
  private boolean left;
  private double tolerance = PoleCheck.DEFAULT_TOLERANCE;

  private Eigenstructure(StateSpace plant) {
    this.plant = requireNonNull(plant, "plant");
  }

  /** Starts a problem for a plant. */
  public static Eigenstructure of(StateSpace plant) {
    return new Eigenstructure(plant);
  }

  /** Adds a real pole with the n entries of its vector. */
  public Eigenstructure mode(double pole, double... vector) {
    return mode(
        Complex.ofCartesian(pole, 0),
        Arrays.stream(vector).mapToObj(x -> Complex.ofCartesian(x, 0)).toList());
  }

  /**
   * Adds a pole with its vector. A complex pole brings its conjugate with it. An entry with a NaN
   * in it is free.
   */
  public Eigenstructure mode(Complex pole, List<Complex> vector) {
    modes.add(DesiredMode.of(pole, vector, plant.states()));
    return this;
  }

  /** Adds poles, closed under conjugation, whose vectors are wholly free. */
  public Eigenstructure poles(List<Complex> targets) {
    AllTargets.of("p", targets, targets.size()).targets.toList().stream()
        .filter(z -> z.imag() >= 0)
        .forEach(z -> mode(z, Collections.nCopies(plant.states(), Complex.ofCartesian(FREE, 0))));
    return this;
  }

  /**
   * Sets whether the vectors are left eigenvectors, wᵀ(A − BKC) = λwᵀE, which lets output feedback
   * take as many as there are inputs. Off by default.
   */
  public Eigenstructure leftVectors(boolean areLeft) {
    left = areLeft;
    return this;
  }

  /** Sets the relative pole error above which a gain is refused. The default is 1e-2. */
  public Eigenstructure tolerance(double poleError) {
    tolerance = Inputs.positive("tolerance", poleError);
    return this;
  }

  /** Finds the gain of u = −Kx, for up to n poles. */
  public EigenstructureResult byStateFeedback() {
    StateSpace measured = StateSpace.of(plant.a(), plant.b()).withSampleTime(plant.sampleTime());
    return new EigenstructureResult(
        new EigenstructureSolver(
                plant.e().map(measured::withE).orElse(measured),
                List.copyOf(modes),
                left,
                tolerance)
            .solve());
  }

  /**
   * Finds the gain of u = −Ky. With the ranks m of B and r of C it takes r poles with their
   * vectors, or m with their left vectors. Without vectors it takes max(m, r) poles, or all n where
   * n ≤ m + r − 1.
   */
  public EigenstructureResult byOutputFeedback() {
    return new EigenstructureResult(
        new EigenstructureSolver(plant, List.copyOf(modes), left, tolerance).solve());
  }
}
