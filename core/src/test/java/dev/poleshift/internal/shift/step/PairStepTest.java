package dev.poleshift.internal.shift.step;

import static dev.poleshift.testing.Fixtures.definite;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.square;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.internal.prepare.Domain;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Round trips through the 2x2 step: the poles of a random Q ⪰ 0 must be found again. */
class PairStepTest {
  @ParameterizedTest
  @CsvSource({"CONTINUOUS,2", "CONTINUOUS,1", "DISCRETE,2", "DISCRETE,1"})
  void findsThePolesOfAnyWeight(Domain domain, int rank) {
    Random random = new Random(rank);
    PairStep step = new PairStep(domain);
    for (int trial = 0; trial < 3000; trial++) {
      Mat2 t = new Mat2().set(Dense.copyOf(gaussian(random, 2, 2)));
      double sigma = trial % 10 == 0 ? 0 : Math.pow(10, -random.nextInt(13));
      Quadratic wanted =
          optimalPoles(
              domain, t, sigma, new Mat2().set(Dense.copyOf(square(gaussian(random, 2, rank)))));
      step.target.set(wanted);
      step.prepare(t, sigma);
      assertThat(step.findWeights(1e-7)).as("trial %d", trial).isTrue();
      Mat2 metric = new Mat2().set(Dense.copyOf(definite(random, 2)));
      step.choose(step.leastTrace(metric));
      double least = step.x.dot(metric);
      for (double v : new double[] {-1, -0.3, 0, 0.01, 0.6, 1}) {
        step.choose(v * step.maxParameter());
        assertThat(step.x.dot(metric))
            .as("trial %d", trial)
            .isGreaterThanOrEqualTo(least * (1 - 1e-7));
        assertThat(step.closedLoop.trace() / 2)
            .as("trial %d", trial)
            .isCloseTo(wanted.center, within(1e-6));
        assertThat(step.closedLoop.det())
            .as("trial %d", trial)
            .isCloseTo(wanted.product, within(1e-6));
      }
    }
  }

  /** Takes the poles from the return-difference identity, which knows nothing of the step. */
  private static Quadratic optimalPoles(Domain domain, Mat2 t, double sigma, Mat2 q) {
    if (domain == Domain.CONTINUOUS) {
      double product = Math.sqrt(returnDifference(t, sigma, q, 0));
      double sum =
          Math.sqrt(t.trace() * t.trace() - 2 * t.det() + q.a + sigma * sigma * q.d + 2 * product);
      return new Quadratic().set(-sum / 2, product - sum * sum / 4, product);
    }
    double plus = Math.sqrt(returnDifference(t, sigma, q, 1));
    double minus = Math.sqrt(returnDifference(t, sigma, q, -1));
    double mean = (plus + minus) / 2;
    double root = (mean + Math.sqrt(mean * mean - 4 * t.det())) / 2;
    double center = (minus - plus) / (4 * root);
    return new Quadratic()
        .set(center, t.det() / (root * root) - center * center, t.det() / (root * root));
  }

  private static double returnDifference(Mat2 t, double sigma, Mat2 q, double z) {
    Mat2 shifted = new Mat2().set(t).plusDiagonal(-z);
    Mat2 factor = new Mat2().set(shifted).adjugate().scaleCols(1, sigma);
    return shifted.det() * shifted.det()
        + q.dot(new Mat2().set(factor).timesT(factor))
        + sigma * sigma * q.det();
  }
}
