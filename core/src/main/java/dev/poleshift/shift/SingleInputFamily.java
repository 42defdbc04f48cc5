package dev.poleshift.shift;

import static dev.poleshift.internal.dense.Dense.gram;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.tTimes;
import static dev.poleshift.internal.dense.Dense.toMatrix;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.InvalidInputException;
import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Polynomials;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.shift.joint.JointSolve;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.KalmanInequality;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.internal.structure.Companion;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/**
 * All Q ⪰ 0 that give a continuous plant with one input the same poles (Reitmayr 1999, chapter 3).
 * One exists exactly when
 *
 * <pre>  r(s) = target(s) target(−s) − open(s) open(−s)</pre>
 *
 * <p>is not negative on the imaginary axis, where target and open are the monic polynomials whose
 * roots are the targets and the open-loop poles. All members have the same gain. Matrices are in
 * the plant's own coordinates. Those that come from the companion form throw {@link
 * NoSolutionException} where it is too ill conditioned, which is usual beyond ten states; {@link
 * PoleShift} does not need that form.
 */
public final class SingleInputFamily {
  /** A coefficient below this fraction of its terms counts as rounding error. */
  private static final double ROUNDING = 1e-12;

  private final StateSpace given;
  private final Plant plant;
  private final double r;
  private final Spectrum targets;
  private final KalmanInequality inequality;

  /** r(iω) as a polynomial in ω², without leading zeros. */
  private final double[] onAxis;

  private SingleInputFamily(StateSpace given, double r, List<Complex> wanted) {
    plant = Companion.read(given);
    this.given = StateSpace.of(toMatrix(plant.standardA()), toMatrix(plant.standardB()));
    this.r = Inputs.positive("R", r);
    targets = AllTargets.stable("p", wanted, plant.n(), Domain.CONTINUOUS);
    List<Complex> poles = Spectrum.of(plant.timesInverseE(plant.a)).toList();
    inequality = new KalmanInequality(Domain.CONTINUOUS, poles, targets.toList());
    double[] after = Polynomials.squaredModulus(targets.toList());
    double[] before = Polynomials.squaredModulus(poles);
    double[] sizes =
        Polynomials.withRoots(
            targets.toList().stream().map(z -> Complex.ofCartesian(-z.norm(), 0)).toList());
    if (!Arrays.stream(sizes).allMatch(x -> x >= Double.MIN_NORMAL && Double.isFinite(x))
        || !Arrays.stream(before).allMatch(Double::isFinite)) {
      throw Failures.illConditioned(
          "the polynomial r lies outside the range of double precision; rescale time");
    }
    double[] all =
        IntStream.range(0, plant.n())
            .mapToDouble(
                k ->
                    Math.abs(after[k] - before[k]) <= ROUNDING * sizes[k]
                        ? 0
                        : after[k] - before[k])
            .toArray();
    onAxis =
        Arrays.copyOf(
            all, IntStream.range(0, all.length).filter(k -> all[k] != 0).max().orElse(0) + 1);
  }

  /**
   * Prepares the family for a plant and its targets.
   *
   * @param r the input weight, positive
   * @param targets n stable poles, closed under conjugation
   * @throws InvalidInputException unless the plant is continuous with one input
   */
  public static SingleInputFamily of(StateSpace plant, double r, List<Complex> targets) {
    return new SingleInputFamily(plant, r, targets);
  }

  /**
   * Returns a frequency, in rad/s, at which r is negative; empty if the targets are reachable
   * (Theorem 3.1).
   */
  public OptionalDouble failingFrequency() {
    return inequality.failingFrequency();
  }

  /**
   * Tells whether the coefficients of r alternate in sign, which is sufficient for the targets to
   * be reachable (Corollary 3.5 a).
   */
  public boolean hasAlternatingSigns() {
    return Arrays.stream(onAxis).allMatch(x -> x >= 0);
  }

  /**
   * Tells whether the product of the poles' moduli does not decrease, which is necessary for the
   * targets to be reachable (Corollary 3.5 b).
   */
  public boolean keepsProduct() {
    return inequality.keepsProduct();
  }

  /**
   * Tells whether the sum of the poles' squares does not decrease, which is necessary for the
   * targets to be reachable. For two states, this test and {@link #keepsProduct} together are also
   * sufficient (Corollary 3.6).
   */
  public boolean keepsSumOfSquares() {
    return inequality.keepsSquares();
  }

  /** Returns the coefficients of r(s), in descending powers. */
  public List<Double> polynomial() {
    return Polynomials.descending(
        IntStream.range(0, 2 * onAxis.length - 1)
            .mapToDouble(k -> k % 2 == 1 ? 0 : k % 4 == 0 ? onAxis[k / 2] : -onAxis[k / 2])
            .toArray());
  }

