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
 * The shift-and-invert operator (Aᵀ − σEᵀ)⁻¹Eᵀ. For a complex σ, a vector is stored as its real
 * part followed by its imaginary part.
 */
final class ShiftedInverse {
  /** The largest relative residual that is accepted from a shifted solve. */
  private static final double RESIDUAL_LIMIT = 1e-9;

  final Complex shift;

  /** An estimate of the operator's norm. */
  final double size;

  private final PlantOperator.ShiftedSolver solver;
  private final LeftSubspace found;
  private final int n;
  private final int parts;

  ShiftedInverse(
      LeftSubspace found,
      double frequencyScale,
      Complex shift,
      PlantOperator.ShiftedSolver solver) {
    this.found = found;
    n = found.plant.states();
    this.shift = shift;
    this.solver = solver;
    parts = shift.imag() == 0 ? 1 : 2;
    size = checkSolver(frequencyScale) * Math.sqrt(n);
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
   * Solves one test system and returns the norm of the solution, which is not finite if the shift
   * is a pole. Throws if the residual is too large.
   */
  private double checkSolver(double frequencyScale) {
    Slice given = parts == 1 ? found.probe() : beside(found.probe(), Slice.zeros(n, 1));
    Slice x = given.copy();
    apply(x.data());
    if (!Double.isFinite(x.maxAbs())) {
      return Double.POSITIVE_INFINITY;
    }
    Slice shiftedTerm =
        plus(
            given,
            times(
                x,
                new Mat2()
                    .set(shift.real(), shift.imag(), -shift.imag(), shift.real())
                    .toSlice()
                    .part(0, 0, parts, parts)));
    double residual =
        norm(minus(found.aTimes(x), found.eTimes(shiftedTerm)))
            / (norm(found.eTimes(found.probe())) * (frequencyScale * norm(x) + norm(shiftedTerm)));
    if (!(residual <= RESIDUAL_LIMIT)) {
      throw Failures.illConditioned(
          "a solve with the shift "
              + Text.value(shift)
              + " has the relative residual "
              + Text.magnitude(residual)
              + "; rescale the states, or, for your own PlantOperator, check that shifted solves"
              + " (A' - sE')x = b to nearly full precision");
    }
    return norm(x);
  }

  /**
   * Returns the distance between the unit vector Wy and the image of W(Λᵀ − σI)y under the
   * operator, for a fixed y. It is zero if W spans an invariant subspace.
   */
  double invarianceError() {
    Slice coefficients = Slice.zeros(found.lambda().rows(), 1);
    coefficients.fill(1 / Math.sqrt(coefficients.rows()));
    Slice x = times(found.basis(), coefficients);
    Slice real = times(found.basis(), tTimes(shifted(found.lambda(), -shift.real()), coefficients));
    Slice image = parts == 1 ? real : beside(real, scaled(-shift.imag(), x));
    apply(image.data());
    addTo(colsOf(image, 0, 1), -1, x);
    return norm(image);
  }
}
