package dev.poleshift.analysis;

import static dev.poleshift.testing.Fixtures.eig;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.stable;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.traceOf;
import static dev.poleshift.testing.Fixtures.z;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.lapack.Slice;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class NormTest {
  private static StateSpace system(String a, String b, String c, String d) {
    return StateSpace.of(mat(a), mat(b), mat(c), mat(d));
  }

  /** Evaluates the gain by a real linear system, without any Schur form. */
  private static double gain(StateSpace plant, double frequency) {
    Complex z =
        plant.isDiscrete() ? Complex.ofCis(frequency * plant.sampleTime()) : z(0, frequency);
    Slice e = Dense.copyOf(plant.e().orElse(Matrix.identity(plant.states())));
    Slice pencil =
        Dense.realForm(
            Dense.minus(Dense.scaled(z.real(), e), Dense.copyOf(plant.a())),
            Dense.scaled(z.imag(), e));
    return Svd.largest(
        Dense.plus(
            Dense.times(real(plant.c()), Lu.solve(pencil, real(plant.b()))), real(plant.d())));
  }

  private static Slice real(Matrix m) {
    return ComplexSlice.of(Dense.copyOf(m)).realForm();
  }

  @Test
  void noSweepOfARandomSystemFindsMore() {
    Random random = new Random(1);
    int tests = 0;
    for (int trial = 0; trial < 2000; trial++) {
      int n = 1 + random.nextInt(6);
      int m = 1 + random.nextInt(2);
      int r = 1 + random.nextInt(2);
      boolean discrete = trial % 2 == 1;
      Matrix a = stable(random, n, discrete);
      double margin = Math.pow(10, -random.nextInt(6));
      a =
          discrete
              ? mul((1 - 0.1 * margin) / 0.9, a)
              : sum(a, 0.2 * (1 - margin), Matrix.identity(n));
      Matrix e =
          trial % 5 == 0
              ? sum(Matrix.identity(n), 0.1, gaussian(random, n, n))
              : Matrix.identity(n);
      StateSpace plant =
          StateSpace.of(
                  mul(e, a),
                  gaussian(random, n, m),
                  gaussian(random, r, n),
                  mul(trial % 3 == 0 ? 0 : Math.pow(10, random.nextInt(7)), gaussian(random, r, m)))
              .withE(e)
              .withSampleTime(discrete ? 0.5 : 0);
      NormResult norm = Norm.of(plant).hInfinity();
      tests += norm.levelTests();
      assertThat(gain(plant, Math.min(norm.frequency(), 1e13)))
          .isCloseTo(norm.value(), withinPercentage(1e-5));
      assertThat(norm.upperBound()).isBetween(norm.value(), norm.value() * (1 + 1e-7));
      DoubleStream sweep =
          DoubleStream.concat(
              random.doubles(25, -3, 3).map(x -> Math.pow(10, x)),
              eig(a).stream().mapToDouble(pole -> discrete ? 2 * pole.arg() : pole.imag()));
      assertThat(sweep.map(w -> gain(plant, w)).max().orElseThrow())
          .as("trial %d", trial)
          .isLessThan(norm.value() * (1 + 1e-7));
      if (trial % 7 == 0) {
        assertThat(
                Norm.of(plant)
                    .method(trial % 14 == 0 ? Norm.Method.TWO_STEP : Norm.Method.BISECTION)
                    .hInfinity()
                    .value())
            .as("trial %d", trial)
            .isCloseTo(norm.value(), withinPercentage(1e-7));
      }
    }
    assertThat(tests).isLessThan(2100);
  }

  @ParameterizedTest
  @EnumSource(Norm.Method.class)
  void findsPeaksThatAreHardToFind(Norm.Method method) {
    ToDoubleFunction<StateSpace> norm = plant -> Norm.of(plant).method(method).hInfinity().value();
    assertThat(norm.applyAsDouble(system("-1 2 3; 0 -2 0; 0 0 -4", "1; 0; 0", "1 1 1", "0")))
        .isCloseTo(1, within(1e-10));
    assertThat(norm.applyAsDouble(system("-0.5", "1", "1", "0"))).isCloseTo(2, within(1e-10));
    assertThat(
            norm.applyAsDouble(
                system("-0.5 0 0; 0 -6 0; 0 0 -40", "1; 1; 1", "-0.45 0.09 -0.05", "1")))
        .isCloseTo(1.00232361476851, within(1e-10));
    assertThat(norm.applyAsDouble(system("0 1; -1 -2e-9", "0; 1", "1 0", "0")))
        .isCloseTo(5e8, withinPercentage(1e-8));
    // s(s² + 1)/(s + 1)⁴ is zero at all the frequencies that a first guess would try.
    assertThat(
            norm.applyAsDouble(
                system("0 1 0 0; 0 0 1 0; 0 0 0 1; -1 -4 -6 -4", "0; 0; 0; 1", "0 1 0 1", "0")))
        .isCloseTo(0.25, within(1e-10));
    assertThat(
            norm.applyAsDouble(
                system("0 1 0; 0 0 1; 0 0 0", "0; 0; 1", "-0.35 -0.8 0.45", "1.1")
                    .withSampleTime(0.01)))
        .isCloseTo(2.176358914038412, within(1e-9));
    assertThat(norm.applyAsDouble(system("-1", "1", "-2", "1"))).isCloseTo(1, within(1e-10));
    assertThat(norm.applyAsDouble(system("-1", "0", "1", "0"))).isZero();
    assertThat(Norm.of(system("-1", "1", "-1", "1")).method(method).hInfinity().frequency())
        .isInfinite();
  }

  @Test
  void anUnstablePlantHasOnlyAPeakGain() {
    Norm norm = Norm.of(system("1", "1", "-1", "0"));
    assertThat(norm.hInfinity().value()).isInfinite();
    assertThat(norm.h2()).isInfinite();
    assertThat(norm.lInfinity().value()).isCloseTo(1, within(1e-14));
    Norm resonant = Norm.of(system("0 -1; 1 0", "1; 0", "0 1", "0"));
    assertThat(resonant.lInfinity().value()).isInfinite();
    assertThat(resonant.between(2, 5).lInfinity().value()).isCloseTo(1 / 3.0, within(1e-12));
    assertThat(Norm.of(system("0 0; 0 -2", "0; 1", "1 1", "0")).lInfinity().value())
        .isCloseTo(0.5, within(1e-12));
  }

  @Test
  void matchesWhatMatlabPrints() {
    // The examples of norm and hinfnorm in the MathWorks documentation, and hsvd in
    // python-control's tests.
    Norm norm =
        Norm.of(
            system("2.417 -2.003 0.5488; 1 0 0; 0 1 0", "1; 0; 0", "-0.424 0.872 -0.4552", "1")
                .withSampleTime(0.1));
    assertThat(norm.h2()).isCloseTo(1.2438, within(5e-5));
    assertThat(norm.hInfinity().value()).isCloseTo(2.5721, within(5e-5));
    assertThat(norm.hInfinity().frequency()).isCloseTo(3.0178, within(0.01));
    assertThat(
            Norm.of(
                    system(
                        "-1 -10 0 0; 1 0 0 0; 0 0 -5 0; 0 0 0 -6",
                        "0 1; 0 0; 1 0; 0 1",
                        "3 0 0 0; 0 0 -4 2",
                        "0 0; 1 0"))
                .hInfinity()
                .value())
        .isCloseTo(3.015, within(5e-5));
    assertThat(Gramians.of(system("1 -2; 3 -4", "5; 7", "6 8", "9")).hankelSingularValues())
        .containsExactly(new double[] {24.42686, 0.5731395}, within(5e-6));
  }

  @Test
  void gramiansBoundTheNorm() {
    Gramians datta = Gramians.of(system("-1 2 3; 0 -2 0; 0 0 -4", "1; 0; 0", "1 1 1", "0"));
    assertThat(new double[] {datta.lowerBound(), datta.upperBound()})
        .containsExactly(new double[] {0.5, 1}, within(1e-12));
    Random random = new Random(2);
    for (int trial = 0; trial < 40; trial++) {
      StateSpace plant =
          StateSpace.of(
                  stable(random, 5, trial % 2 == 1), gaussian(random, 5, 3), gaussian(random, 2, 5))
              .withSampleTime(trial % 2);
      Gramians gramians = Gramians.of(plant);
      assertThat(Norm.of(plant).hInfinity().value())
          .isBetween(gramians.lowerBound(), gramians.upperBound());
      assertThat(Math.pow(Norm.of(plant).h2(), 2))
          .isCloseTo(
              traceOf(mul(plant.c(), gramians.controllability(), plant.c().transpose())),
              withinPercentage(1e-9))
          .isCloseTo(
              traceOf(mul(plant.b().transpose(), gramians.observability(), plant.b())),
              withinPercentage(1e-9));
      assertThat(FrequencyResponse.of(plant).singularValues(0.7)[0])
          .isCloseTo(gain(plant, 0.7), withinPercentage(1e-10));
    }
  }

  @Test
  void aSlowModeBesideAFastOneIsNeitherLostNorCalledUnstable() {
    StateSpace integrating =
        StateSpace.of(mat("0 0; 0 -1e6"), mat("1e-6; 1e6"), mat("1 1"), mat("0"));
    assertThat(Norm.of(integrating).lInfinity().value()).isInfinite();
    StateSpace stiff =
        StateSpace.of(mat("-1e-6 0; 0 -1e8"), mat("1e-6; 1e8"), mat("1 1"), mat("0"));
    assertThat(Realization.minimal(stiff).states()).isEqualTo(2);
    assertThat(Norm.of(stiff).hInfinity().value()).isCloseTo(2, within(1e-9));
    assertThat(Norm.of(stiff).lInfinity().value()).isCloseTo(2, within(1e-9));
  }
}
