package dev.poleshift.cli.command;

import dev.poleshift.cli.files.data.Numbers;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/** How far one variable is from its reference. */
record Comparison(double error, boolean agrees, String note) {
  /** These hold poles, whose order means nothing. */
  private static final Set<String> POLES =
      Set.of("P", "p", "poles", "zeros", "Pclosed", "skipped", "uncontrollable", "unobservable");

  /** The error is the largest difference of two entries over the reference's largest entry. */
  static Comparison of(String name, Numbers ours, Numbers reference, double rtol, double atol) {
    boolean vectors = ours.isVector() && reference.isVector();
    if (vectors ? ours.re.length != reference.re.length : !ours.shape().equals(reference.shape())) {
      return new Comparison(
          Double.POSITIVE_INFINITY, false, ours.shape() + " against " + reference.shape());
    }
    boolean unordered = vectors && POLES.contains(name.substring(name.lastIndexOf('.') + 1));
    int[] match = IntStream.range(0, ours.re.length).toArray();
    double difference = 0;
    double size = 0;
    for (int i = 0; i < match.length; i++) {
      Complex want = reference.at(i);
      for (int j = i + 1; unordered && j < match.length; j++) {
        if (distance(ours.at(match[j]), want) < distance(ours.at(match[i]), want)) {
          int nearer = match[j];
          match[j] = match[i];
          match[i] = nearer;
        }
      }
      difference = Math.max(difference, distance(ours.at(match[i]), want));
      size = want.isFinite() ? Math.max(size, want.abs()) : size;
    }
    return new Comparison(
        difference == 0 ? 0 : difference / (size == 0 ? 1 : size),
        difference <= atol + rtol * size,
        unordered
            ? "in any order"
            : size == 0 && difference > 0 ? "absolute, as the reference is zero" : "");
  }

  /** Like infinities agree, and so do two NaNs. */
  private static double distance(Complex x, Complex y) {
    return x.isFinite() && y.isFinite()
        ? x.subtract(y).abs()
        : x.add(Complex.ZERO).equals(y.add(Complex.ZERO)) ? 0 : Double.POSITIVE_INFINITY;
  }
}
