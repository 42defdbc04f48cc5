package dev.poleshift.internal.schur;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;

import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Collections;
import java.util.Comparator;
import org.apache.commons.numbers.complex.Complex;

/**
 * Keeps a slow pole from being reported as unstable. A Schur form cannot tell a pole from the
 * stability boundary if its distance is below the rounding error of the fast poles. The entries of
 * A may still determine it, and then an equilibrated LU factorization finds it.
 */
public final class SlowPoles {
  private SlowPoles() {}

  /**
   * Returns the given label of a pole of A, which may be -1, but refuses a pole that is stable and
   * only seems to be on the boundary. For a pole on the boundary it costs O(n³) time.
   */
  public static int confirmed(Slice a, SchurPlant form, int pole) {
    if (pole < 0 || !ComputedPoles.isOnBoundary(form, pole)) {
      return pole;
    }
    Complex z = form.domain.nearestOnBoundary(form.poles.get(pole));
    // The boundary is turned at z so that the stable side is on the left.
    ComplexSlice offsets =
        new ComplexSlice(shifted(a, -z.real()), scaled(-z.imag(), identity(a.rows())))
            .times(form.domain == Domain.DISCRETE ? z.conj() : Complex.ONE);
    Lu factors = Lu.of(z.imag() == 0 ? offsets.re() : offsets.realForm());
    if (factors.isNumericallySingular() || factors.reciprocalCondition() <= Tolerances.ROUNDING) {
      return pole;
    }
    Complex nearest =
        Complex.ONE.divide(
            Collections.max(
                Spectrum.of(factors.solved(Op.N, identity(factors.rowScale.length))).toList(),
                Comparator.comparingDouble(Complex::abs)));
    if (nearest.real() < -Tolerances.ROUNDING * nearest.abs() - 4 * EPS * z.abs()) {
      throw Failures.illConditioned(
          "a stable pole is only "
              + Text.magnitude(-nearest.real())
              + " from "
              + form.domain.boundary()
              + ", which double precision cannot resolve beside the faster poles; split the plant"
              + " into a fast and a slow part");
    }
    return pole;
  }

  /** As {@link ComputedPoles#requireStable}, for the form of a scaled A. */
  public static void requireStable(Slice a, SchurPlant form, String name) {
    if (confirmed(a, form, ComputedPoles.unstablePole(form, name)) >= 0) {
      ComputedPoles.requireStable(form, name);
    }
  }
}
