package dev.poleshift.internal.prepare;

import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.reciprocals;
import static dev.poleshift.internal.dense.Dense.rescaled;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.toMatrix;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * The matrices A, B, C and D of a plant without E. If the plant has an E, {@link #read} forms E⁻¹A
 * and E⁻¹B.
 */
public record SystemMatrices(Slice a, Slice b, Slice c, Slice d) {
  public static SystemMatrices read(StateSpace given) {
    Plant plant = Plant.read(given);
    return new SystemMatrices(
        plant.standardA(),
        plant.standardB(),
        Inputs.read("C", given.c()),
        Inputs.read("D", given.d()));
  }

  public SystemMatrices dual() {
    return new SystemMatrices(transposed(a), transposed(c), transposed(b), transposed(d));
  }

  /** Returns the plant in the scaling of {@link Balancing#apply}. */
  public SystemMatrices balanced(Domain domain, double frequency) {
    SystemMatrices copy = new SystemMatrices(a.copy(), b.copy(), c.copy(), d);
    new Balancing(a.rows(), domain).apply(copy.a, copy.b, copy.c, frequency);
    return copy;
  }

  /** Returns the plant for the state z of x = diag(scale) z. */
  public SystemMatrices scaledBy(double[] scale) {
    double[] inverse = reciprocals(scale);
    Slice inputs = b.copy();
    Slice outputs = c.copy();
    scaleRows(inputs, inverse);
    scaleCols(outputs, scale);
    return new SystemMatrices(rescaled(inverse, a, scale, 1), inputs, outputs, d);
  }

  public StateSpace toPlant() {
    return StateSpace.of(toMatrix(a), toMatrix(b), toMatrix(c), toMatrix(d));
  }

  /**
   * Returns the Cayley transform: the continuous plant whose transfer function at s equals that of
   * this discrete plant at z = sign · (1 + s)/(1 − s).
   */
  public SystemMatrices cayley(double sign) {
    Lu sum = Lu.of(shifted(scaled(sign, a), 1));
    Slice inputs = sum.solved(Op.N, scaled(sign, b));
    return new SystemMatrices(
        sum.solved(Op.N, shifted(scaled(sign, a), -1)),
        scaled(Math.sqrt(2), inputs),
        scaled(Math.sqrt(2), sum.solvedFromRight(c)),
        minus(d, times(c, inputs)));
  }
}
