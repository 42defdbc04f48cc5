package dev.poleshift.benchmarks;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.Dense;
import dev.poleshift.internal.Spectrum;
import dev.poleshift.internal.poles.AllTargets;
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
 * The reusable solvers on small problems that change a little at each call. Run it with {@code
 * -prof gc} to see that they allocate nothing.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
public class LoopBenchmark {
  static final int SMALL = 5;
  static final int SMALL_INPUTS = 2;
  private static final int SHIFTED = 12;
  private static final int SHIFTED_INPUTS = 4;
  private static final double DRIFT = 1e-3;

  private final StateSpace small = Plants.gaussian(SMALL, SMALL_INPUTS);
  private final double[] a = small.a().toColumnMajor();
  private final double[] b = small.b().toColumnMajor();
  private final double[] q = Matrix.identity(SMALL).toColumnMajor();
  private final double[] r = Matrix.identity(SMALL_INPUTS).toColumnMajor();
  private final double[] k = new double[SMALL * SMALL_INPUTS];
  private final ReusableLqr discrete = ReusableLqr.discrete(SMALL, SMALL_INPUTS);
  private final ReusableLqr continuous = ReusableLqr.continuous(SMALL, SMALL_INPUTS);

  private final StateSpace shifted = Plants.gaussian(SHIFTED, SHIFTED_INPUTS);
  private final double[] shiftedA = shifted.a().toColumnMajor();
  private final double[] shiftedB = shifted.b().toColumnMajor();
  private final double[] shiftedR = Matrix.identity(SHIFTED_INPUTS).toColumnMajor();
  private final double[] shiftedK = new double[SHIFTED * SHIFTED_INPUTS];
  private final Spectrum targets = AllTargets.of("p", Plants.mirrored(shifted), SHIFTED).targets;
  private final ReusableShift shift =
      ReusableShift.continuous(SHIFTED, SHIFTED_INPUTS).checkPoles(false);
  private final Slice form = Slice.zeros(SHIFTED, SHIFTED);
  private final Slice vectors = Slice.zeros(SHIFTED, SHIFTED);
  private final Spectrum poles = new Spectrum(SHIFTED);
  private final Workspace space = new Workspace();
  private double drift = DRIFT;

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
    a[0] += drift;
    drift = -drift;
    solver.solve(a, b, q, r, k);
    return k;
  }

  @Benchmark
  public double[] shift() {
    shift.solve(shiftedA, shiftedB, shiftedR, targets.re, targets.im, shiftedK);
    return shiftedK;
  }

  @Benchmark
  public Slice schur() {
    System.arraycopy(shiftedA, 0, form.data(), 0, shiftedA.length);
    poles.computeSchur(form, vectors, space);
    return vectors;
  }

  @TearDown
  public void verify() {
    Slice gain =
        Dense.copyOf(
            Lqr.of(
                    StateSpace.of(Matrix.wrap(SMALL, SMALL, a), small.b()).withSampleTime(1),
                    Matrix.identity(SMALL))
                .solve()
                .k());
    discrete.solve(a, b, q, r, k);
    Plants.verify(
        Dense.norm(Dense.minus(gain, Slice.of(k, 0, SMALL_INPUTS, SMALL, SMALL_INPUTS)))
            <= 1e-11 * Dense.norm(gain),
        "the gain");
    Plants.verify(
        Plants.poleError(shifted, Matrix.wrap(SHIFTED_INPUTS, SHIFTED, shift()), targets.toList())
            <= 1e-9,
        "the poles");
  }
}
