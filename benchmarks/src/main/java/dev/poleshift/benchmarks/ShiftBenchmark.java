package dev.poleshift.benchmarks;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.lapack.Slice;
import dev.poleshift.shift.PoleShift;
import dev.poleshift.shift.ShiftResult;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;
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
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Times pole shifting, and for comparison one Schur decomposition of the same matrix and the
 * unblocked textbook algorithm.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@Fork(value = 1, jvmArgsAppend = "-Xmx8g")
@Warmup(iterations = 1, time = 1)
@Measurement(iterations = 3, time = 1)
public class ShiftBenchmark {
  private static final int FEW = 20;
  private static final double MAX_POLE_ERROR = 1e-4;

  /**
   * In "gaussian" (m = n/10) and "chain" (four inputs) all poles are moved. In "few" only 20 poles
   * of the Gaussian plant are moved.
   */
  @Param({"gaussian", "chain", "few"})
  public String problem;

  @Param({"100", "200", "500", "1000", "2000"})
  public int n;

  private StateSpace plant;
  private UnaryOperator<Complex> targetOf;
  private List<Complex> targets;
  private @Nullable Matrix gain;

  @Setup
  public void prepare() {
    plant = problem.equals("chain") ? Plants.springChain(n) : Plants.gaussian(n);
    if (problem.equals("few")) {
      // Shift the spectrum to the left, so that only the 20 rightmost poles are unstable.
      List<Complex> poles = Spectrum.of(Dense.copyOf(plant.a())).sorted();
      double threshold = (poles.get(FEW - 1).real() + poles.get(FEW + 1).real()) / 2;
      plant =
          StateSpace.of(
              Dense.toMatrix(Dense.shifted(Dense.copyOf(plant.a()), -threshold)), plant.b());
    }
    targetOf =
        switch (problem) {
          case "chain" -> pole -> Complex.ofCartesian(-0.005, pole.imag());
          case "few" ->
              pole -> pole.real() < 0 ? pole : Complex.ofCartesian(-pole.real() - 0.1, pole.imag());
          default -> pole -> Complex.ofCartesian(-Math.abs(pole.real()) - 0.1, pole.imag());
        };
    targets = Spectrum.of(Dense.copyOf(plant.a())).toList().stream().map(targetOf).toList();
  }

  /** Recomputes the poles of the last gain that was timed. */
  @TearDown
  public void verify() {
    if (gain != null) {
      double error = Plants.poleError(plant, gain, targets);
      Plants.verify(error <= MAX_POLE_ERROR, "the pole error is " + error);
    }
  }

  @Benchmark
  public Slice schur() {
    return Plants.schurVectors(plant.a());
  }

  /** Computes K and the dense Q and S from n targets, without recomputing the closed-loop poles. */
  @Benchmark
  public List<Matrix> shift() {
    return design(PoleShift.of(plant).checkPoles(false));
  }

  @Benchmark
  public List<Matrix> shiftChecked() {
    return design(PoleShift.of(plant));
  }

  /** Computes only K, by a Schur decomposition and the unblocked algorithm. */
  @Benchmark
  public Matrix textbook() {
    gain = Dense.toMatrix(TextbookSweep.gain(plant, targetOf));
    return gain;
  }

  List<Matrix> design(PoleShift shift) {
    ShiftResult design = shift.place(targets);
    gain = design.k();
    return List.of(design.q(), design.s());
  }

  /**
   * Returns the peak heap use of pole shifting, including its result, as a multiple of n² doubles.
   * It is sampled at each progress report.
   */
  static double peakMemory(int n) {
    ShiftBenchmark benchmark = new ShiftBenchmark();
    benchmark.problem = "gaussian";
    benchmark.n = n;
    benchmark.prepare();
    return Timings.peakBytes(
            progress -> benchmark.design(PoleShift.of(benchmark.plant).progress(progress)))
        / (8.0 * n * n);
  }
}
