package dev.poleshift.internal.request;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.sweep.Moves;
import org.apache.commons.numbers.complex.Complex;

/** What a {@link PoleRequest} works with. Reusable. */
public final class Planner {
  /** A target this close to a pole, relative to it, means that the pole stays. */
  private static final double SAME_POLE = 1e-10;

  /** A pole that cannot move takes a target this close, as when it was copied from a table. */
  private static final double SAME_PINNED_POLE = 1e-3;

  public final SchurPlant plant;
  public final Spectrum poles;
  public final Moves moves;
  public final Domain domain;

  /** Poles that proved uncontrollable. A request leaves them in place if it has a choice. */
  public final boolean[] uncontrollable;

  /** The size of the largest target that was taken for a rounded zero. */
  public double zeroedTarget;

  /** Whether the loop has to be LQ-optimal, which limits the targets. */
  final boolean optimal;

  final Pairing pairing;

  public Planner(SchurPlant plant, Domain domain, boolean optimal) {
    this.plant = plant;
    this.domain = domain;
    this.optimal = optimal;
    poles = plant.poles;
    moves = new Moves(poles);
    uncontrollable = new boolean[poles.size()];
    pairing = new Pairing(this);
  }

  /** Sends a pole, with its conjugate, to a target, unless it is there already. */
  public void send(int pole, Complex target) {
    if (!canStay(pole, target.real(), Math.copySign(target.imag(), poles.im[pole]))) {
      moves.send(pole, target.real(), target.imag());
    }
  }

  boolean canStay(int pole, double re, double im) {
    double reach =
        (uncontrollable[pole] ? SAME_PINNED_POLE : SAME_POLE)
                * (Math.abs(poles.re[pole]) + Math.abs(poles.im[pole]))
            + 4 * Dense.EPS * Math.min(plant.norm(), plant.poleScale() * Math.sqrt(poles.size()));
    return Math.abs(poles.re[pole] - re) <= reach && Math.abs(poles.im[pole] - im) <= reach;
  }

  /** Refuses a target that no LQ regulator could have. */
  public void requireAllowed(String name, double re, double im) {
    if (optimal) {
      requireStable(name, re, im, domain);
    }
  }

  static void requireStable(String name, double re, double im, Domain domain) {
    if (!(domain.margin(re, im) > 0)) {
      throw Inputs.invalid(
          name,
          "holds "
              + Text.value(Complex.ofCartesian(re, im))
              + ", which is not stable; the poles of an LQ regulator lie "
              + (domain == Domain.CONTINUOUS ? "left of " : "inside ")
              + domain.boundary());
    }
  }
}
