package dev.poleshift.shift;

import static dev.poleshift.internal.dense.Dense.toMatrix;

import dev.poleshift.InvalidInputException;
import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.request.NamedMoves;
import dev.poleshift.internal.shift.StepwiseSolver;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.numbers.complex.Complex;

/**
 * An interactive design, made step by step (Cigler and Kučera 2009): look at the poles and their
 * regions, shift one, read Q and K, undo. It takes one Schur form at the start; a step then costs
 * O(n²). One thread may use it at a time.
 *
 * <pre>{@code
 * StepwiseShift design = PoleShift.of(plant).stepwise();
 * Complex slowest = design.poles().get(0);
 * design.move(List.of(slowest), design.region(slowest).nearest(List.of(wish)));
 * }</pre>
 */
public final class StepwiseShift {
  private final StepwiseSolver solver;
  private final boolean estimator;

  StepwiseShift(StepwiseSolver solver, boolean estimator) {
    this.solver = solver;
    this.estimator = estimator;
  }

  /** Returns the present closed-loop poles, by falling real part. They need not be stable yet. */
  public List<Complex> poles() {
    return solver.poles();
  }

  /**
   * Returns the region of the real pole or the pair that a value names.
   *
   * @throws InvalidInputException if the value is near no pole, or equally near two
   * @throws NoSolutionException if the pole is uncontrollable
   */
  public ReachableRegion region(Complex pole) {
    return call(() -> new ReachableRegion(solver.region(pole)));
  }

  /** Returns the region of two real poles that move together, as they must to become a pair. */
  public ReachableRegion region(double first, double second) {
    return call(() -> new ReachableRegion(solver.region(first, second)));
  }

  /**
   * Moves poles, named as in {@link PoleShift#move}. No other pole moves, not even an unstable one.
   * If it throws, the design is as it was.
   *
   * @throws NoSolutionException if a target is outside its pole's region, or the pole is
   *     uncontrollable
   */
  public StepwiseShift move(List<Complex> from, List<Complex> to) {
    return call(
        () -> {
          solver.move(new NamedMoves(from, to));
          return this;
        });
  }

  /** Takes back the last move, by replaying those before it; false if there is none. */
  public boolean undo() {
    return solver.undo();
  }

  /**
   * Returns the weight so far. Until the closed loop is stable, it belongs to a Riccati solution
   * that does not stabilize.
   */
  public Matrix q() {
    return toMatrix(call(solver::design).q.formed());
  }

  /**
   * Returns the gain so far, for u = −Kx. Like {@link #q}, it is checked against the Riccati
   * equation.
   */
  public Matrix k() {
    return toMatrix(call(solver::design).k);
  }

  /**
   * Returns the finished design, with its poles recomputed unless {@link PoleShift#checkPoles}
   * turned that off.
   *
   * @throws NoSolutionException if a pole is still not stable, or the design fails its check
   */
  public ShiftResult result() {
    return new ShiftResult(call(solver::solution));
  }

  private <T> T call(Supplier<T> work) {
    return Failures.onPlantOrDual(estimator, work);
  }
}
