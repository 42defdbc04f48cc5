package dev.poleshift.benchmarks;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import dev.poleshift.lqr.Lqr;
import dev.poleshift.lqr.ReusableLqr;
import dev.poleshift.shift.ReusableShift;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Times the reusable solvers on small problems, as in a real-time loop. The LQR problems change
 * slightly at each call. Run it with {@code -prof gc} to see that they allocate nothing.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
public class LoopBenchmark {
  static final int LQR_STATES = 5;
  static final int LQR_INPUTS = 2;
  private static final int SHIFT_STATES = 12;
  private static final int SHIFT_INPUTS = 4;
  private static final double PERTURBATION = 1e-3;

  private final StateSpace lqrPlant = Plants.gaussian(LQR_STATES, LQR_INPUTS);
  private final double[] a = lqrPlant.a().toColumnMajor();
  private final double[] b = lqrPlant.b().toColumnMajor();
  private final double[] q = Matrix.identity(LQR_STATES).toColumnMajor();
  private final double[] r = Matrix.identity(LQR_INPUTS).toColumnMajor();
  private final double[] k = new double[LQR_STATES * LQR_INPUTS];
  private final ReusableLqr discrete = ReusableLqr.discrete(LQR_STATES, LQR_INPUTS);
  private final ReusableLqr continuous = ReusableLqr.continuous(LQR_STATES, LQR_INPUTS);

  private final StateSpace shiftPlant = Plants.gaussian(SHIFT_STATES, SHIFT_INPUTS);
  private final double[] shiftA = shiftPlant.a().toColumnMajor();
  private final double[] shiftB = shiftPlant.b().toColumnMajor();
  private final double[] shiftR = Matrix.identity(SHIFT_INPUTS).toColumnMajor();
  private final double[] shiftK = new double[SHIFT_STATES * SHIFT_INPUTS];
  private final Spectrum targets =
      AllTargets.of("p", Plants.mirrored(shiftPlant), SHIFT_STATES).targets;
  private final ReusableShift shift =
      ReusableShift.continuous(SHIFT_STATES, SHIFT_INPUTS).checkPoles(false);
  private final Slice schurForm = Slice.zeros(SHIFT_STATES, SHIFT_STATES);
  private final Slice vectors = Slice.zeros(SHIFT_STATES, SHIFT_STATES);
  private final Spectrum poles = new Spectrum(SHIFT_STATES);
  private final Workspace space = new Workspace();
  private double perturbation = PERTURBATION;

  @Benchmark
  public double[] dareCold() {
    discrete.reset();
    return dareWarm();
  }

  @Benchmark
  public double[] dareWarm() {
    return solve(discrete);
  }

  @Benchmark
  public double[] careWarm() {
    return solve(continuous);
  }

  private double[] solve(ReusableLqr solver) {
    a[0] += perturbation;
    perturbation = -perturbation;
    solver.solve(a, b, q, r, k);
    return k;
  }

  @Benchmark
  public double[] shift() {
    shift.solve(shiftA, shiftB, shiftR, targets.re, targets.im, shiftK);
    return shiftK;
  }

  @Benchmark
  public Slice schur() {
    System.arraycopy(shiftA, 0, schurForm.data(), 0, shiftA.length);
    poles.computeSchur(schurForm, vectors, space);
    return vectors;
  }

  @TearDown
  public void verify() {
    Slice gain =
        Dense.copyOf(
            Lqr.of(
                    StateSpace.of(Matrix.wrap(LQR_STATES, LQR_STATES, a), lqrPlant.b())
                        .withSampleTime(1),
                    Matrix.identity(LQR_STATES))
                .solve()
                .k());
    discrete.solve(a, b, q, r, k);
    Plants.verify(
        Dense.norm(Dense.minus(gain, Slice.of(k, 0, LQR_INPUTS, LQR_STATES, LQR_INPUTS)))
            <= 1e-11 * Dense.norm(gain),
        "ReusableLqr and Lqr give different gains");
    Plants.verify(
        Plants.poleError(
                shiftPlant, Matrix.wrap(SHIFT_INPUTS, SHIFT_STATES, shift()), targets.toList())
            <= 1e-9,
        "the closed-loop poles differ from the targets");
  }
}
