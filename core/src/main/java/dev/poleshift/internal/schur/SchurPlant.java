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

/**
 * A plant (A, B) in real Schur form: T = UᵀD⁻¹ADU, where the diagonal matrix D balances A and U is
 * orthogonal. Reusable.
 */
public final class SchurPlant {
  /** How the states are scaled before the Schur form is computed. */
  public enum Scaling {
    /** Balances A, and also scales the groups of strongly connected states against each other. */
    BALANCED,
    /** Balances A within each group only, so that the sizes of the rows of B keep their meaning. */
    BALANCED_BY_A,
    /**
     * As {@link #BALANCED_BY_A}, and U does not mix states of different groups, so the relative
     * scaling of the groups does not affect the accuracy.
     */
    BY_GROUPS,
    /** Does not scale the states. */
    AS_GIVEN
  }

  /**
   * The poles, in their initial order on the diagonal of T. The index of a pole here is its label,
   * which identifies it after any reordering.
   */
  public final Spectrum poles;

  public final Balancing balancing;

  /** Receives the storage of T and U at {@link #release()}. */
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

  /**
   * Creates a plant whose balancing suits matrix equations and frequency responses in the given
   * time domain. In discrete time, this gives up the relative accuracy of very small poles.
   */
  public SchurPlant(int n, Domain domain) {
    poles = new Spectrum(n);
    balancing = new Balancing(n, domain.frequencyFloor());
  }

  /** Computes the real Schur form of a matrix, as a plant without inputs. */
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

  public void factor(Slice a, Slice b, Scaling scaling) {
    int n = a.rows();
    Slice t = form.copyOf(Failures.requireInRange(a));
    Slice scaled = balancedInputs.copyOf(Failures.requireInRange(b));
    if (scaling == Scaling.AS_GIVEN) {
      balancing.reset();
    } else {
      balancing.apply(t, scaled, scaling == Scaling.BALANCED);
    }
    inputScale = Dense.powerOfTwo(scaled.maxAbs());
    scaled.scale(1 / inputScale);
    inputNorm = largestColumnNorm(scaled);
    norm = Dense.norm(t);
    double normWithinGroups = scaling == Scaling.AS_GIVEN ? 0 : balancing.normWithinGroups(t, norm);
    int[] order = scaling == Scaling.BY_GROUPS ? balancing.blockOrder().orElse(null) : null;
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

  /**
   * Returns the largest column norm of {@link #b()}. Controllability measures are relative to it.
   */
  public double inputNorm() {
    return inputNorm;
  }

  /** Returns the Frobenius norm of the balanced A. Rounding errors are relative to it. */
  public double norm() {
    return norm;
  }

  /**
   * Returns a typical frequency of the plant: its spectral radius, or a larger value if A is far
   * from normal.
   */
  public double frequencyScale() {
    return Math.max(poles.radius(), norm / Math.sqrt(Math.max(1, poles.size())));
  }

  /**
   * As {@link #frequencyScale()}, but without the couplings between groups of states, which a poor
   * scaling can make arbitrarily large. It may be zero.
   */
  public double poleScale() {
    return poleScale;
  }

  /** Releases T and U. The poles remain available. */
  public void release() {
    form.release();
    vectors.release();
  }

  private void factorInOrder(Slice t, int[] order) {
    int n = order.length;
    Slice u = vectors.copyOf(t);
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

  private static double largestColumnNorm(Slice b) {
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

  /**
   * Makes a 2x2 block triangular if one of its off-diagonal entries is only rounding error. Such a
   * block is a double real pole that was computed as a complex pair.
   */
  private void splitDoubleRealPoles(Slice t) {
    double roundingLevel = 8 * Dense.EPS * norm;
    for (int i = 0; i + 1 < t.rows(); i++) {
      if (poles.im[i] > 0
          && Math.min(Math.abs(t.get(i + 1, i)), Math.abs(t.get(i, i + 1))) <= roundingLevel) {
        if (Math.abs(t.get(i + 1, i)) > roundingLevel) {
          swapStates(t, i);
        }
        t.set(i + 1, i, 0);
        poles.im[i] = 0;
        poles.im[i + 1] = 0;
      }
    }
  }

  private void swapStates(Slice t, int i) {
    int n = t.rows();
    Reflections.apply2(t.data(), i * n, n, 1, n, 0, 1);
    Reflections.apply2(t.data(), i, 1, n, n, 0, 1);
    Reflections.apply2(u().data(), i * n, n, 1, n, 0, 1);
  }
}
