package dev.poleshift.internal.prepare;

import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;

/** Refuses an analysis whose estimated error is too large. */
public final class Accuracy {
  private Accuracy() {}

  /** Refuses a quantity whose error exceeds {@link Tolerances#ACCURATE} times its size. */
  public static void require(String name, double error, double size) {
    if (!(error <= Tolerances.ACCURATE * size)) {
      throw Failures.illConditioned(
          "double precision cannot determine "
              + name
              + ": the relative error is about "
              + Text.magnitude(error / size)
              + ". Use a better conditioned realization, such as a cascade of small blocks in place"
              + " of a companion form");
    }
  }
}
