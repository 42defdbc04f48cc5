package dev.poleshift.cli;

import dev.poleshift.StateSpace;
import java.util.Locale;
import org.apache.commons.numbers.complex.Complex;

/** Numbers, poles and plants as summaries show them, in any locale. */
public final class Show {
  private Show() {}

  public static String number(double x) {
    return Double.isInfinite(x)
        ? (x > 0 ? "Inf" : "-Inf")
        : String.format(Locale.ROOT, "%.6g", x + 0.0)
            .replaceFirst("(\\.\\d*?[1-9])0+(?=e|$)|\\.0+(?=e|$)", "$1");
  }

  public static String pole(Complex z) {
    return number(z.real()) + (z.imag() == 0 ? "" : " +/- " + number(Math.abs(z.imag())) + "i");
  }

  static String plant(StateSpace plant) {
    return plant.states()
        + " states, "
        + plant.inputs()
        + (plant.inputs() == 1 ? " input, " : " inputs, ")
        + (plant.isDiscrete() ? "Ts = " + number(plant.sampleTime()) : "continuous time");
  }

  static Complex inPlane(Complex pole, double sampleTime) {
    return sampleTime == 0 ? pole : pole.log().divide(sampleTime);
  }

  static double damping(Complex s) {
    return s.abs() == 0 ? 0 : -Math.cos(s.arg());
  }
}
