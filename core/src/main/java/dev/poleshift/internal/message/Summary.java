package dev.poleshift.internal.message;

import dev.poleshift.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import org.apache.commons.numbers.complex.Complex;

/**
 * Builds the {@code toString} of a result: a title, and then one indented line for each fact.
 * Consoles and debuggers call {@code toString} unasked, so pass only values that are already known.
 */
public final class Summary {
  /** A matrix with more entries is shown by its shape alone. */
  private static final int MAX_ENTRIES = 16;

  private static final int MAX_LISTED = 8;

  private final StringBuilder text;

  public Summary(String title) {
    text = new StringBuilder(title);
  }

  /** Starts with a title such as "LQ regulator (4 states, 1 input)". */
  public Summary(String title, int states, int inputs) {
    this(title + " (" + Text.count(states, "state") + ", " + Text.count(inputs, "input") + ")");
  }

  /** Starts with a title that also gives the number of outputs. */
  public Summary(String title, int states, int inputs, int outputs) {
    this(
        title
            + " ("
            + Text.count(states, "state")
            + ", "
            + Text.count(inputs, "input")
            + ", "
            + Text.count(outputs, "output")
            + ")");
  }

  public Summary line(String label, String value) {
    text.append("\n  ").append(label).append(": ").append(value);
    return this;
  }

  public Summary number(String label, double value) {
    return line(label, Text.number(value));
  }

  /** Adds a value with the frequency at which it occurs, unless that frequency is NaN. */
  public Summary atFrequency(String label, String value, double frequency) {
    return line(
        label,
        Double.isNaN(frequency) ? value : value + " at " + Text.number(frequency) + " rad/s");
  }

  /** Adds an error or a condition number, with two digits. */
  public Summary magnitude(String label, double value) {
    return line(label, Text.magnitude(value));
  }

  /** Adds an error or a condition number if it was computed. */
  public Summary magnitude(String label, OptionalDouble value) {
    return value.isPresent() ? magnitude(label, value.getAsDouble()) : this;
  }

  /** Adds the first few values, and the number of the others. */
  public Summary numbers(String label, double[] values) {
    String first = join(Arrays.copyOf(values, Math.min(values.length, MAX_LISTED)), ", ");
    int others = values.length - MAX_LISTED;
    return line(
        label,
        values.length == 0 ? "none" : others > 0 ? first + " and " + others + " more" : first);
  }

  /** Adds the first few poles of a list that is closed under conjugation. */
  public Summary poles(String label, List<Complex> poles) {
    return line(label, poles.isEmpty() ? "none" : Text.modes(poles));
  }

  /** Adds a small matrix in MATLAB's notation, or the shape of a large one. */
  public Summary matrix(String label, Matrix matrix) {
    int entries = matrix.rows() * matrix.cols();
    return line(
        label,
        entries == 0 || entries > MAX_ENTRIES
            ? matrix.rows() + "x" + matrix.cols() + " matrix"
            : Arrays.stream(matrix.toRows())
                .map(row -> join(row, " "))
                .collect(Collectors.joining("; ", "[", "]")));
  }

  public Summary warnings(List<String> warnings) {
    warnings.forEach(warning -> line("warning", warning));
    return this;
  }

  @Override
  public String toString() {
    return text.toString();
  }

  private static String join(double[] values, String separator) {
    return Arrays.stream(values).mapToObj(Text::number).collect(Collectors.joining(separator));
  }
}
