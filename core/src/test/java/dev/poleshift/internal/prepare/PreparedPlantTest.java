package dev.poleshift.internal.prepare;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.orthogonal;
import static dev.poleshift.testing.Fixtures.transformed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.lapack.Slice;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PreparedPlantTest {
  private static final double[] UNITS = {1e7, 1e-9, 1, 1e12, 1e-4};

  private static StateSpace chain(String corner) {
    return StateSpace.of(
        mat("0 1 0 0 0; 0 0 1 0 0; 0 0 -2 1 0; 0 0 0 0 1; " + corner + " 0 0 0 0"),
        mat("0; 0; 0; 0; 1"),
        mat("1 0 0 0 0"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "1e-17", "1e-34"})
  void aChainsCouplingsGetTheSizeOfTheQuestion(String corner) {
    StateSpace plant = transformed(chain(corner), Matrix.diagonal(UNITS));
    for (PreparedPlant prepared :
        List.of(PreparedPlant.of(plant, 3), PreparedPlant.withoutOutputs(Plant.read(plant), 3))) {
      for (int i = 0; i < 4; i++) {
        assertThat(prepared.scaled.a().get(i, i + 1)).isBetween(3.0 / 128, 3.0 * 128);
      }
    }
  }

  /** Raising its couplings in one direction would make the poles very sensitive. */
  @Test
  void aWeaklyCoupledSymmetricChainKeepsItsScaling() {
    int n = 30;
    Slice a = Slice.zeros(n, n);
    for (int i = 0; i < n; i++) {
      a.set(i, i, -1 - 0.01 * i);
      if (i > 0) {
        a.set(i, i - 1, 1e-4);
        a.set(i - 1, i, 1e-4);
      }
    }
    assertThat(Balancing.of(a, colsOf(identity(n), 0, 1).copy(), Domain.CONTINUOUS, 1).isTrivial())
        .isTrue();
  }

  @Test
  void eliminatingAFullEKeepsTheZerosOfThePlant() {
    Random random = new Random(1);
    StateSpace plain = chain("0");
    for (int trial = 0; trial < 50; trial++) {
      Matrix mixing = orthogonal(random, 5);
      Matrix units = Matrix.diagonal(UNITS);
      Plant plant =
          Plant.read(
              StateSpace.of(mul(mixing, plain.a(), units), mul(mixing, plain.b()))
                  .withE(mul(mixing, units)));
      for (int i = 0; i < 5; i++) {
        assertThat(plant.standardB().get(i, 0) * UNITS[i])
            .isCloseTo(plain.b().get(i, 0), withinPercentage(1e-11));
        for (int j = 0; j < 5; j++) {
          assertThat(plant.standardA().get(i, j) * UNITS[i] / UNITS[j])
              .isCloseTo(plain.a().get(i, j), withinPercentage(1e-11));
        }
      }
    }
  }
}
