package dev.poleshift.internal.structure;

import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.shifted;
import static dev.poleshift.internal.dense.Dense.tTimes;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.schur.SchurWindow;
import dev.poleshift.lapack.Schur;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lapack.Workspace;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/** How strongly the inputs reach a mode, by the test of Popov, Belevitch and Hautus. */
public final class PbhTest {
  /** A reach below this is what rounding leaves of no reach at all. */
  public static final double UNCONTROLLABLE = 1e-11;

  /** Poles this close, relative to the plant's rate, may be scattered copies of one. */
  public static final double CLUSTER = 1e-4;

  private static final int MAX_CLUSTER = 64;

  private PbhTest() {}

  /**
   * Returns the plant with inputs of like size, since an input's unit says nothing about its reach.
   */
  public static SchurPlant plantOf(Slice a, Slice b) {
    Slice inputs = b.copy();
    for (int j = 0; j < b.cols(); j++) {
      colsOf(inputs, j, 1).scale(1 / powerOfTwo(colsOf(b, j, 1).maxAbs()));
    }
    return SchurPlant.of(a, inputs);
  }

  public static boolean isUncontrollable(Slice a, Slice b, Complex mode) {
    SchurPlant plant = plantOf(a, b);
    return measure(plant, nearest(plant.poles, mode, 1)[0]) <= UNCONTROLLABLE;
  }

  /**
   * Returns the least singular value of [T − λI, B], each part relative to its size, on the left
   * invariant subspace of the poles near λ. For a simple pole that is ‖wᴴB‖/‖B‖. Costs O(n²).
   */
  public static double measure(SchurPlant plant, int pole) {
    Spectrum poles = plant.poles;
    int n = poles.size();
    double rate = plant.frequencyScale() == 0 ? 1 : plant.frequencyScale();
    SchurWindow window = SchurWindow.of(plant.t());
    Set<Integer> cluster = new HashSet<>();
    Complex sum = Complex.ZERO;
    int copies = 0;
    for (int i : nearest(poles, poles.get(pole), MAX_CLUSTER)) {
      if (poles.distance(i, poles, pole) <= CLUSTER * rate) {
        window.lower(window.rowOf(i));
        cluster.addAll(List.of(i, poles.conjugate(i)));
        sum = sum.add(poles.get(i));
        copies++;
      }
    }
    int size = cluster.size();
    Slice t = scaled(1 / rate, window.t().part(n - size, n - size, size, size));
    Slice b = scaled(1 / plant.inputNorm(), tTimes(colsOf(window.v(), n - size, size), plant.b()));
    return Math.min(
        hautus(t, b, poles.get(pole).divide(rate)), hautus(t, b, sum.divide(copies * rate)));
  }

  /** Returns the first of the chosen poles that no input reaches, or -1. */
  public static int firstUncontrollable(SchurPlant plant, IntPredicate chosen) {
    double[] reach = measures(plant, chosen);
    return IntStream.range(0, reach.length)
        .filter(i -> reach[i] <= UNCONTROLLABLE)
        .findFirst()
        .orElse(-1);
  }

  /**
   * Returns {@link #measure} for the chosen poles and NaN for the others. A pole that lies apart
   * needs only its left eigenvector.
   */
  public static double[] measures(SchurPlant plant, IntPredicate chosen) {
    Spectrum poles = plant.poles;
    int n = poles.size();
    double[] reach = new double[n];
    Arrays.fill(reach, Double.NaN);
    if (IntStream.range(0, n).noneMatch(chosen)) {
      return reach;
    }
    Slice left = Slice.zeros(n, n);
    Schur.dtrevc(plant.t(), left, Slice.zeros(n, n), new Workspace());
    Slice seen = tTimes(plant.b(), left);
    for (int i = 0; i < n; i = poles.conjugate(i) + 1) {
      int pole = i;
      if (chosen.test(pole)) {
        int width = poles.conjugate(i) - i + 1;
        int[] near =
            IntStream.range(0, n)
                .filter(
                    j ->
                        j != pole
                            && poles.distance(pole, poles, j) <= CLUSTER * plant.frequencyScale())
                .toArray();
        OptionalInt twin =
            Arrays.stream(near)
                .filter(
                    j -> j < pole && poles.distance(pole, poles, j) == 0 && !Double.isNaN(reach[j]))
                .findFirst();
        reach[i] =
            near.length == 0
                ? norm(colsOf(seen, i, width)) / norm(colsOf(left, i, width)) / plant.inputNorm()
                : twin.isPresent() ? reach[twin.getAsInt()] : measure(plant, i);
        reach[poles.conjugate(i)] = reach[i];
      }
    }
    return reach;
  }

  private static int[] nearest(Spectrum poles, Complex z, int count) {
    return IntStream.range(0, poles.size())
        .boxed()
        .sorted(Comparator.comparingDouble(i -> poles.distance(i, z.real(), z.imag())))
        .limit(count)
        .mapToInt(i -> i)
        .toArray();
  }

  private static double hautus(Slice t, Slice b, Complex at) {
    Slice real = beside(shifted(t, -at.real()), b);
    Slice imaginary = shifted(Slice.zeros(real.rows(), real.cols()), -at.imag());
    return Svd.smallest(Dense.realForm(real, imaginary));
  }
}
