package dev.poleshift.cli.problem;

import static java.util.Objects.requireNonNull;

import dev.poleshift.InvalidInputException;
import dev.poleshift.Matrix;
import dev.poleshift.SparseMatrix;
import dev.poleshift.StateSpace;
import dev.poleshift.cli.files.data.DenseArray;
import dev.poleshift.cli.files.data.SparseArray;
import dev.poleshift.cli.files.data.Value;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.numbers.complex.Complex;

/** The named matrices of a command's files. */
public final class Problem {
  /** Past this order a dense solver takes many minutes and gigabytes. */
  private static final int MAX_DENSE_ORDER = 6000;

  /** A variable, and where it came from. */
  record Variable(String file, Value value) {}

  private final Map<String, Variable> variables;
  private final String files;

  Problem(Map<String, Variable> variables, String files) {
    this.variables = variables;
    this.files = files;
  }

  /**
   * Tells whether a variable is there. An empty one is not, as in MATLAB, where [] stands for a
   * default.
   */
  public boolean has(String name) {
    Variable variable = variables.get(name);
    return variable != null
        && !(variable.value instanceof DenseArray numbers
            && numbers.rows == 0
            && numbers.cols == 0);
  }

  public Matrix matrix(String name) {
    DenseArray numbers = numbers(name);
    if (numbers.im != null) {
      throw invalid(name, "is complex but must be real");
    }
    return Matrix.wrap(numbers.rows, numbers.cols, numbers.re);
  }

  public Optional<Matrix> optional(String name) {
    return has(name) ? Optional.of(matrix(name)) : Optional.empty();
  }

  /** Returns N. A lone 0 stands for a zero of any shape, as in MATLAB. */
  public Optional<Matrix> crossWeight(StateSpace plant) {
    return optional("N")
        .filter(n -> !n.equals(Matrix.zeros(1, 1)))
        .map(n -> plant.inputs() == 1 && n.rows() == 1 ? n.transpose() : n);
  }

  public double scalar(String name) {
    Matrix value = matrix(name);
    if (value.rows() != 1 || value.cols() != 1) {
      throw invalid(name, "is " + value.rows() + "x" + value.cols() + " but must be one number");
    }
    return value.get(0, 0);
  }

  public int integer(String name) {
    double value = scalar(name);
    if (value != (int) value) {
      throw invalid(name, "is " + value + " but must be a whole number");
    }
    return (int) value;
  }

  /** Returns K. For one input it may be a column. */
  public Matrix gain(StateSpace plant) {
    Matrix k = matrix("K");
    if (!Arrays.stream(k.toColumnMajor()).allMatch(Double::isFinite)) {
      throw invalid("K", "holds NaN or infinity");
    }
    return plant.inputs() == 1 && k.cols() == 1 ? k.transpose() : k;
  }

  public List<Complex> poles(String name) {
    DenseArray numbers = numbers(name);
    if (!numbers.isVector()) {
      throw invalid(name, "is " + numbers.shape() + " but must be a row or a column");
    }
    return numbers.toList();
  }

  /**
   * Returns the plant of A and B, with whichever of C, D, E and Ts the command reads and the files
   * hold.
   */
  public StateSpace plant() {
    Matrix a = matrix("A");
    Matrix b = inputMatrix(a.rows());
    StateSpace plant = StateSpace.of(a, b);
    if (has("C")) {
      Matrix c = matrix("C");
      c = c.cols() == 1 && c.rows() == a.rows() ? c.transpose() : c;
      // MATLAB's ss lets a lone 0 stand for a D of any shape.
      plant =
          StateSpace.of(
              a,
              b,
              c,
              optional("D")
                  .filter(d -> !d.equals(Matrix.zeros(1, 1)))
                  .orElse(Matrix.zeros(c.rows(), b.cols())));
    }
    return optional("E").map(plant::withE).orElse(plant).withSampleTime(sampleTime());
  }

  public double sampleTime() {
    return has("Ts") ? scalar("Ts") : 0;
  }

  /** Returns B. For one input it may be a row. */
  public Matrix inputMatrix(int states) {
    Matrix b = matrix("B");
    return b.rows() == 1 && b.cols() == states ? b.transpose() : b;
  }

  /** Returns the order of a variable that is stored as sparse, and else 0. */
  public int sparseOrder(String name) {
    return variables.get(name) != null && variables.get(name).value instanceof SparseArray sparse
        ? Math.min(sparse.rows, sparse.cols)
        : 0;
  }

  public SparseMatrix sparse(String name) {
    return ((SparseArray) requireNonNull(variables.get(name)).value)
        .real()
        .orElseThrow(() -> invalid(name, "is complex but must be real"));
  }

  /**
   * Refuses a variable that would change the answer but that the command cannot honour. Zero
   * changes nothing.
   */
  public void requireZeroOrAbsent(String name, String reason) {
    if (has(name) && Arrays.stream(matrix(name).toColumnMajor()).anyMatch(x -> x != 0)) {
      throw invalid(name, "is given, but " + reason);
    }
  }

  UsageException invalid(String name, String description) {
    return new UsageException(filePrefix(name) + name + " " + description);
  }

  public UsageException invalid(InvalidInputException cause) {
    return new UsageException(filePrefix(cause.argument()) + cause.getMessage(), cause);
  }

  public UsageException error(String what) {
    return new UsageException(files + ": " + what);
  }

  static String exportAdvice(String name, Value.Model model) {
    return "The "
        + model.className()
        + " object "
        + name
        + " cannot be read; export its matrices with: [A, B, C, D, E] = dssdata("
        + name
        + "); Ts = "
        + name
        + ".Ts; save('plant.mat', 'A', 'B', 'C', 'D', 'E', 'Ts')";
  }

  private String filePrefix(String name) {
    Variable variable = variables.get(name);
    return variable == null ? "" : variable.file + ": ";
  }

  private DenseArray numbers(String name) {
    Variable variable = variables.get(name);
    if (variable == null) {
      throw error("there is no variable " + name);
    }
    if (variable.value instanceof Value.Unusable other) {
      throw invalid(name, "is " + other.what() + ", not a matrix");
    }
    if (sparseOrder(name) > MAX_DENSE_ORDER) {
      throw invalid(
          name,
          "is sparse with "
              + sparseOrder(name)
              + " states, and this would make it dense, which is limited to "
              + MAX_DENSE_ORDER
              + ". To move a few of its poles, use shift --low-rank with from and to, or with a"
              + " region; A and E must be sparse");
    }
    if (variable.value instanceof Value.Model model) {
      throw invalid(name, "is not a matrix. " + exportAdvice(name, model));
    }
    if (variable.value instanceof Value.Struct) {
      throw invalid(name, "is a struct, not a matrix");
    }
    DenseArray numbers =
        variable.value instanceof SparseArray sparse
            ? UsageException.withFileName(variable.file + ": " + name, sparse::dense)
            : (DenseArray) variable.value;
    if (numbers.pages != 1) {
      throw invalid(name, "is " + numbers.shape() + " but must be a matrix");
    }
    return numbers;
  }
}
