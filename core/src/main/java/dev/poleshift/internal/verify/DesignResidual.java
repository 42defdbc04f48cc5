package dev.poleshift.internal.verify;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Computes the relative residuals of the Riccati equation and the gain equation for the original
 * plant. For a large plant the equations are applied to a few random vectors, which estimates each
 * Frobenius norm in O(n²) time. Reusable.
 */
public final class DesignResidual {
  /** A design with a larger residual is rejected. */
  public static final double LIMIT = 1e-10;

  private static final int EXACT_UP_TO = 64;
  private static final int PROBES = 16;

  private final Slice probes;
  private final Slice ap;
  private final Slice sap;
  private final Slice sep;
  private final Slice term;
  private final Slice sum;
  private final Slice kp;
  private final Slice rkp;
  private double sumOfNorms;

  DesignResidual(int n, int m) {
    int count = n <= EXACT_UP_TO ? n : PROBES;
    probes = Slice.zeros(n, count);
    probes.setIdentity();
    if (count < n) {
      SplittableRandom random = new SplittableRandom(n);
      Arrays.setAll(probes.data(), i -> random.nextGaussian() / Math.sqrt(PROBES));
    }
    ap = Slice.zeros(n, count);
    sap = Slice.zeros(n, count);
    sep = Slice.zeros(n, count);
    term = Slice.zeros(n, count);
    sum = Slice.zeros(n, count);
    kp = Slice.zeros(m, count);
    rkp = Slice.zeros(m, count);
  }

  /** Returns the larger of the two residuals, each relative to the terms of its equation. */
  double of(Plant plant, Slice r, Design design) {
    boolean discrete = plant.domain == Domain.DISCRETE;
    Blas.dgemm(Op.N, Op.N, 1, plant.a, probes, 0, ap);
    Blas.dgemm(Op.N, Op.N, 1, design.k, probes, 0, kp);
    Blas.dgemm(Op.N, Op.N, 1, r, kp, 0, rkp);
    design.s.apply(ap, sap);
    design.s.apply(plant.e == null ? probes : times(plant.e, probes), sep);
    if (discrete) {
      Blas.dgemm(Op.N, Op.N, 1, plant.b, kp, 0, ap);
      design.s.apply(ap, term);
      Blas.dgemm(Op.T, Op.N, 1, plant.b, term, 1, rkp);
    }
    Slice right = discrete ? sap : sep;
    design.q.apply(probes, sum);
    sumOfNorms = norm(sum) + norm(plant.a) * norm(right);
    Blas.dgemm(Op.T, Op.N, 1, plant.a, right, 0, term);
    add(1, term);
    add(discrete ? -1 : 1, plant.transposedETimes(discrete ? sep : sap));
    Blas.dgemm(Op.T, Op.N, 1, design.k, rkp, 0, term);
    add(-1, term);
    Blas.dgemm(Op.T, Op.N, -1, plant.b, right, 1, rkp);
    return Math.max(ratio(norm(sum), sumOfNorms), ratio(norm(rkp), norm(plant.b) * norm(right)));
  }

  private void add(double sign, Slice value) {
    addTo(sum, sign, value);
    sumOfNorms += norm(value);
  }

  private static double ratio(double error, double size) {
    return error == 0 ? 0 : error / size;
  }
}
