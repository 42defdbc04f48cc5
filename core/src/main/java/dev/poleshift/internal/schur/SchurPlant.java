package dev.poleshift.internal.schur;

import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.MatrixPool;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Balancing;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;

/** A plant (A, B) in balanced Schur coordinates: T = UᵀD⁻¹ADU. Reusable. */
public final class SchurPlant {
  /** How far the states are rescaled first. */
  public enum Scaling {
    BALANCED,
    /** Balanced only as far as A decides, so that B's rows keep their meaning. */
    BALANCED_BY_A,
    /** The same, and no rotation mixes two groups of states, so that their units do not matter. */
    BY_GROUPS,
    AS_GIVEN
  }

  /** The poles, in the first order of T's diagonal. A pole's index here is its label. */
  public final Spectrum poles;

  public final Balancing balancing;

  /** Receives T and U at {@link #release()}. */
  public final MatrixPool pool = new MatrixPool();

  private final Buffer form = new Buffer(pool);
  private final Buffer vectors = new Buffer(pool);
  private final Buffer balancedInputs = new Buffer();
  private final Buffer inputs = new Buffer();
  private final Workspace space = new Workspace();
  private double norm;
  private double poleScale;
  private double inputScale;
  private double inputNorm;

  public SchurPlant(int n) {
    this(n, Domain.CONTINUOUS);
  }

  /** Makes a plant whose units suit equations and responses in a domain, rather than tiny poles. */
  public SchurPlant(int n, Domain domain) {
    poles = new Spectrum(n);
    balancing = new Balancing(n, domain.frequencyFloor());
  }

  /** Factors a matrix by itself. */
  public static SchurPlant of(Slice a) {
    return of(a, Domain.CONTINUOUS);
  }

  public static SchurPlant of(Slice a, Domain domain) {
    SchurPlant plant = new SchurPlant(a.rows(), domain);
    plant.factor(a, Slice.zeros(a.rows(), 0), Scaling.BY_GROUPS);
    return plant;
  }

  public static SchurPlant of(Slice a, Slice b) {
    SchurPlant plant = new SchurPlant(a.rows());
    plant.factor(a, b, Scaling.BALANCED);
    return plant;
  }

  public void factor(Slice a, Slice b, Scaling units) {
    int n = a.rows();
    Slice t = form.holding(Failures.requireInRange(a));
    Slice scaled = balancedInputs.holding(Failures.requireInRange(b));
    if (units == Scaling.AS_GIVEN) {
      balancing.reset();
    } else {
      balancing.apply(t, scaled, units == Scaling.BALANCED);
    }
    inputScale = Dense.powerOfTwo(scaled.maxAbs());
    scaled.scale(1 / inputScale);
    inputNorm = largestColumn(scaled);
    norm = Dense.norm(t);
    double normWithinGroups = units == Scaling.AS_GIVEN ? 0 : balancing.normWithinGroups(t, norm);
    int[] order = units == Scaling.BY_GROUPS ? balancing.blockOrder().orElse(null) : null;
    if (order == null) {
      poles.computeSchur(t, vectors.shaped(n, n), space);
    } else {
      factorInOrder(t, order);
    }
    splitDoubleRealPoles(t);
    poleScale = Math.max(poles.radius(), normWithinGroups / Math.sqrt(Math.max(1, n)));
    Blas.dgemm(Op.T, Op.N, 1, u(), scaled, 0, inputs.shaped(n, b.cols()));
  }

  public Slice t() {
    return form.current();
  }

  public Slice u() {
    return vectors.current();
  }

  /** Returns UᵀD⁻¹B divided by {@link #inputScale()}. */
  public Slice b() {
    return inputs.current();
  }

  public double inputScale() {
    return inputScale;
  }

  /** Returns the norm of the largest column of {@link #b()}, against which reach is measured. */
  public double inputNorm() {
    return inputNorm;
  }

  /** Returns the Frobenius norm of the balanced A, against which rounding is measured. */
  public double norm() {
    return norm;
  }

  /**
   * Returns a typical rate of the plant: its spectral radius, or more where A is far from normal.
   */
  public double frequencyScale() {
    return Math.max(poles.radius(), norm / Math.sqrt(Math.max(1, poles.size())));
  }

  /**
   * As {@link #frequencyScale()}, but no choice of units for the states can make it large. It may
   * be zero.
   */
  public double poleScale() {
    return poleScale;
  }

  /** Frees the two large matrices; the poles remain. */
  public void release() {
    form.release();
    vectors.release();
  }

  private void factorInOrder(Slice t, int[] order) {
    int n = order.length;
    Slice u = vectors.holding(t);
    for (int j = 0; j < n; j++) {
      for (int i = 0; i < n; i++) {
        t.set(i, j, u.get(order[i], order[j]));
      }
    }
    poles.computeSchurInOrder(t, u, space);
    for (int j = 0; j < n; j++) {
      Slice column = Dense.colsOf(u, j, 1).copy();
      for (int i = 0; i < n; i++) {
        u.set(order[i], j, column.get(i, 0));
      }
    }
  }

  private static double largestColumn(Slice b) {
    double largest = 0;
    for (int j = 0; j < b.cols(); j++) {
      double squares = 0;
      for (int i = 0; i < b.rows(); i++) {
        squares += b.get(i, j) * b.get(i, j);
      }
      largest = Math.max(largest, squares);
    }
    return largest == 0 ? 1 : Math.sqrt(largest);
  }

  /** Rounding may show a double real pole as a pair. One of that block's corners is then noise. */
  private void splitDoubleRealPoles(Slice t) {
    double noise = 8 * Dense.EPS * norm;
    for (int i = 0; i + 1 < t.rows(); i++) {
      if (poles.im[i] > 0
          && Math.min(Math.abs(t.get(i + 1, i)), Math.abs(t.get(i, i + 1))) <= noise) {
        if (Math.abs(t.get(i + 1, i)) > noise) {
          exchange(t, i);
        }
        t.set(i + 1, i, 0);
        poles.im[i] = 0;
        poles.im[i + 1] = 0;
      }
    }
  }

  private void exchange(Slice t, int i) {
    int n = t.rows();
    Reflections.apply2(t.data(), i * n, n, 1, n, 0, 1);
    Reflections.apply2(t.data(), i, 1, n, n, 0, 1);
    Reflections.apply2(u().data(), i * n, n, 1, n, 0, 1);
  }
}
