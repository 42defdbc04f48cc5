package dev.poleshift.disguise;

import static dev.poleshift.disguise.Direct.lyapunov;
import static dev.poleshift.testing.Fixtures.eig;
import static dev.poleshift.testing.Fixtures.frobenius;
import static dev.poleshift.testing.Fixtures.inv;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.sum;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/** Assertions on answers that have been mapped back to the plain coordinates. */
final class Judge {
  /** The relative error allowed in a gain, a weight or a closed-loop polynomial. */
  static final double DESIGN = 1e-5;

  /** The relative error allowed in the result of an analysis or of a linear equation. */
  static final double ANALYSIS = 1e-6;

  private Judge() {}

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  static void require(boolean holds, String format, Object... values) {
    if (!holds) {
      throw new AssertionError(
          String.format(
              format, Stream.of(values).map(v -> v instanceof Matrix m ? text(m) : v).toArray()));
    }
  }

  /** Writes a matrix with all its digits, as "[1 2; 3 4]". */
  static String text(Matrix m) {
    return Arrays.deepToString(m.toRows())
        .replace("], [", "; ")
        .replaceAll("\\.0\\b|,|^\\[|]$", "");
  }

  static void same(Object got, Object want) {
    require(got.equals(want), "the answer is %s, not %s", got, want);
  }

  /** The plain data are of size 1, so an answer below 1e-3 is judged by its absolute error. */
  static void near(Matrix got, Matrix want, double relative) {
    same(List.of(got.rows(), got.cols()), List.of(want.rows(), want.cols()));
    double error = frobenius(sum(got, -1, want));
    require(
        error <= relative * Math.max(frobenius(want), 1e-3), "the answer is %s, not %s", got, want);
  }

  static void near(double got, double want, double relative) {
    if (got != want) {
      require(Double.isFinite(want), "the answer is %s, not %s", got, want);
      near(Matrix.row(got), Matrix.row(want), relative);
    }
  }

  static void hasRoots(List<Complex> roots, Polynomial want) {
    Polynomial.withRoots(roots).assertNear(want, DESIGN);
  }

  static Polynomial loop(StateSpace plant, Matrix k) {
    return Exact.loop(plant.a(), plant.b(), k).polynomial();
  }

  static void places(StateSpace plant, Matrix k, List<Complex> targets) {
    loop(plant, k).assertNear(Polynomial.withRoots(targets), DESIGN);
  }

  static void decays(StateSpace plant, Matrix k, double rate) {
    Polynomial loop = loop(plant, k);
    require(
        loop.decays(rate, plant.isDiscrete()),
        "K = %s gives %s, which decays more slowly than %s",
        k,
        loop,
        rate);
  }

  static void semidefinite(Matrix q) {
    double least = eig(q).get(q.rows() - 1).real();
    require(least >= -1e-8 * frobenius(q), "Q = %s has the eigenvalue %s", q, least);
  }

  /**
   * K is optimal if it stabilizes and a step of Kleinman's iteration leaves it where it is. Returns
   * the Riccati solution.
   */
  static Matrix optimal(StateSpace plant, Matrix q, Matrix r, Matrix k) {
    decays(plant, k, 0);
    Matrix bt = plant.b().transpose();
    Matrix cost = sum(q, 1, mul(k.transpose(), r, k));
    Matrix s = lyapunov(plant.closedBy(k).a().transpose(), cost, plant.isDiscrete());
    Matrix next =
        plant.isDiscrete()
            ? mul(inv(sum(r, 1, mul(bt, s, plant.b()))), bt, s, plant.a())
            : mul(inv(r), bt, s);
    require(
        frobenius(sum(k, -1, next)) <= DESIGN * Math.max(frobenius(k), 1e-3),
        "K = %s is not optimal for Q = %s, as Kleinman's step gives %s",
        k,
        q,
        next);
    return s;
  }

  /** Runs a check on a problem so hard that it may also be refused as ill conditioned. */
  static void unlessIllConditioned(Runnable check) {
    try {
      check.run();
    } catch (NoSolutionException e) {
      same(e.reason(), Reason.ILL_CONDITIONED);
    }
  }
}
