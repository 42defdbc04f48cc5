package dev.poleshift.internal.place;

import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.lapack.Slice;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/**
 * A pole on or above the real axis, and the entries that its vector should have; NaN marks a free
 * one. {@code flipped} says that the caller gave the conjugate.
 */
public record DesiredMode(Complex pole, List<Complex> vector, boolean flipped) {
  /**
   * Given entries that the achievable vectors reach more weakly than this count as out of reach.
   */
  private static final double WEAKEST_DIRECTION = 1e-10;

  public static DesiredMode of(Complex pole, List<Complex> vector, int n) {
    Inputs.finite("pole", List.of(pole));
    if (vector.size() != n
        || vector.stream().anyMatch(Complex::isInfinite)
        || (pole.imag() == 0 && vector.stream().anyMatch(z -> !z.isNaN() && z.imag() != 0))) {
      throw Inputs.invalid(
          "vector",
          "for "
              + Text.value(pole)
              + " must have "
              + n
              + " entries that are finite or free, and real for a real pole");
    }
    boolean flipped = pole.imag() < 0;
    return new DesiredMode(
        flipped ? pole.conj() : pole,
        vector.stream().map(z -> flipped ? z.conj() : z).toList(),
        flipped);
  }

  public boolean isFree() {
    return vector.stream().allMatch(Complex::isNaN);
  }

  /**
   * Narrows a choice to the nearest vector; with {@code loose}, also to those that differ from it
   * in the free entries alone.
   */
  public AssignableEigenvectors.Subspace narrow(
      AssignableEigenvectors.Subspace choice, boolean loose) {
    Slice wanted = wanted();
    Slice given = givenRows(choice.basis());
    Slice spare = times(choice.basis(), AssignableEigenvectors.nullSpace(given, WEAKEST_DIRECTION));
    Slice nearest = Slice.zeros(spare.rows(), 0);
    if (given.cols() > 0 && !isFree()) {
      Svd svd = Svd.thin(given);
      Slice z = svd.solve(wanted, svd.rankAbove(WEAKEST_DIRECTION));
      // Where only zeros are wanted, or nothing of the wish can be had, the least offending vector
      // is the nearest.
      boolean vanishes = norm(z) <= WEAKEST_DIRECTION * norm(wanted);
      nearest =
          vanishes && spare.cols() > 0
              ? nearest
              : times(
                  choice.basis(),
                  vanishes ? colsOf(svd.v, svd.v.cols() - 1, 1) : scaled(1 / norm(z), z));
    }
    Slice basis = nearest.cols() == 0 ? spare : loose ? beside(nearest, spare) : nearest;
    if (basis.cols() == 0) {
      throw Failures.at(
          Reason.UNREACHABLE,
          pole,
          "no feedback gives a pole at " + Text.mode(pole) + ": there is no input");
    }
    return new AssignableEigenvectors.Subspace(pole, basis);
  }

  /**
   * Scales an achieved vector to fit the given entries, or to length 1 where those are all zero.
   */
  public List<Complex> fitted(List<Complex> achieved) {
    Complex along = Complex.ZERO;
    double squares = 0;
    for (int i = 0; i < vector.size(); i++) {
      if (!vector.get(i).isNaN()) {
        along = along.add(achieved.get(i).conj().multiply(vector.get(i)));
        squares += achieved.get(i).norm();
      }
    }
    Complex factor =
        along.abs() <= WEAKEST_DIRECTION * norm(wanted())
            ? Complex.ofCartesian(
                1 / Math.sqrt(achieved.stream().mapToDouble(Complex::norm).sum()), 0)
            : along.divide(squares);
    return achieved.stream().map(factor::multiply).toList();
  }

  /** Returns the misfit in the given entries, relative to them unless they are all zero. */
  public double distance(List<Complex> fitted) {
    double misfit =
        Math.sqrt(
            IntStream.range(0, vector.size())
                .filter(i -> !vector.get(i).isNaN())
                .mapToDouble(i -> vector.get(i).subtract(fitted.get(i)).norm())
                .sum());
    return wanted().maxAbs() == 0 ? misfit : misfit / norm(wanted());
  }

  private Slice wanted() {
    double[] parts =
        DoubleStream.concat(
                vector.stream().mapToDouble(Complex::real),
                vector.stream().mapToDouble(Complex::imag))
            .toArray();
    return givenRows(
        Slice.of(parts, 0, (pole.imag() == 0 ? 1 : 2) * vector.size(), 1, parts.length));
  }

  private Slice givenRows(Slice m) {
    return stacked(
        Stream.concat(
                Stream.of(rowsOf(m, 0, 0)),
                IntStream.range(0, m.rows())
                    .filter(i -> !vector.get(i % vector.size()).isNaN())
                    .mapToObj(i -> rowsOf(m, i, 1)))
            .toArray(Slice[]::new));
  }
}
