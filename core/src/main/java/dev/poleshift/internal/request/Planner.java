package dev.poleshift.internal.request;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.schur.ComputedPoles;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.sweep.Moves;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/** Holds the plant, its poles and the moves that a {@link PoleRequest} fills in. Reusable. */
public final class Planner {

  public final SchurPlant plant;
  public final Spectrum poles;
  public final Moves moves;
  public final Domain domain;

  /** The modulus of the largest target that was treated as zero plus rounding error. */
  public double zeroedTarget;

  /** Whether the closed loop must be LQ-optimal, which restricts the targets. */
  final boolean optimal;

  final Pairing pairing;

  public Planner(SchurPlant plant, boolean optimal) {
    this(plant, plant.poles, optimal);
  }

  /** Plans for poles that may have been moved since the Schur form was computed. */
  public Planner(SchurPlant plant, Spectrum poles, boolean optimal) {
    this.plant = plant;
    domain = plant.domain;
    this.optimal = optimal;
    this.poles = poles;
    moves = new Moves(poles);

    pairing = new Pairing(this);
  }

  /** Plans to move a pole and its conjugate to a target, unless the pole is already there. */
  public void move(int pole, Complex target) {
    if (!canStay(pole, target.real(), Math.copySign(target.imag(), poles.im[pole]))) {
      moves.move(pole, target.real(), target.imag());
    }
  }

  /** Returns the values of a pole and of the copies that rounding has scattered around it. */
  List<Complex> copies(int pole) {
    int label = labelInForm(pole);
    return label < 0
        ? List.of(poles.get(pole))
        : Arrays.stream(ComputedPoles.copies(plant, label)).mapToObj(plant.poles::get).toList();
  }

  boolean canStay(int pole, double re, double im) {
    int label = labelInForm(pole);
    double tolerance =
        Tolerances.NEGLIGIBLE * (Math.abs(poles.re[pole]) + Math.abs(poles.im[pole]))
            + (label < 0 ? 0 : 4 * Dense.EPS * plant.sizeOfBlock(label));
    return Math.abs(poles.re[pole] - re) <= tolerance && Math.abs(poles.im[pole] - im) <= tolerance;
  }

  /** Rejects an unstable target if the closed loop must be LQ-optimal. */
  public void requireAllowed(String name, double re, double im) {
    if (optimal) {
      requireStable(name, re, im, domain);
    }
  }

  static void requireStable(String name, double re, double im, Domain domain) {
    if (!(domain.margin(re, im) > 0)) {
      throw Inputs.invalid(
          name,
          "contains "
              + Text.value(Complex.ofCartesian(re, im))
              + ", which is not stable; an LQ regulator is always stable, so choose targets "
              + (domain == Domain.CONTINUOUS ? "to the left of " : "inside ")
              + domain.boundary());
    }
  }

  /** Returns a pole's label in the Schur form, or -1 if it has been moved since. */
  private int labelInForm(int pole) {
    return poles == plant.poles ? pole : plant.poles.toList().indexOf(poles.get(pole));
  }
}
