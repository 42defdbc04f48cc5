package dev.poleshift.shift;

import dev.poleshift.internal.Inputs;
import dev.poleshift.internal.Plant;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;

/**
 * A caller's plant and weights, and the equivalent problem with E = I and R = I on which the poles
 * are shifted. Its state is Ex, so S is the same in both.
 */
final class ShiftProblem {
  final Plant plant;
  final Slice r;

  /** A of the equivalent problem. */
  final Slice a;

  /** B of the equivalent problem. */
  final Slice b;

  private final Slice weightFactor;
  private final Workspace space = new Workspace();

  ShiftProblem(Plant plant, Slice r) {
    this.plant = plant;
    this.r = r;
    weightFactor = Slice.zeros(plant.m(), plant.m());
    a = plant.overE(plant.a);
    b = Slice.zeros(plant.n(), plant.m());
    foldWeight();
  }

  /** Brings {@link #b} up to date with the plant's B and with R. */
  void foldWeight() {
    weightFactor.copyFrom(r);
    Inputs.factorDefinite("R", weightFactor, space);
    b.copyFrom(plant.b);
    Blas.dtrsmRight(Op.T, weightFactor, b);
  }

  /** Turns a design for the equivalent problem into one for the caller's. */
  void restore(Design design) {
    Blas.dtrsmLeft(Op.T, weightFactor, design.k);
    design.k = plant.timesE(design.k);
    design.q.factor = plant.transposedETimes(design.q.factor);
  }
}
