package dev.poleshift.cli.output;

import dev.poleshift.Matrix;
import dev.poleshift.cli.files.data.Numbers;
import dev.poleshift.cli.report.Report;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.apache.commons.numbers.complex.Complex;

/** The variables of a result. Each is formed only if a file is written. */
public final class Outcome {
  private final Map<String, Supplier<Numbers>> variables = new LinkedHashMap<>();

  private Supplier<Report> report = Report::new;

  /** Sets how to draw the charts, if they are asked for. */
  public Outcome report(Supplier<Report> charts) {
    report = charts;
    return this;
  }

  public Report report() {
    return report.get();
  }

  public Outcome matrix(String name, Supplier<Matrix> matrix) {
    variables.put(name, () -> Numbers.of(matrix.get()));
    return this;
  }

  public Outcome poles(String name, List<Complex> poles) {
    variables.put(name, () -> Numbers.column(poles));
    return this;
  }

  public Outcome column(String name, DoubleStream values) {
    Numbers column = Numbers.column(values.toArray());
    variables.put(name, () -> column);
    return this;
  }

  public Outcome number(String name, double value) {
    variables.put(name, () -> Numbers.of(value));
    return this;
  }

  public Set<String> names() {
    return variables.keySet();
  }

  public Map<String, Numbers> variables() {
    Map<String, Numbers> formed = new LinkedHashMap<>();
    variables.forEach((name, value) -> formed.put(name, value.get()));
    return formed;
  }
}