  /**
   * Returns the coefficients of the spectral factor v, in descending powers. It satisfies v(s)v(−s)
   * = r(s) and has no root in the open right half-plane.
   *
   * @throws NoSolutionException if the targets are not reachable
   */
  public List<Double> spectralFactor() {
    return Polynomials.descending(factor());
  }

  /**
   * Returns the member of rank one that the spectral factor gives.
   *
   * @throws NoSolutionException if the targets are not reachable, or the plant is not controllable
   */
  public Member rankOne() {
    Slice v = Slice.of(Arrays.copyOf(factor(), plant.n()), 0, plant.n(), 1, plant.n());
    return verified(gram(tTimes(Companion.coordinates(plant, r), v)));
  }

  /**
   * Returns a positive definite member.
   *
   * @throws NoSolutionException if there is none, as when r has a root on the axis or a degree
   *     below 2n − 2, or if none was found
   */
  public Member definite() {
    requireReachable();
    if (onAxis.length < plant.n() || onAxis[0] == 0) {
      throw Failures.of(
          Reason.UNREACHABLE,
          "every Q for these targets is singular: they keep the product of the poles or the sum of"
              + " their squares; use rankOne(), or move the targets further left");
    }
    ShiftProblem problem = ShiftProblem.read(Plant.read(given), Matrix.diagonal(r), null);
    Planner planner =
        new Planner(
            SchurPlant.of(
                problem.a,
                problem.b,
                Domain.CONTINUOUS,
                AllTargets.of("p", targets.toList(), plant.n()).frequency(Domain.CONTINUOUS)),
            true);
    for (int i = 0; i < plant.n(); i++) {
      planner.moves.set(i, targets.re[i], targets.im[i], true);
    }
    return verified(
        (plant.n() > JointSolve.MAX_POLES
                ? Stream.<Design>empty()
                : new JointSolve(problem, planner, IntStream.range(0, plant.n()).toArray())
                    .solutions(false, null))
            .map(design -> design.q.formed())
            .filter(Symmetric::isDefinite)
            .findFirst()
            .orElseThrow(
                () ->
                    Failures.of(
                        Reason.NOT_FOUND,
                        "no definite Q was found for these targets, which may lie on the boundary"
                            + " of the reachable set; use rankOne(), or move the targets further"
                            + " left")));
  }

  /**
   * Returns a basis of the n(n − 1)/2 symmetric changes of Q that keep the poles (Theorems 3.2 and
   * 3.3). The family is any member plus their combinations, provided that the sum is semidefinite.
   *
   * @throws NoSolutionException if the plant is not controllable
   */
  public List<Matrix> directions() {
    Slice z = Companion.coordinates(plant, r);
    List<Matrix> basis = new ArrayList<>();
    for (int j = 0; j + 1 < plant.n(); j++) {
      for (int i = 0; i <= j; i++) {
        // The derivative of zᵢzⱼ adds nothing to the cost of any trajectory that decays to zero,
        // apart from a constant.
        Slice change =
            plus(
                tTimes(rowsOf(z, i, 1), rowsOf(z, j + 1, 1)),
                tTimes(rowsOf(z, i + 1, 1), rowsOf(z, j, 1)));
        basis.add(toMatrix(plus(change, transposed(change))));
      }
    }
    return List.copyOf(basis);
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary("Family of weights", plant.n(), plant.m())
        .poles("targets", targets.sorted())
        .number("R", r)
        .numbers("coefficients of r(s)", polynomial().stream().mapToDouble(x -> x).toArray())
        .toString();
  }

  private Member verified(Slice q) {
    return Member.verified(plant, q, scaled(r, identity(1)), targets);
  }

  private void requireReachable() {
    String why = inequality.violation(1);
    if (why != null) {
      throw Failures.of(Reason.UNREACHABLE, "no Q >= 0 gives these poles: " + why);
    }
  }

  private double[] factor() {
    requireReachable();
    List<Complex> roots = new ArrayList<>();
    double side = 1;
    for (Complex square :
        onAxis.length == 1 ? List.<Complex>of() : Polynomials.roots(onAxis).sorted()) {
      // A root on the imaginary axis is double. One copy goes above the real axis and the other
      // below it.
      side = square.imag() == 0 && square.real() > 0 ? -side : side;
      roots.add(
          square.imag() == 0 && square.real() > 0
              ? Complex.ofCartesian(0, side * Math.sqrt(square.real()))
              : square.negate().sqrt().negate());
    }
    double lead = Math.sqrt(Math.max(0, onAxis[onAxis.length - 1]));
    return Arrays.stream(Polynomials.withRoots(roots)).map(x -> lead * x).toArray();
  }
}
