package dev.poleshift.internal.schur;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.lapack.Slice;

/**
 * The subsystem of a plant that has some selected poles: z = directionsᵀx satisfies dz/dt = Tz +
 * Bu. Feedback from z leaves all other poles unchanged.
 *
 * @param t the state matrix, in real Schur form
 */
public record Subsystem(Slice t, Slice b, Slice directions) {
  /**
   * Extracts the subsystem for a set of pole labels that is closed under conjugation. Requires T
   * and U before {@code Sweep.run} has overwritten them. The cost is O(n²) for each label.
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
