package dev.poleshift.cli.files.script;

import dev.poleshift.cli.files.data.FileFault;
import dev.poleshift.cli.files.data.Limits;
import dev.poleshift.cli.files.data.NumberText;
import dev.poleshift.cli.files.data.Numbers;
import dev.poleshift.cli.files.data.Value;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/** A MATLAB or Octave script that only assigns matrices. It is parsed, never run. */
public final class Script {
  private static final Pattern NAME =
      Pattern.compile("[A-Za-z]\\w*+(?:\\.[A-Za-z]\\w*+){0," + Limits.MAX_DEPTH + "}+");

  /** The point of 2.^x or 2./x belongs to the operator. */
  private static final Pattern NUMBER =
      Pattern.compile("(?:\\d++(?:\\.(?![*/^']|\\.\\.)\\d*+)?+|\\.\\d++)(?:[eEdD][+-]?+\\d++)?+");

  private static final Pattern IMAGINARY = Pattern.compile("[ijIJ](?!\\w)");
  private static final Pattern STRING = Pattern.compile("(?:'[^'\\n]*+')++|\"[^\"\\n]*+\"");
  private static final Pattern HARMLESS =
      Pattern.compile(
          "(?:clc|clearvars|clear(?: all| variables)?|close(?: all)?|format(?: \\w+){0,2}|pkg load"
              + " control)(?=[ \\t]*+[;,%#\\n"
              + "])");
  private static final List<List<String>> OPERATORS =
      List.of(List.of("+", "-"), List.of(".*", "./", "*", "/"));
  private static final Map<String, Complex> CONSTANTS =
      Map.of(
          "pi",
          Complex.ofCartesian(Math.PI, 0),
          "eps",
          Complex.ofCartesian(Math.ulp(1.0), 0),
          "i",
          Complex.I,
          "j",
          Complex.I,
          "Inf",
          Complex.ofCartesian(Double.POSITIVE_INFINITY, 0),
          "inf",
          Complex.ofCartesian(Double.POSITIVE_INFINITY, 0),
          "NaN",
          Complex.ofCartesian(Double.NaN, 0),
          "nan",
          Complex.ofCartesian(Double.NaN, 0));
  private static final String ONLY =
      "; a script may only assign matrices, and nothing in it is run";

  private final ScriptText text;

  /** A struct's field is kept under its whole name, such as plant.A. */
  private final Map<String, Value> variables = new LinkedHashMap<>();

  /** In brackets a space can part two entries. */
  private boolean inBrackets;

  private int depth;

  private Script(String script) {
    text = new ScriptText(script);
  }

  public static Map<String, Value> read(String script) {
    Script parser = new Script(script);
    try {
      while (parser.text.peek(0) != 0) {
        parser.statement();
      }
    } catch (ScriptText.Placed fault) {
      throw new FileFault(String.valueOf(fault.getMessage()), fault);
    }
    return nested(parser.variables, "");
  }

  private static Map<String, Value> nested(Map<String, Value> flat, String prefix) {
    Map<String, Value> fields = new LinkedHashMap<>();
    flat.forEach(
        (name, value) -> {
          int dot = name.indexOf('.', prefix.length());
          if (name.startsWith(prefix)) {
            fields.put(
                name.substring(prefix.length(), dot < 0 ? name.length() : dot),
                dot < 0 ? value : new Value.Struct(() -> nested(flat, name.substring(0, dot + 1))));
          }
        });
    return fields;
  }

  private void statement() {
    text.skipSpace();
    int start = text.at;
    String harmless = text.take(HARMLESS);
    if (harmless != null && harmless.startsWith("clear")) {
      variables.clear();
    }
    String name = harmless == null ? text.take(NAME) : null;
    if (name != null) {
      text.skipSpace();
      if (!text.take("=")) {
        throw text.fault(start, NumberText.quoted(name) + " is not followed by =" + ONLY);
      }
      text.skipSpace();
      Value value = text.take(STRING) != null ? new Value.Unusable("text") : expression();
      variables
          .keySet()
          .removeIf(other -> other.startsWith(name + ".") || name.startsWith(other + "."));
      variables.put(name, value);
    }
    text.skipSpace();
    if (!text.take(";") && !text.take(",") && !text.take("\n") && text.peek(0) != 0) {
      throw text.unexpected(name == null ? "an assignment" : "the end of the assignment");
    }
  }

  private Numbers expression() {
    int start = text.at;
    Numbers first = binary(0);
    if (operator(List.of(":")) == null) {
      return first;
    }
    Numbers second = binary(0);
    Numbers third = operator(List.of(":")) == null ? null : binary(0);
    return text.doing(
        start,
        () ->
            Arithmetic.range(
                Arithmetic.scalar(first),
                third == null ? 1 : Arithmetic.scalar(second),
                Arithmetic.scalar(third == null ? second : third)));
  }

  private Numbers binary(int level) {
    if (level == OPERATORS.size()) {
      return signed(this::power);
    }
    Numbers value = binary(level + 1);
    for (String operator = operator(OPERATORS.get(level));
        operator != null;
        operator = operator(OPERATORS.get(level))) {
      value = combined(text.at - operator.length(), operator, value, binary(level + 1));
    }
    return value;
  }

  private Numbers combined(int place, String operator, Numbers x, Numbers y) {
    return text.doing(place, () -> Arithmetic.apply(operator, x, y));
  }

  /**
   * Takes one of these operators. In brackets, a sign with a space before it and none after starts
   * a new entry.
   */
  private @Nullable String operator(List<String> operators) {
    int before = text.at;
    boolean spaced = text.skipSpace();
    for (String operator : operators) {
      boolean sign =
          inBrackets
              && spaced
              && "+-".contains(operator)
              && text.peek(1) != ' '
              && text.peek(1) != '\t';
      if (!sign && text.take(operator)) {
        return operator;
      }
    }
    text.at = before;
    return null;
  }

