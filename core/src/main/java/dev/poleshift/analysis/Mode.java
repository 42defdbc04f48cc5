package dev.poleshift.analysis;

import dev.poleshift.StateSpace;
import dev.poleshift.internal.frequency.Frequencies;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Inputs;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/**
 * A pole with its damping ratio and natural frequency. For a discrete pole z, they are those of s =
 * ln(z)/Ts.
 */
public final class Mode {
  private final Complex pole;
  private final Complex s;

  private Mode(Complex pole, double sampleTime) {
    this.pole = pole;
    s = sampleTime == 0 ? pole : pole.log().divide(sampleTime);
  }

  /** Returns the mode of one pole; the sample time is 0 in continuous time. */
  public static Mode of(Complex pole, double sampleTime) {
    return new Mode(
        Inputs.finite("pole", List.of(pole)).get(0), Inputs.nonNegative("sampleTime", sampleTime));
  }

  /** Returns the modes of a plant, by falling real part of their poles, in O(n³) time. */
  public static List<Mode> allOf(StateSpace plant) {
    List<Complex> poles = plant.poles();
    // The poles do not depend on B, but every analysis rejects a B that is not finite.
    Inputs.read("B", plant.b());
    return poles.stream().map(pole -> of(pole, plant.sampleTime())).toList();
  }

  /** Returns the pole: in the s-plane for continuous time, and in the z-plane for discrete time. */
  public Complex pole() {
    return pole;
  }

  /**
   * Returns the damping ratio −Re s / |s|. It is negative for an unstable pole, and 0 for s = 0.
   */
  public double damping() {
    return Frequencies.damping(s);
  }

  /** Returns the natural frequency |s|, in rad/s. */
  public double frequency() {
    return s.abs();
  }

  /** Returns the decay rate −Re s, in 1/s. */
  public double decay() {
    return -s.real() + 0.0;
  }

  @Override
  public String toString() {
    return Text.value(pole)
        + " (damping "
        + Text.number(damping())
        + ", "
        + Text.number(frequency())
        + " rad/s)";
  }
}
