package dev.poleshift.internal.prepare;

import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import org.jspecify.annotations.Nullable;

/** Checked copies of a plant's A, B and E. */
public final class Plant {
  public final Slice a;
  public final Slice b;
  public final @Nullable Slice e;
  public final Domain domain;

  private final @Nullable Lu mass;

  public Plant(Slice a, Slice b, @Nullable Slice e, Domain domain) {
    this.a = a;
    this.b = b;
    this.e = e;
    this.domain = domain;
    mass = e == null ? null : Lu.of(e);
    if (mass != null && mass.isNumericallySingular()) {
      throw Inputs.invalid(
          "E",
          "is singular, but only a nonsingular E is supported; eliminate the algebraic equations"
              + " first");
    }
  }

  public static Plant read(StateSpace plant) {
    return new Plant(
        Inputs.read("A", plant.a()),
        Inputs.read("B", plant.b()),
        plant.e().map(e -> Inputs.read("E", e)).orElse(null),
        Domain.of(plant));
  }

  public int n() {
    return a.rows();
  }

  public int m() {
    return b.cols();
  }

  /** Returns XE⁻¹. Like the next three, it returns X itself where there is no E. */
  public Slice timesInverseE(Slice x) {
    return mass == null ? x : Failures.requireInRange(mass.solvedFromRight(x));
  }

  /** Returns op(E)⁻¹X. */
  public Slice solveE(Op op, Slice x) {
    return mass == null ? x : Failures.requireInRange(mass.solved(op, x));
  }

  /** Returns XE. */
  public Slice timesE(Slice x) {
    return e == null ? x : Dense.times(x, e);
  }

  /** Returns EᵀX. */
  public Slice transposedETimes(Slice x) {
    return e == null ? x : Dense.tTimes(e, x);
  }

  /**
   * Returns (A − BK)E⁻¹, whose eigenvalues are the closed-loop poles. Without E it is {@code room}.
   */
  public Slice closedLoop(Slice k, Buffer room) {
    Slice loop = room.copyOf(a);
    Blas.dgemm(Op.N, Op.N, -1, b, k, 1, loop);
    return timesInverseE(loop);
  }
}
