package dev.poleshift.benchmarks;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.analysis.Norm;
import dev.poleshift.analysis.NormResult;
import dev.poleshift.equations.LinearResult;
import dev.poleshift.equations.Lyapunov;
import dev.poleshift.equations.Riccati;
import dev.poleshift.equations.RiccatiResult;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.lapack.Slice;
import dev.poleshift.place.Placement;
import dev.poleshift.place.PlacementResult;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.commons.numbers.complex.Complex;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Times the Riccati, Lyapunov and pole placement solvers on the Gaussian plant with m = n/10, and
 * the H-infinity norm on the mass-spring chain. The times include the check that each solver makes
 * of its result.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@Fork(value = 1, jvmArgsAppend = "-Xmx8g")
@Warmup(iterations = 1, time = 1)
@Measurement(iterations = 2, time = 1)
public class SolverBenchmark {
  /** The plant's poles fill the unit disc, so this shift makes it stable. */
  static final double STABILIZING_SHIFT = -1.2;

  @Param({"500", "1000"})
  public int n;

  private StateSpace plant;
  private Matrix stable;
  private StateSpace resonant;
  private List<Complex> targets;

  @Setup
  public void prepare() {
    plant = Plants.gaussian(n);
    stable = Dense.toMatrix(Dense.shifted(Dense.copyOf(plant.a()), STABILIZING_SHIFT));
    resonant = Plants.resonant(n);
    targets = Plants.mirrored(plant);
  }

  @Benchmark
  public Slice schur() {
    return Plants.schurVectors(plant.a());
  }

  @Benchmark
  public RiccatiResult care() {
    return Riccati.of(plant, Matrix.identity(n)).solve();
  }

  @Benchmark
  public LinearResult lyapunov() {
    return Lyapunov.continuous(stable, Matrix.identity(n));
  }

  @Benchmark
  public PlacementResult place() {
    return Placement.of(plant).method(Placement.Method.SCHUR).place(targets);
  }

  @Benchmark
  public NormResult norm() {
    return Norm.of(resonant).hInfinity();
  }
}
