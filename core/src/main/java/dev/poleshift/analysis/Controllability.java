package dev.poleshift.analysis;

import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.toMatrix;

import dev.poleshift.InvalidInputException;
import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.structure.PbhTest;
import dev.poleshift.internal.structure.Staircase;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/**
 * Which modes of a plant the inputs reach, by a balanced staircase form and a test of each mode. A
 * mode counts as uncontrollable if a relative change of about 1e-11 in the balanced plant makes it
 * so. It costs O(n³) time.
 */
public final class Controllability {
  private final StateSpace plant;
  private final Staircase form;
  private final List<Complex> poles;
  private final List<Double> reach;
  private final Slice outputs;
  private final Slice feedthrough;

  private Controllability(StateSpace plant) {
    this.plant = plant;
    Plant checked = Plant.read(plant);
    outputs = Inputs.read("C", plant.c());
    feedthrough = Inputs.read("D", plant.d());
    Slice a = checked.solveE(Op.N, checked.a);
    Slice b = checked.solveE(Op.N, checked.b);
    form = Staircase.of(a, b);
    SchurPlant modal = PbhTest.plantOf(a, b);
    double[] strengths = PbhTest.measures(modal, i -> true);
    List<Complex> labelled = modal.poles.toList();
    poles = modal.poles.sorted();
    reach = poles.stream().map(pole -> strengths[labelled.indexOf(pole)]).toList();
  }

  /**
   * Analyses a plant.
   *
   * @throws InvalidInputException for entries that are not finite, or a singular E
   */
  public static Controllability of(StateSpace plant) {
    return new Controllability(plant);
  }

  /** Tells whether feedback can move every pole. */
  public boolean isControllable() {
    return order() == poles.size();
  }

  /** Tells whether feedback can make the plant stable. */
  public boolean isStabilizable() {
    return unstabilizableModes().isEmpty();
  }

  /** Returns the poles that no feedback moves, by falling real part. */
  public List<Complex> uncontrollableModes() {
    return form.uncontrollableModes().sorted();
  }

  /** Returns those of them that are not stable beyond rounding. */
  public List<Complex> unstabilizableModes() {
    return form.unstabilizableModes(Domain.of(plant));
  }

  /** Returns all poles, by falling real part. */
  public List<Complex> poles() {
    return poles;
  }

  /**
   * Returns how strongly the inputs reach each of {@link #poles}: ‖wᴴB‖ for the unit left
   * eigenvector w, in balanced units where B's columns have a size near 1. Copies of a repeated
   * pole share the least value of their group.
   */
  public List<Double> reach() {
    return reach;
  }

  /** Returns the order of the controllable part. */
  public int order() {
    return form.order();
  }

  /** Returns the ranks of the staircase's steps. Their number is the controllability index. */
  public List<Integer> steps() {
    return List.copyOf(form.steps);
  }

  /**
   * Returns the T of x = Tz that leads to {@link #decomposition}: a diagonal scaling times an
   * orthogonal matrix.
   */
  public Matrix transformation() {
    return toMatrix(form.basis());
  }

  /**
   * Returns the plant for the state z, without E. Its first {@link #order} states are the
   * controllable part, and nothing drives the others.
   */
  public StateSpace decomposition() {
    return StateSpace.of(
            toMatrix(form.a),
            toMatrix(form.b()),
            toMatrix(times(outputs, form.basis())),
            toMatrix(feedthrough))
        .withSampleTime(plant.sampleTime());
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Controllability", plant.states(), plant.inputs())
        .line("controllable", isControllable() ? "yes" : "no")
        .line("order of the controllable part", Integer.toString(order()))
        .poles("poles", poles)
        .toString();
  }
}
