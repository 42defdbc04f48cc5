package dev.poleshift.shift;

import static dev.poleshift.internal.dense.Dense.identity;

import dev.poleshift.InvalidInputException;
import dev.poleshift.NoSolutionException;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.internal.shift.ShiftSolver;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.FactoredMatrix;
import dev.poleshift.internal.shift.model.ShiftOptions;
import dev.poleshift.internal.shift.model.ShiftProblem;
import dev.poleshift.lapack.Slice;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * {@link PoleShift#place} for a program that solves small problems of one size repeatedly, as gain
 * scheduling does. It reads and writes the caller's column-major arrays.
 *
 * <p>Up to 64 states it allocates nothing as long as one sweep reaches the targets. The sweep is a
 * direct method, so it needs no initial guess. If it fails, the joint solve starts from the last Q.
 * One thread may use an instance at a time.
 */
public final class ReusableShift {
  private final ShiftOptions options = new ShiftOptions();
  private final ShiftProblem problem;
  private final ShiftSolver solver;
  private final AllTargets targets;
  private final Slice square;
  private final Slice gain;
  private @Nullable Design design;

  private ReusableShift(int n, int m, Domain domain) {
    Inputs.requireSizes(n, m);
    problem =
        new ShiftProblem(
            new Plant(Slice.zeros(n, n), Slice.zeros(n, m), null, domain), identity(m));
    solver = new ShiftSolver(problem, options);
    targets = new AllTargets("p", n);
    square = Slice.zeros(n, n);
    gain = Slice.zeros(m, n);
  }

  /** Makes a solver for dx/dt = Ax + Bu. */
  public static ReusableShift continuous(int states, int inputs) {
    return new ReusableShift(states, inputs, Domain.CONTINUOUS);
  }

  /** Makes a solver for x[k+1] = Ax[k] + Bu[k]. */
  public static ReusableShift discrete(int states, int inputs) {
    return new ReusableShift(states, inputs, Domain.DISCRETE);
  }

  /** Sets whether the poles are recomputed, as {@link PoleShift#checkPoles} does. On by default. */
  public ReusableShift checkPoles(boolean check) {
    options.checkPoles = check;
    return this;
  }

  /** Sets the relative pole error above which a design is refused. The default is 1e-2. */
  public ReusableShift tolerance(double poleError) {
    options.tolerance = Inputs.positive("tolerance", poleError);
    return this;
  }

  /**
   * Writes the gain of u = −Kx, m by n, to {@code k}. If it throws, {@code k} is as it was.
   *
   * @param real the real parts of the n targets, which are stable and closed under conjugation
   * @param imag their imaginary parts
   * @throws InvalidInputException for an array of the wrong length, and as {@link PoleShift#place}
   *     does
   * @throws NoSolutionException as {@link PoleShift#place} does
   */
  public void solve(double[] a, double[] b, double[] r, double[] real, double[] imag, double[] k) {
    Inputs.load("A", a, problem.plant.a);
    Inputs.load("B", b, problem.plant.b);
    Inputs.symmetric("R", Inputs.load("R", r, problem.r));
    if (real.length != square.rows() || imag.length != square.rows()) {
      throw Inputs.invalid(
          "p",
          "has "
              + real.length
              + " real and "
              + imag.length
              + " imaginary parts, but the plant has "
              + Text.count(square.rows(), "state"));
    }
    Inputs.requireOutput("K", k, gain, a, b, r, real);
    Inputs.requireOutput("K", k, gain, imag, b, r, real);
    targets.set(real, imag);
    problem.normalizeInputs();
    boolean warm = design != null;
    design = null;
    design = warm ? solver.solveAgain(targets) : solver.solve(targets);
    System.arraycopy(design.k.data(), 0, k, 0, k.length);
  }

  /** Writes the last weight Q, n by n. */
  public void copyQ(double[] columnMajor) {
    copy("Q", last().q, columnMajor);
  }

  /** Writes the last Riccati solution S, n by n. */
  public void copyS(double[] columnMajor) {
    copy("S", last().s, columnMajor);
  }

  /** Returns the last design's relative residual; NaN if there is none. */
  public double residual() {
    return design != null ? design.residual : Double.NaN;
  }

  /**
   * Returns the last design's relative pole error; NaN if there is none, or the poles were not
   * recomputed.
   */
  public double poleError() {
    return design != null ? design.poleError : Double.NaN;
  }

  /**
   * Returns the warnings of the last design, as {@link ShiftResult#warnings} does; none if there is
   * no design. This call allocates.
   */
  public List<String> warnings() {
    return design == null ? List.of() : solver.solution().warnings();
  }

  /** Forgets the last design, so that the next does not depend on it. */
  public void reset() {
    design = null;
  }

  private Design last() {
    if (design == null) {
      throw new IllegalStateException("there is no design yet; call solve first");
    }
    return design;
  }

  private void copy(String name, FactoredMatrix weight, double[] columnMajor) {
    Inputs.requireLength(name, columnMajor, square);
    weight.form(square);
    System.arraycopy(square.data(), 0, columnMajor, 0, columnMajor.length);
  }
}
