package dev.poleshift.internal.verify;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.scaleRows;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Tolerances;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.lapack.Schur;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/** The poles of a closed loop, recomputed from its matrix and compared with their targets. */
public final class ClosedLoop {

  public final double error;
  private final Slice matrix;
  private final Domain domain;
  private final Spectrum targets;
  private final PoleCheck check;
  private double condition = Double.NaN;

  /**
   * Computes the poles. The function {@code measure} receives a copy of the matrix, may overwrite
   * it, and returns the pole error.
   */
  public ClosedLoop(
      Slice matrix, Domain domain, Spectrum targets, ToDoubleBiFunction<PoleCheck, Slice> measure) {
    this.matrix = matrix;
    this.domain = domain;
    this.targets = targets;
    check = new PoleCheck(matrix.rows());
    error = measure.applyAsDouble(check, matrix.copy());
  }

  public List<Complex> poles() {
    return check.achieved.sorted();
  }

  public boolean isStable() {
    return domain.isStable(check.achieved);
  }

  /** Returns the poles that belong to no target. */
  public List<Complex> others() {
    List<Complex> others = new ArrayList<>(poles());
    IntStream.range(0, targets.size()).mapToObj(check::achievedFor).forEach(others::remove);
    return List.copyOf(others);
  }

  /** Returns the reason why the closed loop fails the check, or null if it passes. */
  public @Nullable String fault(double tolerance) {
    if (!(error <= tolerance)) {
      return PoleCheck.missMessage(error);
    }
    return IntStream.range(0, targets.size())
        .filter(
            i ->
                domain.margin(targets, i) > Math.sqrt(EPS) * targets.radius()
                    && domain.margin(check.achievedFor(i)) <= 0)
        .mapToObj(i -> PoleCheck.unstableMessage(check.achievedFor(i)))
        .findFirst()
        .orElse(null);
  }

  public List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    List<Complex> unstable =
        Stream.concat(targets.sorted().stream(), others().stream())
            .filter(z -> domain.margin(z) <= 0)
            .toList();
    if (!unstable.isEmpty()) {
      warnings.add(
          "the closed loop is not stable: it has poles at "
              + Text.modes(unstable)
              + "; give these poles stable targets if that is not intended");
    }
    if (error > Tolerances.ACCURATE) {
      warnings.add(PoleCheck.warningMessage(error));
    }
    warnings.addAll(check.clusterWarnings(domain));
    return List.copyOf(warnings);
  }

  /** Returns the 2-norm condition number of the matrix of unit eigenvectors. */
  public synchronized double condition() {
    if (Double.isNaN(condition)) {
      int n = matrix.rows();
      SchurPlant form = SchurPlant.of(matrix);
      Slice right = Slice.zeros(n, n);
      Schur.dtrevc(form.t(), Slice.zeros(n, n), right, new Workspace());
      Slice vectors = times(form.u(), right);
      scaleRows(vectors, form.balancing.scale);
      for (int j = 0; j < n; j = form.poles.conjugate(j) + 1) {
        // Scaled by √2, the real and imaginary parts give the same singular values as the conjugate
        // pair.
        Slice columns = colsOf(vectors, j, form.poles.conjugate(j) - j + 1);
        columns.scale(Math.sqrt(columns.cols()) / norm(columns));
      }
      double[] values = Svd.valuesOf(vectors);
      condition = n == 0 ? 1 : values[0] / values[n - 1];
    }
    return condition;
  }
}
