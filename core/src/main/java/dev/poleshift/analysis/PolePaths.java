package dev.poleshift.analysis;

import static dev.poleshift.internal.dense.Dense.plus;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.toMatrix;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.equations.Riccati;
import dev.poleshift.internal.optim.Assignment;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * The root locus of an LQ regulator: the paths of its closed-loop poles as a weight changes. Each
 * method returns one list of the n poles for each parameter value. Entry i of a list continues
 * entry i of the previous list. Each value costs one Riccati equation, and can fail as {@link
 * Riccati#solve} does.
 */
public final class PolePaths {
  private PolePaths() {}

  /** Follows the poles for the weights Q + ε·extra, for each ε (Reitmayr 1999, chapter 2). */
  public static List<List<Complex>> asStateWeightGrows(
      StateSpace plant, Matrix q, Matrix r, Matrix extra, double... amounts) {
    Slice base = Inputs.readSymmetric("Q", q, plant.states());
    Slice added = Inputs.readSymmetric("extra", extra, plant.states());
    return follow(
        amounts,
        amount ->
            Riccati.of(
                    plant,
                    toMatrix(plus(base, scaled(Inputs.nonNegative("amounts", amount), added))))
                .r(r));
  }

  /** Follows the poles for the input weights ρR, for each ρ &gt; 0. */
  public static List<List<Complex>> asInputWeightScales(
      StateSpace plant, Matrix q, Matrix r, double... scales) {
    Slice base = Inputs.readSymmetric("R", r, plant.inputs());
    return follow(
        scales,
        scale -> Riccati.of(plant, q).r(toMatrix(scaled(Inputs.positive("scales", scale), base))));
  }

  private static List<List<Complex>> follow(double[] values, DoubleFunction<Riccati> equation) {
    List<List<Complex>> paths = new ArrayList<>();
    for (double value : values) {
      List<Complex> poles = equation.apply(value).solve().poles();
      List<Complex> before = paths.isEmpty() ? poles : paths.get(paths.size() - 1);
      int[] match =
          new Assignment(poles.size())
              .solve(
                  poles.size(), poles.size(), (i, j) -> before.get(i).subtract(poles.get(j)).abs());
      paths.add(IntStream.range(0, poles.size()).mapToObj(i -> poles.get(match[i])).toList());
    }
    return List.copyOf(paths);
  }
}
