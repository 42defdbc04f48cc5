package dev.poleshift.cli.report;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/** One plot of a report. */
public record Chart(String title, String note, Axis x, Axis y, List<Series> series) {
  /** An axis with its label. */
  public record Axis(String label, boolean logarithmic) {
    static Axis linear(String label) {
      return new Axis(label, false);
    }
  }

  /** How a series is drawn. Guides, such as regions and bounds, do not affect the axis limits. */
  public enum Style {
    CROSSES,
    DOTS,
    LINE,
    DASHED,
    GUIDE
  }

  /** A series of points, each stored as x + iy. A point that is not finite leaves a gap. */
  public record Series(String name, Style style, List<Complex> points) {
    static Series of(String name, Style style, double[] x, IntToDoubleFunction y) {
      return new Series(
          name,
          style,
          IntStream.range(0, x.length)
              .mapToObj(i -> Complex.ofCartesian(x[i], y.applyAsDouble(i)))
              .toList());
    }
  }
}
