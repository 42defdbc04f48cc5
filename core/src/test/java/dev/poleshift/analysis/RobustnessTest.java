package dev.poleshift.analysis;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Checks.assertPoles;
import static dev.poleshift.testing.Checks.assertRefused;
import static dev.poleshift.testing.Fixtures.eig;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.inv;
import static dev.poleshift.testing.Fixtures.loopPoles;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.orthogonal;
import static dev.poleshift.testing.Fixtures.pendulum;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.poles;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.stable;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.transformed;
import static dev.poleshift.testing.Fixtures.z;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poleshift.ComplexMatrix;
import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.equations.Riccati;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.lapack.Slice;
import dev.poleshift.lqr.Lqr;
import dev.poleshift.place.Stabilization;
import java.util.List;
import java.util.Random;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;

class RobustnessTest {
  private static final StateSpace DATTA =
      StateSpace.of(mat("0 1; -1 -1"), mat("0; -1"), mat("1 0"));

  private static Slice real(ComplexMatrix m) {
    return Dense.realForm(Dense.copyOf(m.real()), Dense.copyOf(m.imag()));
  }

  @Test
  void dattasStabilityRadius() {
    assertThat(StabilityRadius.of(DATTA).solve().value()).isCloseTo(Math.sqrt(0.75), within(1e-12));
    assertThat(StabilityRadius.of(DATTA).method(Norm.Method.BISECTION).solve().value())
        .isCloseTo(Math.sqrt(0.75), within(1e-10));
    assertClose(
        StabilityRadius.of(DATTA).riccati(0.5).real(),
        mat("-0.5449101394377734 -0.2928932188134527; -0.2928932188134527 -0.35640574709441764"),
        1e-13);
    assertRefused(
        () -> StabilityRadius.of(DATTA).riccati(0.8), Reason.BOUNDARY_MODE, "imaginary axis");
    assertPoles(
        Riccati.of(DATTA, mat("-0.5 0; 0 0")).hamiltonianEigenvalues(),
        poles(-0.3217971264527912, 0.7768869870150185),
        1e-12);
    assertThat(StabilityRadius.unstructured(plant("-3 5; -5 -3", "0; 0")).solve().value())
        .isCloseTo(3, within(1e-12));
    assertThat(StabilityRadius.of(plant("1", "1")).solve().value()).isZero();
  }

  @Test
  void theWorstPerturbationPutsAPoleOnTheBoundary() {
    Random random = new Random(1);
    for (int trial = 0; trial < 40; trial++) {
      boolean discrete = trial % 2 == 1;
      ComplexMatrix a =
          ComplexMatrix.of(
              sum(mul(0.1, gaussian(random, 3, 3)), discrete ? 0 : -1, Matrix.identity(3)),
              mul(0.1, gaussian(random, 3, 3)));
      ComplexMatrix b = ComplexMatrix.of(gaussian(random, 3, 2), gaussian(random, 3, 2));
      ComplexMatrix c = ComplexMatrix.of(gaussian(random, 2, 3), gaussian(random, 2, 3));
      StabilityRadius problem = StabilityRadius.of(a, b, c, trial % 2);
      RadiusResult radius = problem.solve();
      Slice delta = real(radius.perturbation().orElseThrow());
      assertThat(Svd.largest(delta)).isCloseTo(radius.value(), withinPercentage(1e-9));
      assertPoles(
          Spectrum.of(Dense.plus(real(a), Dense.times(real(b), delta, real(c)))).toList().stream()
              .map(pole -> pole.add(2))
              .toList(),
          List.of((discrete ? Complex.ofCis(radius.frequency()) : z(0, radius.frequency())).add(2)),
          1e-7);
      if (!discrete) {
        double rho = 0.9 * radius.value() * radius.value();
        Slice x = real(problem.riccati(rho));
        Slice xa = Dense.times(x, real(a));
        assertClose(
            Dense.toMatrix(Dense.plus(xa, Dense.transposed(xa))),
            Dense.toMatrix(
                Dense.plus(
                    Dense.gram(Dense.times(x, real(b))),
                    Dense.scaled(rho, Dense.gram(Dense.transposed(real(c)))))),
            1e-11);
      }
    }
  }

  @Test
  void dattasPendulumHasItsMargins() {
    Matrix k = Lqr.of(pendulum(), Matrix.identity(4)).solve().k();
    Margins margins = Margins.of(pendulum(), k);
    ChannelMargins channel = margins.channel(0);
    assertThat(
            new double[] {
              channel.downwardGain(),
              channel.phase(),
              channel.crossover(),
              margins.returnDifference()
            })
        .containsExactly(
            new double[] {0.49071094337836385, 60.09982119457884, 9.140414002608043, 1},
            within(1e-8));
    assertThat(channel.upwardGain()).isInfinite();
    assertPoles(
        List.of(
            FrequencyResponse.of(StateSpace.of(pendulum().a(), pendulum().b(), k)).at(1).get(0, 0)),
        List.of(z(-1.9700464119989012, 0.5345199128850662)),
        1e-10);
    assertRefused(() -> Margins.of(pendulum(), mul(0.4, k)), Reason.UNSTABLE, "A - BK");
  }

