package dev.poleshift.shift;

import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.shift.step.StepRegion;
import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.complex.Complex;

/**
 * The locations to which one step with Q ⪰ 0 can move one real pole or two poles (Cigler and Kučera
 * 2009). It is a snapshot: later steps change the regions of the other poles.
 */
public final class ReachableRegion {

  private final StepRegion region;

  ReachableRegion(StepRegion region) {
    this.region = region;
  }

  /** Returns the one or two poles that the step would move. */
  public List<Complex> poles() {
    return region.poles();
  }

  /**
   * Returns |ω| = |wᵀHw|/(wᴴHw), for the pole's left eigenvector w and H = BR⁻¹Bᵀ. It is 1 for a
   * real pole or one input. In continuous time the imaginary part of a pair cannot exceed |Im
   * λ|/√(1 − ω²).
   */
  public double omega() {
    return region.omega();
  }

  /**
   * Tells whether one step reaches the targets, allowing for rounding errors at the region's
   * boundary.
   *
   * @param targets as many as there are poles; for two poles, a single value stands for itself and
   *     its conjugate
   */
  public boolean contains(List<Complex> targets) {
    return region.contains(targets);
  }

  /** Returns the reachable targets that are nearest to these. */
  public List<Complex> nearest(List<Complex> targets) {
    return region.nearest(targets);
  }

  /**
   * Returns the least stable reachable pair with this imaginary part, or in discrete time this
   * angle; empty if there is none. All pairs further to the left, or in discrete time closer to the
   * origin, are reachable too. For a real pole only 0 has an answer.
   */
  public Optional<Complex> edgeAt(double height) {
    return region.edgeAt(height);
  }

  /**
   * Returns about {@code count} points of the boundary above the real axis, by increasing imaginary
   * part or angle. For a real pole it returns the end of the reachable interval. If the imaginary
   * part is unbounded, the points end at twice the pole's modulus.
   */
  public List<Complex> boundary(int count) {
    return region.boundary(count);
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Region that one step with Q >= 0 can reach")
        .poles("from", poles())
        .number("omega", omega())
        .toString();
  }
}
