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
 * The controllability of (A, B): which poles state feedback can move. It is found from the
 * staircase form of the balanced plant and a PBH test of each mode. A mode counts as uncontrollable
 * if a relative change of about 1e-11 in the balanced plant makes it so. It costs O(n³) time.
 */
public final class Controllability {
  private final StateSpace plant;
  private final Staircase staircase;
  private final List<Complex> poles;
  private final List<Double> measures;
  private final Slice outputs;
  private final Slice feedthrough;

  private Controllability(StateSpace plant) {
    this.plant = plant;
    Plant checked = Plant.read(plant);
    outputs = Inputs.read("C", plant.c());
    feedthrough = Inputs.read("D", plant.d());
    Slice a = checked.solveE(Op.N, checked.a);
    Slice b = checked.solveE(Op.N, checked.b);
    staircase = Staircase.of(a, b);
    SchurPlant schur = PbhTest.plantOf(a, b);
    double[] unsortedMeasures = PbhTest.measures(schur, i -> true);
    List<Complex> unsortedPoles = schur.poles.toList();
    poles = schur.poles.sorted();
    measures = poles.stream().map(pole -> unsortedMeasures[unsortedPoles.indexOf(pole)]).toList();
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

  /** Returns the uncontrollable poles, which no feedback can move, by falling real part. */
  public List<Complex> uncontrollableModes() {
    return staircase.uncontrollableModes().sorted();
  }

  /**
   * Returns the uncontrollable poles that are unstable or within rounding error of the stability
   * boundary.
   */
  public List<Complex> unstabilizableModes() {
    return staircase.unstabilizableModes(Domain.of(plant));
  }

  /** Returns all poles, by falling real part. */
  public List<Complex> poles() {
    return poles;
  }

  /**
   * Returns the controllability measure ‖wᴴB‖ of each of {@link #poles}, where w is the left
   * eigenvector of length 1. Zero means uncontrollable. The plant is balanced first, so that the
   * columns of B have a size near 1. All copies of a repeated pole get the smallest measure of
   * their group.
   */
  public List<Double> reach() {
    return measures;
  }

  /** Returns the order of the controllable part. */
  public int order() {
    return staircase.order();
  }

  /**
   * Returns the block sizes of the staircase form. The number of blocks is the controllability
   * index.
   */
  public List<Integer> steps() {
    return List.copyOf(staircase.steps);
  }

  /**
   * Returns the T of x = Tz that leads to {@link #decomposition}: a diagonal scaling times an
   * orthogonal matrix.
   */
  public Matrix transformation() {
    return toMatrix(staircase.basis());
  }

  /**
   * Returns the controllability decomposition: the plant in the state z, without E. Its first
   * {@link #order} states are the controllable part, and the inputs do not affect the others.
   */
  public StateSpace decomposition() {
    return StateSpace.of(
            toMatrix(staircase.a),
            toMatrix(staircase.b()),
            toMatrix(times(outputs, staircase.basis())),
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
