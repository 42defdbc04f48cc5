package dev.poleshift.cli.files.script;

import dev.poleshift.cli.files.data.DenseArray;
import dev.poleshift.cli.files.data.FileException;
import dev.poleshift.cli.files.data.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.numbers.complex.Complex;

/**
 * The matrix operations that a script may use, with the same meaning as in MATLAB. The parser adds
 * the line and column to error messages.
 */
public final class Arithmetic {
  /** The size of A for 10,000 states. Larger matrices belong in a MAT file. */
  private static final long MAX_ENTRIES = 100_000_000;

  private static final long MAX_PRODUCT_WORK = 1_000_000_000;

  private Arithmetic() {}

  private static DenseArray build(long rows, long cols, IntFunction<Complex> entry) {
    if ((double) rows * (double) cols > MAX_ENTRIES) {
      throw new FileException(
          "a "
              + rows
              + "x"
              + cols
              + " matrix exceeds the limit of "
              + MAX_ENTRIES
              + " entries for a script; save it in a MAT file");
    }
    double[] re = new double[Limits.checkedEntryCount(rows, cols)];
    double[] im = null;
    for (int k = 0; k < re.length; k++) {
      Complex value = entry.apply(k);
      re[k] = value.real();
      if (value.imag() != 0) {
        im = im == null ? new double[re.length] : im;
        im[k] = value.imag();
      }
    }
    return new DenseArray((int) rows, (int) cols, re, im);
  }

  private static Complex real(double x) {
    return Complex.ofCartesian(x, 0);
  }

  static DenseArray map(DenseArray x, UnaryOperator<Complex> f) {
    return build(x.rows, x.cols, k -> f.apply(x.at(k)));
  }

  static DenseArray apply(String operator, DenseArray x, DenseArray y) {
    if (operator.equals("*") && x.re.length != 1 && y.re.length != 1) {
      return product(x, y);
    }
    if ((operator.equals("/") && y.re.length != 1)
        || (operator.equals("^") && (x.re.length != 1 || y.re.length != 1))) {
      throw new FileException(
          operator
              + " is not supported for these matrix operands; use ."
              + operator
              + " for the elementwise operation, or save the result in a MAT file");
    }
    DenseArray shape = x.re.length == 1 ? y : x;
    if (y.re.length != 1 && !y.shape().equals(shape.shape())) {
      throw sizeMismatch(x, operator, y);
    }
    char kind = operator.charAt(operator.length() - 1);
    return build(
        shape.rows,
        shape.cols,
        k -> apply(kind, x.at(x.re.length == 1 ? 0 : k), y.at(y.re.length == 1 ? 0 : k)));
  }

  /** Real operands use real arithmetic, so that infinities and rounding match MATLAB's. */
  private static Complex apply(char operator, Complex x, Complex y) {
    boolean real = x.imag() == 0 && y.imag() == 0;
    return switch (operator) {
      case '+' -> x.add(y);
      case '-' -> x.subtract(y);
      case '*' -> real ? real(x.real() * y.real()) : x.multiply(y);
      case '/' ->
          real ? real(x.real() / y.real()) : y.imag() == 0 ? x.divide(y.real()) : x.divide(y);
      default ->
          real && (x.real() >= 0 || y.real() == Math.rint(y.real()))
              ? real(Math.pow(x.real(), y.real()))
              : x.pow(y);
    };
  }

  private static DenseArray product(DenseArray x, DenseArray y) {
    if (x.cols != y.rows) {
      throw sizeMismatch(x, "*", y);
    }
    if ((double) x.re.length * y.cols > MAX_PRODUCT_WORK) {
      throw new FileException("this product is too large for a script; save it in a MAT file");
    }
    return build(
        x.rows,
        y.cols,
        k -> {
          Complex sum = Complex.ZERO;
          for (int i = 0; i < x.cols; i++) {
            sum = sum.add(apply('*', x.at(k % x.rows + i * x.rows), y.at(i + k / x.rows * y.rows)));
          }
          return sum;
        });
  }

  private static FileException sizeMismatch(DenseArray x, String operator, DenseArray y) {
    return new FileException(
        "the sizes in "
            + x.shape()
            + " "
            + operator
            + " "
            + y.shape()
            + " do not match; check both operands");
  }

