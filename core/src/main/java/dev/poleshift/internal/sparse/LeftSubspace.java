package dev.poleshift.internal.sparse;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.PlantOperator;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import org.apache.commons.numbers.complex.Complex;

/**
 * An orthonormal basis W of a left invariant subspace: WᵀA ≈ ΛWᵀE, so that z = WᵀEx satisfies dz/dt
 * = Λz + WᵀBu. The basis grows as vectors are found.
 */
public final class LeftSubspace {
  /** A unit vector that is closer than this to the subspace is treated as lying in it. */
  private static final double RANK_TOLERANCE = 1e-7;

  public final PlantOperator plant;
  private Slice w;
  private Slice lambda = Slice.zeros(0, 0);
  private List<Complex> poles = List.of();
  private double residual;
  private double imageNorm;

  public LeftSubspace(PlantOperator plant) {
    this.plant = plant;
    w = Slice.zeros(plant.states(), 0);
  }

  public Slice basis() {
    return w;
  }

  public Slice lambda() {
    return lambda;
  }

  public List<Complex> poles() {
    return poles;
  }

  /** Returns the residual ‖AᵀW − EᵀWΛᵀ‖ / ‖EᵀW‖, which has the same physical unit as a pole. */
  public double residual() {
    return residual == 0 ? 0 : residual / imageNorm;
  }

  /** Extends the subspace by columns of about unit length, and overwrites them. */
  public void add(Slice vectors) {
    KrylovSchur.projectOut(w, vectors);
    Svd svd = Svd.thin(vectors);
    Slice newDirections = colsOf(svd.u, 0, svd.rankAbove(RANK_TOLERANCE));
    KrylovSchur.projectOut(w, newDirections);
    w = beside(w, newDirections);
    Slice image = aTimes(w);
    Slice mass = eTimes(w);
    Lu projected = Lu.of(tTimes(mass, mass));
    if (projected.isNumericallySingular()) {
      throw Inputs.invalid(
          "E",
          "is singular on the invariant subspace of the poles that were found; only a nonsingular E"
              + " is supported");
    }
    // The normal equations square E's condition number, so the solution is refined.
    Slice solution = Slice.zeros(w.cols(), w.cols());
    for (int pass = 0; pass < 2; pass++) {
      Slice step = projected.solved(Op.N, tTimes(mass, image));
      Blas.dgemm(Op.N, Op.N, -1, mass, step, 1, image);
      addTo(solution, 1, step);
    }
    lambda = transposed(solution);
    poles = Spectrum.of(lambda).toList();
    residual = norm(image);
    imageNorm = norm(mass);
  }

  /** Returns AᵀX. */
  public Slice aTimes(Slice x) {
    return apply("A", plant::applyATransposed, x);
  }

  /** Returns EᵀX. */
  public Slice eTimes(Slice x) {
    return apply("E", plant::applyETransposed, x);
  }

  /** Returns a fixed random vector of length 1. */
  public Slice probe() {
    Slice x = Slice.zeros(w.rows(), 1);
    SplittableRandom random = new SplittableRandom(2);
    Arrays.setAll(x.data(), i -> random.nextGaussian());
    return scaled(1 / norm(x), x);
  }

  /**
   * Estimates the frequency scale of the plant: the magnitude of a typical pole. Rounding errors in
   * products with A are relative to it.
   */
  public double frequencyScale() {
    Slice x = probe();
    double rate = norm(aTimes(x)) / norm(eTimes(x));
    return rate > 0 && Double.isFinite(rate) ? rate : 1;
  }

  private static Slice apply(String name, BiConsumer<double[], double[]> product, Slice x) {
    Slice y = Slice.zeros(x.rows(), x.cols());
    Slice out = Slice.zeros(x.rows(), 1);
    for (int j = 0; j < x.cols(); j++) {
      product.accept(colsOf(x, j, 1).copy().data(), out.data());
      if (!Double.isFinite(out.maxAbs())) {
        throw Inputs.invalid(
            name,
            "gives NaN or infinity when it multiplies a vector; check its entries and their"
                + " scaling");
      }
      colsOf(y, j, 1).copyFrom(out);
    }
    return y;
  }
}
