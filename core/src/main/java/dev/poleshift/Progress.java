package dev.poleshift;

/**
 * Receives progress reports from a long run, on the thread that started it. An exception thrown
 * here ends the run.
 */
@FunctionalInterface
public interface Progress {
  /**
   * Receives a report.
   *
   * @param stage what is being done, for a person to read
   * @param fraction an estimate of how much of the whole run is done, from 0 to 1
   */
  void report(String stage, double fraction);
}
