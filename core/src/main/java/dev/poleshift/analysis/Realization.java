package dev.poleshift.analysis;

import static dev.poleshift.internal.Dense.EPS;
import static dev.poleshift.internal.Dense.colsOf;
import static dev.poleshift.internal.Dense.norm;
import static dev.poleshift.internal.Dense.rowsOf;
import static dev.poleshift.internal.Dense.times;
import static dev.poleshift.internal.Dense.transposed;

import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.Domain;
import dev.poleshift.internal.Failures;
import dev.poleshift.internal.linear.Realized;
import dev.poleshift.internal.linear.Resolvent;
import dev.poleshift.internal.linear.Transfer;
import dev.poleshift.internal.poles.Staircase;
import dev.poleshift.internal.sweep.ModeReach;
import dev.poleshift.lapack.Slice;
import org.apache.commons.numbers.complex.Complex;

/** Other state spaces with the same transfer function. */
public final class Realization {
  /** The two responses may differ by this fraction of the size that their factors have. */
  private static final double RESPONSE_LIMIT = 1e-7;

  private Realization() {}

  /**
   * Returns the plant without its uncontrollable and unobservable modes, and without E. It costs
   * O(n³) time.
   *
   * @throws NoSolutionException if dropping those modes would change the response
   */
  public static StateSpace minimal(StateSpace plant) {
    Realized given = Realized.read(plant);
    Transfer whole = new Transfer(given, Domain.of(plant));
    // A rotation blurs exact zeros and mixes units, so each stage runs only if it drops a mode of
    // the plant as given.
    boolean observable =
        new Staircase(transposed(given.a()), transposed(given.c())).order() == plant.states();
    Realized reached = controllablePart(given);
    StateSpace minimal =
        (observable ? reached : controllablePart(reached.dual()).dual())
            .toPlant()
            .withSampleTime(plant.sampleTime());
    Transfer part = Transfer.read(minimal);
    for (double distance : new double[] {0.37, 1.1, 2.3}) {
      Complex z = Complex.ofPolar(distance * whole.rate(), distance);
      double size = norm(whole.c) * Resolvent.solve(whole.t, z, whole.b).norm();
      if (whole.at(z).minus(part.at(z)).norm() > RESPONSE_LIMIT * size + 4 * EPS * norm(whole.d)) {
        throw Failures.illConditioned(
            "the minimal order is not clear in double precision: dropping the modes that seem"
                + " hidden would change the response");
      }
    }
    return minimal;
  }

  private static Realized controllablePart(Realized plant) {
    Staircase form = new Staircase(plant.a(), plant.b());
    if (form.order() == plant.a().rows()) {
      return plant;
    }
    Slice c = times(plant.c(), form.basis());
    for (int i = 0; i < c.rows(); i++) {
      // An output that sees only what was dropped is rounding noise here, which must not count as a
      // signal.
      Slice kept = c.part(i, 0, 1, form.order());
      kept.scale(kept.maxAbs() <= ModeReach.UNCONTROLLABLE * rowsOf(c, i, 1).maxAbs() ? 0 : 1);
    }
    return new Realized(
        form.controllableA(), form.controllableB(), colsOf(c, 0, form.order()).copy(), plant.d());
  }
}
