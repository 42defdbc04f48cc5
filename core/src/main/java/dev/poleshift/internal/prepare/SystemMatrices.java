package dev.poleshift.internal.prepare;

import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.reciprocals;
import static dev.poleshift.internal.dense.Dense.rescaled;
import static dev.poleshift.internal.dense.Dense.scaleCols;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.stacked;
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

  /** Returns a new matrix [A B; C D]. */
  public Slice joined() {
    return stacked(beside(a, b), beside(c, d));
  }

  /** Returns views of the blocks of [A B; C D], where A has order n. */
  public static SystemMatrices split(Slice all, int n) {
    int m = all.cols() - n;
    int p = all.rows() - n;
    return new SystemMatrices(
        all.part(0, 0, n, n), all.part(0, n, n, m), all.part(n, 0, p, n), all.part(n, n, p, m));
  }

  /** Returns the plant with each row of C and D, and each column of B and D, times a factor. */
  public SystemMatrices withSignalsScaled(double[] outputs, double[] inputs) {
    SystemMatrices copy =
        new SystemMatrices(a, b.copy(), c.copy(), rescaled(outputs, d, inputs, 1));
    scaleCols(copy.b, inputs);
    scaleRows(copy.c, outputs);
    return copy;
  }
}
