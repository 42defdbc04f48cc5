package dev.poleshift.internal.sparse;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.PlantOperator;
import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.lapack.Slice;
import java.util.Arrays;
import org.apache.commons.numbers.complex.Complex;

/**
 * The operator (Aᵀ − σEᵀ)⁻¹Eᵀ. For a complex σ a vector is its real part above its imaginary part.
 */
final class ShiftedInverse {
  /** A solve may miss by this fraction of its terms. */
  private static final double SOLVE_LIMIT = 1e-9;

  final Complex shift;

  /** An estimate of the operator's norm. */
  final double size;

  private final PlantOperator.ShiftedSolver solver;
  private final LeftSubspace found;
  private final int n;
  private final int parts;

  ShiftedInverse(
      LeftSubspace found, double rate, Complex shift, PlantOperator.ShiftedSolver solver) {
    this.found = found;
    n = found.plant.states();
    this.shift = shift;
    this.solver = solver;
    parts = shift.imag() == 0 ? 1 : 2;
    size = test(rate) * Math.sqrt(n);
  }

  KrylovSchur iteration() {
    return new KrylovSchur(parts * n, this::apply, Complex::abs, true);
  }

  void apply(double[] x) {
    Slice columns = Slice.of(x, 0, n, parts, n);
    Slice image = found.eTimes(columns);
    double[] re = parts == 1 ? image.data() : Arrays.copyOf(image.data(), n);
    double[] im = Arrays.copyOfRange(image.data(), n, parts * n);
    solver.solve(re, im);
    System.arraycopy(re, 0, x, 0, n);
    System.arraycopy(im, 0, x, n, im.length);
  }

  /**
   * Returns the size of one solution, which is not finite at a pole. Refuses a solver that does not
   * solve.
   */
  private double test(double rate) {
    Slice given = parts == 1 ? found.probe() : beside(found.probe(), Slice.zeros(n, 1));
    Slice x = given.copy();
    apply(x.data());
    if (!Double.isFinite(x.maxAbs())) {
      return Double.POSITIVE_INFINITY;
    }
    Slice turned =
        plus(
            given,
            times(
                x,
                new Mat2()
                    .set(shift.real(), shift.imag(), -shift.imag(), shift.real())
                    .toSlice()
                    .part(0, 0, parts, parts)));
    double miss =
        norm(minus(found.aTimes(x), found.eTimes(turned)))
            / (norm(found.eTimes(found.probe())) * (rate * norm(x) + norm(turned)));
    if (!(miss <= SOLVE_LIMIT)) {
      throw Failures.illConditioned(
          "a solve with the shift "
              + Text.value(shift)
              + " misses by "
              + Text.magnitude(miss)
              + " of its terms; it must be nearly exact, and use the transposes");
    }
    return norm(x);
  }

  /**
   * Returns how far the operator takes W(Λᵀ − σ)y from Wy, a unit vector. It is zero for an
   * invariant W.
   */
  double driftOfFound() {
    Slice mix = Slice.zeros(found.lambda().rows(), 1);
    mix.fill(1 / Math.sqrt(mix.rows()));
    Slice x = times(found.basis(), mix);
    Slice real = times(found.basis(), tTimes(shifted(found.lambda(), -shift.real()), mix));
    Slice image = parts == 1 ? real : beside(real, scaled(-shift.imag(), x));
    apply(image.data());
    addTo(colsOf(image, 0, 1), -1, x);
    return norm(image);
  }
}
