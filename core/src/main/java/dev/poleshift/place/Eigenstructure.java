package dev.poleshift.place;

import static java.util.Objects.requireNonNull;

import dev.poleshift.InvalidInputException;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.place.DesiredMode;
import dev.poleshift.internal.place.EigenstructureSolver;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.request.AllTargets;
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
 * <p>With m independent inputs, in general m entries of each eigenvector can be assigned exactly. A
 * desired eigenvector that is not achievable is replaced by the achievable one that is nearest in
 * the specified entries. Eigenvectors with no specified entry are chosen for good conditioning. If
 * fewer than n poles are given, the other poles are not constrained and may be unstable; {@link
 * EigenstructureResult#otherPoles} lists them. The cost is O(n³) time for each pole.
 *
 * <pre>{@code
 * Eigenstructure.of(plant).mode(-2, 1, 0, Eigenstructure.FREE).poles(others).byStateFeedback();
 * }</pre>
 *
 * <p>Both solving methods throw {@link InvalidInputException} for more poles than the feedback can
 * assign. They throw {@link NoSolutionException} if a mode that must move is uncontrollable or
 * unobservable, the eigenvectors are linearly dependent, or the recomputed poles miss the targets.
 */
public final class Eigenstructure {
  /** Marks an entry of a desired eigenvector that may take any value. It is NaN. */
  public static final double FREE = Double.NaN;

  private final StateSpace plant;
  private final List<DesiredMode> modes = new ArrayList<>();
  private boolean left;
  private double tolerance = Tolerances.USABLE;

  private Eigenstructure(StateSpace plant) {
    this.plant = requireNonNull(plant, "plant");
  }

  /** Starts a problem for a plant. */
  public static Eigenstructure of(StateSpace plant) {
    return new Eigenstructure(plant);
  }

  /** Adds a real pole with the n entries of its desired eigenvector. */
  public Eigenstructure mode(double pole, double... vector) {
    return mode(
        Complex.ofCartesian(pole, 0),
        Arrays.stream(vector).mapToObj(x -> Complex.ofCartesian(x, 0)).toList());
  }

  /**
   * Adds a pole with its desired eigenvector. For a complex pole, the conjugate pole and
   * eigenvector are added too. An entry whose real or imaginary part is NaN is free.
   */
  public Eigenstructure mode(Complex pole, List<Complex> vector) {
    modes.add(DesiredMode.of(pole, vector, plant.states()));
    return this;
  }

  /**
   * Adds poles whose eigenvectors are completely free. The list must be closed under conjugation.
   */
  public Eigenstructure poles(List<Complex> targets) {
    AllTargets.of("p", targets, targets.size()).targets.toList().stream()
        .filter(z -> z.imag() >= 0)
        .forEach(z -> mode(z, Collections.nCopies(plant.states(), Complex.ofCartesian(FREE, 0))));
    return this;
  }

  /**
   * Sets whether the vectors are left eigenvectors, wᵀ(A − BKC) = λwᵀE. Output feedback can assign
   * as many of these as there are independent inputs. The default is false.
   */
  public Eigenstructure leftVectors(boolean areLeft) {
    left = areLeft;
    return this;
  }

  /** Sets the relative pole error above which a gain is rejected. The default is 1e-2. */
  public Eigenstructure tolerance(double poleError) {
    tolerance = Inputs.positive("tolerance", poleError);
    return this;
  }

  /** Computes the state feedback gain K of u = −Kx, which assigns up to n poles. */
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
   * Computes the output feedback gain K of u = −Ky. Let m be the rank of B and r the rank of C. The
   * gain can assign up to r poles with right eigenvectors, or up to m poles with left eigenvectors.
   * Without eigenvectors it can assign up to max(m, r) poles, or all n poles if n ≤ m + r − 1.
   */
  public EigenstructureResult byOutputFeedback() {
    return new EigenstructureResult(
        new EigenstructureSolver(plant, List.copyOf(modes), left, tolerance).solve());
  }
}
