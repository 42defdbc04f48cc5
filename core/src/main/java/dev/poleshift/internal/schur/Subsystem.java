package dev.poleshift.internal.schur;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.lapack.Slice;

/**
 * The part of a plant that belongs to some of its poles: z = directionsᵀx obeys dz/dt = Tz + Bu.
 * Feedback from z moves no other pole.
 *
 * @param t a real Schur form
 */
public record Subsystem(Slice t, Slice b, Slice directions) {
  /**
   * Takes a plant that no sweep has spoiled, and labels that are closed under conjugation. It costs
   * O(n²) a label.
   */
  public static Subsystem of(SchurPlant plant, int[] labels) {
    int rest = plant.poles.size() - labels.length;
    SchurWindow window = SchurWindow.of(plant.t());
    window.lowerAll(labels);
    Slice basis = colsOf(window.v(), rest, labels.length);
    Slice directions = scaled(1 / plant.inputScale(), times(plant.u(), basis));
    scaleRows(directions, plant.balancing.inverse);
    return new Subsystem(
        window.t().part(rest, rest, labels.length, labels.length).copy(),
        tTimes(basis, plant.b()),
        directions);
  }
}
