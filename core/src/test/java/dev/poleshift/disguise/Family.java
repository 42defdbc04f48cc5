package dev.poleshift.disguise;

import static dev.poleshift.disguise.Direct.build;
import static dev.poleshift.testing.Fixtures.z;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import java.util.Collections;
import java.util.random.RandomGenerator;
import org.apache.commons.numbers.complex.Complex;

/**
 * The kinds of small plant. Entries are integers, except that a discrete A is divided by 4 or 8.
 */
enum Family {
  DENSE,
  /** A chain of first-order lags, some of them equal. */
  LAGS,
  /** A chain of integrators, or in discrete time a delay line, with a few lags. */
  CHAIN,
  /** A dense plant in which no input affects the last one or two states. */
  UNCONTROLLABLE,
  /** Two filters in companion form that have the same multiple pole and share an input. */
  STACKED;

  StateSpace draw(RandomGenerator random) {
    boolean discrete = random.nextInt(5) < 2;
    int n = this == STACKED ? 2 * random.nextInt(2, 5) - 1 : random.nextInt(2, 6);
    int m = Math.min(n, Math.max(1, random.nextInt(4)));
    int r = random.nextBoolean() ? m : random.nextInt(1, 4);
    int driven = this == UNCONTROLLABLE ? n - random.nextInt(1, n > 3 ? 3 : 2) : n;
    Matrix a = dynamics(random, n, driven, discrete);
    boolean sparse = this != DENSE && this != UNCONTROLLABLE;
    Matrix b =
        build(
            n,
            m,
            (i, j) -> {
              if (sparse && j == 0) {
                return (this == STACKED ? i == 0 || i == (n + 1) / 2 : i == n - 1) ? 1 : 0;
              }
              return i < driven ? integer(random, sparse ? 0.4 : 1) : 0;
            });
    Matrix c = build(r, n, (i, j) -> integer(random, sparse ? 0.6 : 1));
    double feedthrough = random.nextInt(5) == 0 ? 1 : 0;
    Matrix d = build(r, m, (i, j) -> integer(random, feedthrough));
    return StateSpace.of(a, b, c, d).withSampleTime(discrete ? 1 : 0);
  }

  private Matrix dynamics(RandomGenerator random, int n, int driven, boolean discrete) {
    if (this == STACKED) {
      int first = (n + 1) / 2;
      Complex pole = z(lag(random, discrete) * (random.nextInt(6) == 0 ? -2 : 1), 0);
      Polynomial upper = Polynomial.withRoots(Collections.nCopies(first, pole));
      Polynomial lower = Polynomial.withRoots(Collections.nCopies(first - 1, pole));
      return build(
          n,
          n,
          (i, j) -> {
            if (i == 0) {
              return j < first ? 0 - upper.get(j + 1) : 0;
            }
            if (i == first) {
              return j < first ? 0 : 0 - lower.get(j - first + 1);
            }
            return i == j + 1 ? 1 : 0;
          });
    }
    if (this == LAGS || this == CHAIN) {
      return build(
          n,
          n,
          (i, j) -> {
            if (i == j && (this == LAGS || random.nextInt(10) < 3)) {
              return lag(random, discrete);
            }
            return j == i + 1 ? random.nextInt(1, discrete ? 3 : 4) : 0;
          });
    }
    boolean damped = random.nextBoolean();
    return build(
        n,
        n,
        (i, j) -> {
          double entry = i >= driven && j < driven ? 0 : integer(random, 1);
          return discrete ? entry / (damped ? 8 : 4) : entry - (damped && i == j ? 5 : 0);
        });
  }

  private static double lag(RandomGenerator random, boolean discrete) {
    return discrete ? random.nextInt(1, 4) / 4.0 : -random.nextInt(1, 4);
  }

  /** Returns an integer from −3 to 3 with the given probability, and otherwise zero. */
  static double integer(RandomGenerator random, double probability) {
    return random.nextDouble() < probability ? random.nextInt(-3, 4) : 0;
  }
}
