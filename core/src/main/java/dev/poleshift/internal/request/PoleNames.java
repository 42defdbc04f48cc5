package dev.poleshift.internal.request;

import dev.poleshift.InvalidInputException;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Inputs;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/** Finds the poles that a person means by approximate values. */
public final class PoleNames {
  /** A value names a pole only within this fraction of its own size. */
  private static final double NEAR = 0.1;

  /** The value 0 names a pole within this fraction of the plant's rate. */
  private static final double NEAR_ZERO = 1e-3;

  /** A second pole less than this factor further away makes a value ambiguous. */
  private static final double EQUALLY_NEAR = 1.25;

  /** Poles closer than this fraction of their size count as copies of one. */
  private static final double SAME = 1e-3;

  private static final int CANDIDATES = 4;

  /** Poles that a value named itself, not through its conjugate. */
  final boolean[] named;

  private final String argument;
  private final Spectrum poles;
  private final boolean[] pinned;
  private final double rate;

  public PoleNames(String argument, Spectrum poles, boolean[] pinned, double rate) {
    this.argument = argument;
    this.poles = poles;
    this.pinned = pinned;
    this.rate = rate;
    named = new boolean[poles.size()];
  }

  /** Returns the label of the pole that a value names, and marks it as named. */
  public int claim(Complex value) {
    int nearest = -1;
    for (int i = 0; i < poles.size(); i++) {
      nearest = nearest < 0 || distance(i, value) < distance(nearest, value) ? i : nearest;
    }
    double size = value.abs() <= Dense.EPS * rate ? NEAR_ZERO / NEAR * rate : value.abs();
    if (nearest < 0 || distance(nearest, value) > NEAR * size) {
      throw refusal(value, "is near no pole");
    }
    double same = value.abs() <= Dense.EPS * rate ? NEAR * size : SAME * size;
    int best = -1;
    for (int i = 0; i < poles.size(); i++) {
      boolean copy =
          poles.distance(i, poles, nearest) <= same
              || (value.imag() == 0 && i == poles.conjugate(nearest));
      if (copy && !named[i] && (best < 0 || suitsBetter(i, best, value))) {
        best = i;
      }
      if (!copy
          && i != poles.conjugate(nearest)
          && distance(i, value) <= EQUALLY_NEAR * distance(nearest, value)) {
        throw refusal(value, "is equally near two poles");
      }
    }
    if (best < 0) {
      throw refusal(value, "names a pole that is already named");
    }
    named[best] = true;
    return best;
  }

  private boolean suitsBetter(int pole, int other, Complex value) {
    int order = Integer.compare(merit(pole, value), merit(other, value));
    return order != 0 ? order > 0 : distance(pole, value) <= distance(other, value);
  }

  /** Among copies: first finish a pair, then avoid what cannot move, then keep to the real axis. */
  private int merit(int pole, Complex value) {
    boolean finishesPair = poles.im[pole] != 0 && named[poles.conjugate(pole)];
    return (finishesPair ? 4 : 0)
        + (pinned[pole] ? 0 : 2)
        + ((poles.im[pole] == 0) == (value.imag() == 0) ? 1 : 0);
  }

  private double distance(int pole, Complex value) {
    return poles.distance(pole, value.real(), value.imag());
  }

  InvalidInputException refusal(Complex value, String fault) {
    Complex upper = value.imag() < 0 ? value.conj() : value;
    List<Complex> candidates =
        poles.toList().stream()
            .filter(z -> z.imag() >= 0)
            .sorted(Comparator.comparingDouble(z -> z.subtract(upper).abs()))
            .limit(CANDIDATES)
            .toList();
    return Inputs.invalid(
        argument,
        "holds "
            + Text.value(value)
            + ", which "
            + fault
            + (candidates.isEmpty() ? "" : "; the nearest poles are " + Text.modes(candidates)));
  }
}