  /** Concatenates matrices horizontally. Empty matrices are ignored. */
  static DenseArray horzcat(List<DenseArray> all) {
    List<DenseArray> parts = all.stream().filter(part -> part.re.length > 0).toList();
    if (parts.isEmpty()) {
      return all.isEmpty() ? DenseArray.EMPTY : all.get(0);
    }
    for (DenseArray part : parts) {
      if (part.rows != parts.get(0).rows) {
        throw new FileException(
            "blocks with "
                + parts.get(0).rows
                + " and "
                + part.rows
                + " rows cannot be concatenated; give them the same number of rows");
      }
    }
    int cols =
        Limits.checkedEntryCount(
                parts.get(0).rows, parts.stream().mapToLong(part -> part.cols).sum())
            / parts.get(0).rows;
    boolean complex = parts.stream().anyMatch(part -> part.im != null);
    return new DenseArray(
        parts.get(0).rows,
        cols,
        parts.stream().flatMapToDouble(part -> Arrays.stream(part.re)).toArray(),
        complex
            ? parts.stream()
                .flatMapToDouble(
                    part -> Arrays.stream(part.im == null ? new double[part.re.length] : part.im))
                .toArray()
            : null);
  }

  static DenseArray vertcat(List<DenseArray> parts) {
    return horzcat(parts.stream().map(part -> part.transposed(false)).toList()).transposed(false);
  }

  public static DenseArray range(double first, double step, double last) {
    if (!Double.isFinite(first + step + last)) {
      throw new FileException(
          "the range is not finite; use finite numbers for its start, step and end");
    }
    double count =
        step == 0
            ? 0
            : Math.max(0, Math.floor((last - first) / step * (1 + 4 * Math.ulp(1.0))) + 1);
    return build(
        1,
        (long) count,
        k -> real(step > 0 ? Math.min(last, first + k * step) : Math.max(last, first + k * step)));
  }

  static double scalar(DenseArray x) {
    if (x.re.length != 1 || x.im != null) {
      throw new FileException(
          "this value is a "
              + (x.im == null ? "" : "complex ")
              + x.shape()
              + " matrix; write one real number here");
    }
    return x.re[0];
  }

  static final List<String> FUNCTIONS =
      List.of("eye", "zeros", "ones", "diag", "sqrt", "exp", "sin", "cos", "complex");

  static DenseArray call(String name, List<DenseArray> arguments) {
    int maxArguments = List.of("sqrt", "exp", "sin", "cos").contains(name) ? 1 : 2;
    if (arguments.isEmpty() || arguments.size() > maxArguments) {
      throw new FileException(
          name
              + " has the wrong number of arguments; give it "
              + (maxArguments == 1 ? "one argument" : "one or two arguments"));
    }
    DenseArray x = arguments.get(0);
    DenseArray last = arguments.get(arguments.size() - 1);
    return switch (name) {
      case "sqrt" ->
          map(x, z -> z.imag() == 0 && z.real() >= 0 ? real(Math.sqrt(z.real())) : z.sqrt());
      case "exp" -> map(x, Complex::exp);
      case "sin" -> map(x, Complex::sin);
      case "cos" -> map(x, Complex::cos);
      case "complex" -> complex(x, arguments.size() == 1 ? map(x, z -> Complex.ZERO) : last);
      case "diag" -> diagonal(x, arguments.size() == 1 ? 0 : integer(scalar(last)));
      default -> {
        boolean pair = arguments.size() == 1 && x.re.length == 2;
        long rows = Math.max(0, integer(pair ? x.re[0] : scalar(x)));
        yield build(
            rows,
            Math.max(0, integer(pair ? x.re[1] : scalar(last))),
            k -> real(name.equals("ones") || (name.equals("eye") && k % rows == k / rows) ? 1 : 0));
      }
    };
  }

  private static DenseArray complex(DenseArray re, DenseArray im) {
    if (!re.shape().equals(im.shape()) || re.im != null || im.im != null) {
      throw new FileException(
          "the arguments of complex are invalid; give two real matrices of the same size");
    }
    return new DenseArray(re.rows, re.cols, re.re, im.re);
  }

  private static DenseArray diagonal(DenseArray x, long offset) {
    long down = Math.max(0, -offset);
    long right = Math.max(0, offset);
    if (!x.isVector()) {
      return build(
          Math.max(0, Math.min(x.rows - down, x.cols - right)),
          1,
          k -> x.at((int) (k + down + (k + right) * x.rows)));
    }
    long n = x.re.length + down + right;
    return build(n, n, k -> k / n - k % n == offset ? x.at((int) (k % n - down)) : Complex.ZERO);
  }

  private static long integer(double x) {
    if (x != Math.rint(x) || Math.abs(x) > Integer.MAX_VALUE) {
      throw new FileException(
          x + " is not a valid size; write an integer up to " + Integer.MAX_VALUE);
    }
    return (long) x;
  }
}
