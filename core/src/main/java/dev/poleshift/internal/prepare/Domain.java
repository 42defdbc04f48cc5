package dev.poleshift.internal.prepare;

import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import org.apache.commons.numbers.complex.Complex;

/** Continuous or discrete time, and what stability means in each. */
public enum Domain {
  CONTINUOUS,
  DISCRETE;

  public static Domain of(StateSpace plant) {
    return plant.isDiscrete() ? DISCRETE : CONTINUOUS;
  }

  /** Returns how far a pole lies inside the stable region; negative outside. */
  public double margin(double re, double im) {
    return this == CONTINUOUS ? -re : 1 - Dense.modulus(re, im);
  }

  public double margin(Complex pole) {
    return margin(pole.real(), pole.imag());
  }

  public double margin(Spectrum poles, int i) {
    return margin(poles.re[i], poles.im[i]);
  }

  /** Returns the index of the least stable pole, or -1 if there are no poles. */
  public int leastStable(Spectrum poles) {
    int worst = -1;
    for (int i = 0; i < poles.size(); i++) {
      if (worst < 0 || margin(poles, i) < margin(poles, worst)) {
        worst = i;
      }
    }
    return worst;
  }

  public boolean isStable(Spectrum poles) {
    return poles.size() == 0 || margin(poles, leastStable(poles)) > 0;
  }

  /** Returns a stable pole itself, and an unstable one's mirror image in the boundary. */
  public Complex mirroredIfUnstable(Complex pole) {
    if (margin(pole) >= 0) {
      return pole;
    }
    return this == CONTINUOUS
        ? Complex.ofCartesian(-pole.real(), pole.imag())
        : pole.divide(pole.abs()).divide(pole.abs());
  }

  /**
   * Returns the point of zero frequency: s = 0 or z = 1. A pole's frequency scale is its distance
   * from there.
   */
  public double origin() {
    return this == CONTINUOUS ? 0 : 1;
  }

  public String boundary() {
    return this == CONTINUOUS ? "the imaginary axis" : "the unit circle";
  }

  public Complex nearestOnBoundary(Complex pole) {
    return this == CONTINUOUS
        ? Complex.ofCartesian(0, pole.imag())
        : pole.abs() == 0 ? Complex.ONE : pole.divide(pole.abs());
  }
}
