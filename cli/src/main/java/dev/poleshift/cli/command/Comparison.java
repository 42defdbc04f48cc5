package dev.poleshift.cli.command;

import dev.poleshift.cli.files.data.DenseArray;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/** The difference between one variable and its reference value. */
record Comparison(double error, boolean agrees, String note) {
  /** These variables are sets of poles or zeros, so their order is ignored. */
  private static final Set<String> UNORDERED_VARIABLES =
      Set.of("P", "p", "poles", "zeros", "Pclosed", "skipped", "uncontrollable", "unobservable");

  /** The error is the largest entrywise difference divided by the largest reference entry. */
  static Comparison of(
      String name, DenseArray actual, DenseArray reference, double rtol, double atol) {
    boolean vectors = actual.isVector() && reference.isVector();
    if (vectors
        ? actual.re.length != reference.re.length
        : !actual.shape().equals(reference.shape())) {
      return new Comparison(
          Double.POSITIVE_INFINITY,
          false,
          "the size is " + actual.shape() + ", but the reference is " + reference.shape());
    }
    boolean unordered =
        vectors && UNORDERED_VARIABLES.contains(name.substring(name.lastIndexOf('.') + 1));
    int[] match = IntStream.range(0, actual.re.length).toArray();
    double difference = 0;
    double size = 0;
    for (int i = 0; i < match.length; i++) {
      Complex expected = reference.at(i);
      for (int j = i + 1; unordered && j < match.length; j++) {
        if (distance(actual.at(match[j]), expected) < distance(actual.at(match[i]), expected)) {
          int nearer = match[j];
          match[j] = match[i];
          match[i] = nearer;
        }
      }
      difference = Math.max(difference, distance(actual.at(match[i]), expected));
      size = expected.isFinite() ? Math.max(size, expected.abs()) : size;
    }
    return new Comparison(
        difference == 0 ? 0 : difference / (size == 0 ? 1 : size),
        difference <= atol + rtol * size,
        unordered
            ? "compared in any order"
            : size == 0 && difference > 0 ? "absolute error, because the reference is zero" : "");
  }

  /** Two infinities of the same sign are treated as equal, and so are two NaNs. */
  private static double distance(Complex x, Complex y) {
    return x.isFinite() && y.isFinite()
        ? x.subtract(y).abs()
        : x.add(Complex.ZERO).equals(y.add(Complex.ZERO)) ? 0 : Double.POSITIVE_INFINITY;
  }
}
