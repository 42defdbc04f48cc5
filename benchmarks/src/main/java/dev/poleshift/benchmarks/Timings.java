package dev.poleshift.benchmarks;

import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs one JMH benchmark method quietly. */
final class Timings {
  private Timings() {}

  /**
   * Returns the median time of an iteration, in the benchmark's unit. Parameters come as name,
   * value, name, value.
   */
  static double median(Class<?> benchmark, String method, String... parameters) {
    return run(options(benchmark, method, parameters))
        .getPrimaryResult()
        .getStatistics()
        .getPercentile(50);
  }

  static ChainedOptionsBuilder options(Class<?> benchmark, String method, String... parameters) {
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(benchmark.getSimpleName() + "\\." + method + "$")
            .verbosity(VerboseMode.SILENT)
            .shouldFailOnError(true);
    for (int i = 0; i < parameters.length; i += 2) {
      options.param(parameters[i], parameters[i + 1]);
    }
    return options;
  }

  static RunResult run(ChainedOptionsBuilder options) {
    try {
      return new Runner(options.build()).runSingle();
    } catch (RunnerException e) {
      throw new IllegalStateException("a benchmark failed", e);
    }
  }
}