  @Test
  void aGainMarginIsWhereStabilityEnds() {
    Random random = new Random(2);
    for (int trial = 0; trial < 80; trial++) {
      boolean discrete = trial % 2 == 1;
      Matrix b = gaussian(random, 5, 2);
      Matrix k = gaussian(random, 2, 5);
      StateSpace plant =
          StateSpace.of(sum(stable(random, 5, discrete), 1, mul(b, k)), b)
              .withSampleTime(trial % 2);
      ChannelMargins channel = Margins.of(plant, k).channel(1);
      DoublePredicate stable =
          factor ->
              loopPoles(plant, mul(Matrix.diagonal(1, factor), k)).stream()
                  .allMatch(pole -> discrete ? pole.abs() < 1 : pole.real() < 0);
      assertThat(
              random
                  .doubles(30, channel.downwardGain(), Math.min(channel.upwardGain(), 100))
                  .allMatch(stable))
          .isTrue();
      assertThat(channel.downwardGain() > 0 && stable.test(channel.downwardGain() * (1 - 1e-6)))
          .isFalse();
      assertThat(
              Double.isFinite(channel.upwardGain())
                  && stable.test(channel.upwardGain() * (1 + 1e-6)))
          .isFalse();
      assertThat(channel.phase())
          .isGreaterThan(
              Math.toDegrees(
                      2 * Math.asin(Math.min(1, Margins.of(plant, k).returnDifference() / 2)))
                  - 1e-3);
    }
  }

  @Test
  void responsesMatchDattasFigures() {
    Function<Double, StateSpace> damped =
        zeta ->
            StateSpace.of(
                Matrix.of(new double[][] {{0, 1}, {-1, -2 * zeta}}), mat("0; 1"), mat("1 0"));
    assertThat(TimeResponse.of(damped.apply(3.0), 8, 16).step(0).get(16, 0))
        .isCloseTo(0.7388613481027866, within(1e-13));
    assertThat(TimeResponse.of(damped.apply(0.5), 2.418399152312296, 7).step(0).get(7, 0))
        .isCloseTo(1, within(1e-13));
    assertThat(Mode.allOf(damped.apply(0.5)))
        .allMatch(mode -> Math.abs(mode.damping() - 0.5) + Math.abs(mode.frequency() - 1) < 1e-14);
    assertThat(Mode.allOf(Sampling.zeroOrderHold(damped.apply(0.5), 0.1)).get(0).decay())
        .isCloseTo(0.5, within(1e-13));
    ToDoubleFunction<Matrix> peak =
        k ->
            Dense.copyOf(TimeResponse.of(pendulum().closedBy(k), 10, 20000).initial(mat("5 0 0 0")))
                .maxAbs();
    assertThat(
            peak.applyAsDouble(Stabilization.of(pendulum()).beta(5).solve().k())
                / peak.applyAsDouble(Lqr.of(pendulum(), Matrix.identity(4)).solve().k()))
        .isCloseTo(7.5517, within(1e-3));
    TimeResponse halving = TimeResponse.of(plant("0.5", "1").withSampleTime(0.1), 0.9, 3);
    assertThat(halving.times()).containsExactly(new double[] {0, 0.3, 0.6, 0.9}, within(1e-15));
    assertThat(halving.step(0).toColumnMajor()).containsExactly(0, 1.75, 1.96875, 1.99609375);
  }

  @Test
  void zerosAreWhereTheyWerePut() {
    Random random = new Random(3);
    StateSpace siso =
        transformed(
            StateSpace.of(
                mat("0 1 0 0; 0 0 1 0; 0 0 0 1; -1 -2 -3 -4"), mat("0; 0; 0; 1"), mat("5 2 1 0")),
            orthogonal(random, 4));
    assertPoles(Zeros.transmission(siso), poles(-1, 2), 1e-10);
    assertThat(Zeros.invariant(StateSpace.of(siso.a(), siso.b(), mul(mat("1; 3"), siso.c()))))
        .hasSize(2);
    assertThat(Zeros.invariant(StateSpace.of(siso.a(), siso.b(), gaussian(random, 2, 4))))
        .isEmpty();
    StateSpace square =
        StateSpace.of(
            gaussian(random, 6, 6),
            gaussian(random, 6, 2),
            gaussian(random, 2, 6),
            gaussian(random, 2, 2));
    assertPoles(
        Zeros.invariant(square),
        eig(sum(square.a(), -1, mul(square.b(), inv(square.d()), square.c()))),
        1e-9);
    StateSpace hidden = StateSpace.of(mat("-1 0; 0 -7"), mat("1; 0"), mat("1 1"));
    assertPoles(Zeros.invariant(hidden), reals(-7), 1e-13);
    assertThat(Zeros.transmission(hidden)).isEmpty();
  }
}
