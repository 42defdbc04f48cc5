package dev.poleshift.internal;

import static dev.poleshift.testing.Fixtures.frobenius;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.mat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poleshift.Matrix;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.optim.Assignment;
import dev.poleshift.internal.optim.Minimizer;
import dev.poleshift.internal.prepare.StrongComponents;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HelpersTest {
  @Test
  void assignmentMatchesAnExhaustiveSearch() {
    Random random = new Random(1);
    Assignment assignment = new Assignment(7);
    for (int trial = 0; trial < 200; trial++) {
      int rows = 1 + random.nextInt(6);
      Matrix cost = gaussian(random, rows, rows + random.nextInt(2));
      int[] match = Arrays.copyOf(assignment.solve(rows, cost.cols(), cost::get), rows);
      assertThat(match).doesNotHaveDuplicates();
      assertThat(IntStream.range(0, rows).mapToDouble(i -> cost.get(i, match[i])).sum())
          .isCloseTo(leastCost(cost, 0, 0), within(1e-12));
    }
  }

  private static double leastCost(Matrix cost, int row, int used) {
    return row == cost.rows()
        ? 0
        : IntStream.range(0, cost.cols())
            .filter(j -> (used >> j & 1) == 0)
            .mapToDouble(j -> cost.get(row, j) + leastCost(cost, row + 1, used | 1 << j))
            .min()
            .orElseThrow();
  }

  @Test
  void minimizerFindsTheLowerOfTwoValleysInFewSteps() {
    AtomicInteger calls = new AtomicInteger();
    double x =
        Minimizer.scan(
            t -> {
              calls.incrementAndGet();
              return Math.min(Math.cosh(t + 2), Math.cosh(t - 1.2345) - 0.1);
            },
            -3,
            3,
            12,
            1e-7);
    assertThat(x).isCloseTo(1.2345, within(1e-6));
    assertThat(calls.get()).isLessThan(40);
  }

  @Test
  void componentsFollowTheFlowOfTheGraph() {
    StrongComponents components = new StrongComponents(4);
    components.find(Dense.copyOf(mat("0 0 1 0; 1 0 0 0; 1 0 0 1; 0 0 0 0")));
    assertThat(components.count).isEqualTo(3);
    assertThat(components.states[0]).isEqualTo(1);
    assertThat(components.states[3]).isEqualTo(3);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1, 1e200})
  void normSurvivesExtremeScales(double scale) {
    assertThat(frobenius(Matrix.row(3 * scale, 4 * scale)))
        .isCloseTo(5 * scale, withinPercentage(1e-12));
  }
}
