package dev.poleshift.analysis;

import dev.poleshift.ComplexMatrix;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.message.Text;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A stability radius, and the perturbation that attains it. */
public final class RadiusResult {
  private final double value;
  private final double lowerBound;
  private final double frequency;
  private final @Nullable ComplexMatrix perturbation;

  RadiusResult(
      double value, double lowerBound, double frequency, @Nullable ComplexMatrix perturbation) {
    this.value = value;
    this.lowerBound = lowerBound;
    this.frequency = frequency;
    this.perturbation = perturbation;
  }

  /**
   * Returns the stability radius, which is the norm of {@link #perturbation}. It is 0 for a plant
   * that is not stable, and infinite if no Δ can make the plant unstable.
   */
  public double value() {
    return value;
  }

  /** Returns a norm below which every Δ leaves the plant stable. */
  public double lowerBound() {
    return lowerBound;
  }

  /**
   * Returns the frequency at which the perturbed pole lies on the stability boundary, in rad/s. For
   * complex matrices it may be negative.
   */
  public double frequency() {
    return frequency;
  }

  /**
   * Returns the smallest destabilizing Δ, which has rank one. It is empty if the radius is 0 or
   * infinite.
   */
  public Optional<ComplexMatrix> perturbation() {
    return Optional.ofNullable(perturbation);
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Complex stability radius")
        .atFrequency("value", Text.number(value), frequency)
        .number("lower bound", lowerBound)
        .toString();
  }
}
