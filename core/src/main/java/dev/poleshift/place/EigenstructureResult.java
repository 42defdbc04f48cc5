package dev.poleshift.place;

import dev.poleshift.Matrix;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.place.EigenstructureSolver;
import dev.poleshift.internal.verify.ClosedLoop;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/** A gain that assigns poles and eigenvectors, and the evidence that it does. */
public final class EigenstructureResult {
  private final Matrix k;
  private final ClosedLoop loop;
  private final List<List<Complex>> vectors;
  private final List<Double> distances;
  private final boolean left;

  EigenstructureResult(EigenstructureSolver.Solution solution) {
    k = solution.k();
    loop = solution.loop();
    vectors = solution.vectors();
    distances = solution.distances();
    left = solution.left();
  }

  /** Returns the gain K of u = −Kx, or of u = −Ky. */
  public Matrix k() {
    return k;
  }

  /** Returns all poles, recomputed from the closed loop, by falling real part. */
  public List<Complex> poles() {
    return loop.poles();
  }

  /** Returns those of them that were not asked for. */
  public List<Complex> otherPoles() {
    return loop.others();
  }

  /** Tells whether all poles are stable. */
  public boolean isStable() {
    return loop.isStable();
  }

  /** Returns the largest |achieved − target|/|target|. */
  public double poleError() {
    return loop.error;
  }

  /**
   * Returns each mode's achieved vector, in the order of the request and scaled to fit it. It is
   * empty where output feedback placed more than max(m, r) poles.
   */
  public List<List<Complex>> vectors() {
    return vectors;
  }

  /**
   * Tells whether {@link #vectors} are left eigenvectors: on request, or for more poles than
   * outputs.
   */
  public boolean hasLeftVectors() {
    return left;
  }

  /**
   * Returns how far each vector is from the wanted one in the entries that were given, relative to
   * those; where they are all zero, relative to the vector.
   */
  public List<Double> distances() {
    return distances;
  }

  /**
   * Returns the 2-norm condition number of the loop's unit eigenvectors, on the side of {@link
   * #vectors}.
   */
  public double condition() {
    return loop.condition();
  }

  /** Returns what a designer should know about this result, for a person to read. */
  public List<String> warnings() {
    return loop.warnings();
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Eigenstructure assignment")
        .matrix("K", k)
        .poles("closed-loop poles", poles())
        .magnitude("pole error", poleError())
        .numbers("eigenvector distances", distances().stream().mapToDouble(x -> x).toArray())
        .warnings(warnings())
        .toString();
  }
}
