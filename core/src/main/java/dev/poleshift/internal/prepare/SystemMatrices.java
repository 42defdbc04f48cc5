package dev.poleshift.internal.prepare;

import static dev.poleshift.internal.dense.Dense.colsOf;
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
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.IntStream;

/**
 * The matrices A, B, C and D of a plant without E. If the plant has an E, {@link #read} forms E⁻¹A
 * and E⁻¹B.
 */
public record SystemMatrices(Slice a, Slice b, Slice c, Slice d) {
  public static SystemMatrices read(StateSpace given) {
    Plant plant = Plant.read(given);
    return new SystemMatrices(
        plant.solveE(Op.N, plant.a),
        plant.solveE(Op.N, plant.b),
        Inputs.read("C", given.c()),
        Inputs.read("D", given.d()));
  }

  public SystemMatrices dual() {
    return new SystemMatrices(transposed(a), transposed(c), transposed(b), transposed(d));
  }

  /**
   * Removes the states that no path of nonzero entries connects to an input. This adds no rounding
   * errors.
   */
  public SystemMatrices structurallyControllablePart() {
    int n = a.rows();
    boolean[] driven = new boolean[n];
    Deque<Integer> pending = new ArrayDeque<>();
    for (int j = 0; j < b.cols(); j++) {
      mark(b, j, driven, pending);
    }
    while (!pending.isEmpty()) {
      mark(a, pending.remove(), driven, pending);
    }
    int[] kept = IntStream.range(0, n).filter(i -> driven[i]).toArray();
    if (kept.length == n) {
      return this;
    }
    return new SystemMatrices(
        columns(transposed(columns(transposed(a), kept)), kept),
        transposed(columns(transposed(b), kept)),
        columns(c, kept),
        d);
  }

  private static void mark(Slice matrix, int source, boolean[] driven, Deque<Integer> pending) {
    for (int i = 0; i < driven.length; i++) {
      if (!driven[i] && matrix.get(i, source) != 0) {
        driven[i] = true;
        pending.add(i);
      }
    }
  }

  private static Slice columns(Slice all, int[] kept) {
    Slice some = Slice.zeros(all.rows(), kept.length);
    for (int j = 0; j < kept.length; j++) {
      colsOf(some, j, 1).copyFrom(colsOf(all, kept[j], 1));
    }
    return some;
  }

  /** Returns the plant with each state scaled to be about as controllable as it is observable. */
  public SystemMatrices equilibrated() {
    return SignalScaling.ofEachState(this);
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
