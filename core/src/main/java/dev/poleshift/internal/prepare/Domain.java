package dev.poleshift.internal.prepare;

import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import org.apache.commons.numbers.complex.Complex;

/** Continuous or discrete time, and what stability means in each. */
public enum Domain {
  CONTINUOUS,
  DISCRETE;

  /** Rounding moves a simple eigenvalue by about this fraction of its matrix's norm. */
  private static final double ROUNDING = 100 * Dense.EPS;

  /**
   * No multiple eigenvalue is looked for further from the boundary than this fraction of the norm.
   */
  private static final double WIDEST_SCATTER = 1e-3;

  /** Rounding scatters a multiple eigenvalue on a ring; this many margins reach all of it. */
  private static final double RING_REACH = 4.5;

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
   * Tells whether a computed eigenvalue is on the boundary as far as rounding lets one see: by
   * itself, or as one of the scattered copies of a multiple eigenvalue.
   *
   * @param norm the size of the balanced matrix that it came from
   */
  public boolean onBoundary(Spectrum poles, int i, double norm) {
    double margin = Math.abs(margin(poles, i));
    if (margin <= ROUNDING * norm) {
      return true;
    }
    if (margin > WIDEST_SCATTER * norm) {
      return false;
    }
    int copies = 0;
    double re = 0;
    double im = 0;
    for (int j = 0; j < poles.size(); j++) {
      if (poles.distance(i, poles, j) <= RING_REACH * margin) {
        copies++;
        re += poles.re[j];
        im += poles.im[j];
      }
    }
    return margin <= Math.pow(ROUNDING, 1.0 / copies) * norm
        && Math.abs(margin(re / copies, im / copies)) <= ROUNDING * norm;
  }

  /**
   * Returns the size that counts beside A whatever A holds: that of the I in zI − A on the
   * boundary.
   */
  public double frequencyFloor() {
    return this == CONTINUOUS ? 0 : 1;
  }

  public String boundary() {
    return this == CONTINUOUS ? "the imaginary axis" : "the unit circle";
  }

  /**
   * Tells whether a computed eigenvalue is stable by more than rounding; see {@link #onBoundary}.
   */
  public boolean isClearlyStable(Spectrum poles, int i, double norm) {
    return margin(poles, i) > 0 && !onBoundary(poles, i, norm);
  }

  public Complex nearestOnBoundary(Complex pole) {
    return this == CONTINUOUS ? Complex.ofCartesian(0, pole.imag()) : pole.divide(pole.abs());
  }

  /** Throws unless every eigenvalue is stable by more than its rounding error. */
  public void requireStable(String name, Spectrum poles, double norm) {
    int worst = leastStable(poles);
    if (worst >= 0 && !isClearlyStable(poles, worst, norm)) {
      throw Failures.notStable(
          name, poles.get(worst), onBoundary(poles, worst, norm) ? boundary() : null);
    }
  }
}