  private Numbers signed(Supplier<Numbers> operand) {
    boolean negative = false;
    for (text.skipSpace(); text.sees("-") || text.sees("+"); text.skipSpace()) {
      negative ^= text.sees("-");
      text.at++;
    }
    Numbers value = operand.get();
    return negative ? text.doing(text.at, () -> Arithmetic.map(value, Complex::negate)) : value;
  }

  private Numbers power() {
    Numbers value = primary();
    for (String operator = postfix(); operator != null; operator = postfix()) {
      value =
          operator.endsWith("'")
              ? value.transposed(operator.equals("'"))
              : combined(text.at - operator.length(), operator, value, signed(this::primary));
    }
    return value;
  }

  private @Nullable String postfix() {
    return text.take("'")
        ? "'"
        : text.take(".'")
            ? ".'"
            : operator(inBrackets ? List.of(".^", "^") : List.of(".^", "^", "'", ".'"));
  }

  private Numbers primary() {
    int start = text.at;
    String digits = text.take(NUMBER);
    if (digits != null) {
      Double value = NumberText.real(digits);
      if (value == null) {
        throw text.fault(start, NumberText.quoted(digits) + " is too large for double precision");
      }
      return text.take(IMAGINARY) == null
          ? Numbers.of(value)
          : Numbers.column(List.of(Complex.ofCartesian(0, value)));
    }
    if (text.take("[")) {
      return enclosed(true, this::rows);
    }
    if (text.take("(")) {
      List<Numbers> inner = enclosed(false, this::arguments);
      if (inner.size() != 1) {
        throw text.fault(start, "parentheses must hold one value");
      }
      return inner.get(0);
    }
    String name = text.take(NAME);
    if (name == null) {
      throw text.unexpected("a number, a name or a matrix");
    }
    if (!inBrackets) {
      text.skipSpace();
    }
    if (variables.get(name) instanceof Numbers known) {
      if (text.sees("(")) {
        throw text.fault(start, name + " is indexed" + ONLY);
      }
      return known;
    }
    if (Arithmetic.FUNCTIONS.contains(name) && text.take("(")) {
      List<Numbers> arguments = enclosed(false, this::arguments);
      return text.doing(start, () -> Arithmetic.call(name, arguments));
    }
    Complex constant = CONSTANTS.get(name);
    if (constant == null) {
      throw text.fault(
          start,
          NumberText.quoted(name)
              + " is neither an earlier matrix nor one of "
              + String.join(", ", Arithmetic.FUNCTIONS)
              + ONLY);
    }
    return Numbers.column(List.of(constant));
  }

  private <T> T enclosed(boolean brackets, Supplier<T> content) {
    boolean outer = inBrackets;
    inBrackets = brackets;
    depth = text.doing(text.at, () -> Limits.deeper(depth));
    T value = content.get();
    depth--;
    inBrackets = outer;
    return value;
  }

  private List<Numbers> arguments() {
    List<Numbers> arguments = new ArrayList<>();
    do {
      arguments.add(expression());
      text.skipSpace();
    } while (text.take(","));
    if (!text.take(")")) {
      throw text.unexpected(")");
    }
    return arguments;
  }

  private Numbers rows() {
    int open = text.at - 1;
    List<Numbers> rows = new ArrayList<>();
    for (text.skipSpace(); !text.take("]"); text.skipSpace()) {
      if (text.peek(0) == 0) {
        throw text.fault(open, "this [ is never closed");
      }
      int start = text.at;
      Numbers row = text.take(";") || text.take("\n") ? Numbers.EMPTY : row();
      if (row.re.length > 0 && !rows.isEmpty() && row.cols != rows.get(0).cols) {
        throw text.fault(
            start, "this row has " + row.cols + " columns but the first has " + rows.get(0).cols);
      }
      if (row.re.length > 0) {
        rows.add(row);
      }
    }
    return text.doing(open, () -> Arithmetic.stacked(rows));
  }

  private Numbers row() {
    int start = text.at;
    List<Numbers> entries = new ArrayList<>();
    boolean parted = true;
    while (!text.sees("]") && !text.sees(";") && !text.sees("\n") && text.peek(0) != 0) {
      if (!parted) {
        throw text.unexpected("a space, a comma or ]");
      }
      entries.add(expression());
      parted = text.skipSpace();
      parted |= text.take(",");
      text.skipSpace();
    }
    return text.doing(start, () -> Arithmetic.beside(entries));
  }

  public static void write(Map<String, Numbers> variables, OutputStream stream) throws IOException {
    Writer out = new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.US_ASCII));
    for (Map.Entry<String, Numbers> variable : variables.entrySet()) {
      Numbers numbers = variable.getValue();
      out.write(variable.getKey() + (numbers.im == null ? " = " : " = complex("));
      literal(numbers, numbers.re, out);
      if (numbers.im != null) {
        out.write(", ");
        literal(numbers, numbers.im, out);
      }
      out.write(numbers.im == null ? ";\n" : ");\n");
    }
    out.flush();
  }

  private static void literal(Numbers shape, double[] values, Writer out) throws IOException {
    if (values.length <= 1) {
      out.write(
          values.length == 0
              ? "zeros(" + shape.rows + ", " + shape.cols + ")"
              : NumberText.exact(values[0]));
      return;
    }
    for (int i = 0; i < shape.rows; i++) {
      for (int j = 0; j < shape.cols; j++) {
        out.write(
            (j > 0 ? ", " : i > 0 ? ";\n  " : "[") + NumberText.exact(values[i + j * shape.rows]));
      }
    }
    out.write("]");
  }
}
