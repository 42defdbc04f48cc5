package dev.poleshift.internal.prepare;

import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import org.jspecify.annotations.Nullable;

/** Checked copies of the caller's A, B and E, with the time domain and its period. */
public final class Plant {
  public final Slice a;
  public final Slice b;
  public final @Nullable Slice e;
  public final Domain domain;

  /**
   * The sample time in seconds, and 1 in continuous time. A frequency in rad/s times this is a
   * frequency of the domain.
   */
  public final double period;

  private final @Nullable MassMatrix mass;
  private @Nullable Slice standardA;
  private @Nullable Slice standardB;

  public Plant(Slice a, Slice b, @Nullable Slice e, Domain domain) {
    this(a, b, e, domain, 1);
  }

  public Plant(Slice a, Slice b, @Nullable Slice e, Domain domain, double period) {
    this.a = a;
    this.b = b;
    this.e = e;
    this.domain = domain;
    this.period = period;
    mass = e == null ? null : new MassMatrix(e);
  }

  public static Plant read(StateSpace plant) {
    return new Plant(
        Inputs.read("A", plant.a()),
        Inputs.read("B", plant.b()),
        plant.e().map(e -> Inputs.read("E", e)).orElse(null),
        Domain.of(plant),
        plant.isDiscrete() ? plant.sampleTime() : 1);
  }

  public int n() {
    return a.rows();
  }

  public int m() {
    return b.cols();
  }

  /** Returns E⁻¹A, which must not be changed. */
  public Slice standardA() {
    if (standardA == null) {
      standardA = mass == null ? a : mass.eliminate(Op.N, a);
    }
    return standardA;
  }

  /** Returns E⁻¹B, which must not be changed. */
  public Slice standardB() {
    if (standardB == null) {
      standardB = mass == null ? b : mass.eliminate(Op.N, b);
    }
    return standardB;
  }

  /** Returns (A − BK)E⁻¹, the system matrix for the state Ex, or AE⁻¹ without a gain. */
  public Slice systemMatrixOfEx(@Nullable Slice k) {
    Slice matrix = k == null ? a : minus(a, times(b, k));
    return mass == null ? matrix : transposed(mass.eliminate(Op.T, transposed(matrix)));
  }

  /** Returns XE⁻¹. Like the next three methods, it returns X itself where there is no E. */
  public Slice timesInverseE(Slice x) {
    return mass == null ? x : Failures.requireInRange(mass.factors.solvedFromRight(x));
  }

  /** Returns op(E)⁻¹X. */
  public Slice solveE(Op op, Slice x) {
    return mass == null ? x : Failures.requireInRange(mass.factors.solved(op, x));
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
