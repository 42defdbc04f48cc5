package dev.poleshift.disguise;

import static dev.poleshift.disguise.Direct.above;
import static dev.poleshift.disguise.Direct.build;
import static dev.poleshift.disguise.Direct.gain;
import static dev.poleshift.disguise.Direct.gridPeak;
import static dev.poleshift.disguise.Direct.held;
import static dev.poleshift.disguise.Direct.lyapunov;
import static dev.poleshift.disguise.Direct.realForm;
import static dev.poleshift.disguise.Direct.response;
import static dev.poleshift.disguise.Judge.ANALYSIS;
import static dev.poleshift.disguise.Judge.near;
import static dev.poleshift.disguise.Judge.require;
import static dev.poleshift.disguise.Judge.same;
import static dev.poleshift.testing.Fixtures.eig;
import static dev.poleshift.testing.Fixtures.inv;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.square;
import static dev.poleshift.testing.Fixtures.sum;
import static dev.poleshift.testing.Fixtures.traceOf;

import dev.poleshift.ComplexMatrix;
import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.Poles;
import dev.poleshift.StateSpace;
import dev.poleshift.analysis.FrequencyResponse;
import dev.poleshift.analysis.Gramians;
import dev.poleshift.analysis.Norm;
import dev.poleshift.analysis.NormResult;
import dev.poleshift.analysis.RadiusResult;
import dev.poleshift.analysis.Sampling;
import dev.poleshift.analysis.StabilityRadius;
import dev.poleshift.analysis.TimeResponse;
import java.util.Arrays;
import java.util.stream.Stream;

/** Questions about responses, sampling, Gramians, norms and stability radii. */
final class ResponseQuestions extends Questions {
  ResponseQuestions(Trial trial) {
    super(trial);
  }

  @Override
  void ask() {
    for (double frequency : new double[] {0.07, 1.3}) {
      trial.ask(
          "FrequencyResponse",
          () -> {
            ComplexMatrix g = FrequencyResponse.of(plant).at(frequency * disguise.rate);
            near(realForm(g.real(), g.imag()), response(plain.system, frequency), ANALYSIS);
          });
    }
    trial.ask("TimeResponse", this::timeResponse);
    if (!plain.discrete) {
      trial.ask("Sampling", this::sampling);
    }
    if (plain.open.roots().stream()
        .allMatch(pole -> Math.abs(plain.continuous(pole).real()) > PlainPlant.MARGIN)) {
      trial.ask("Norm.lInfinity", () -> peak(Norm.of(plant).lInfinity()));
    }
    if (plain.isStable(plain.open)) {
      askOfStablePlant();
    } else if (plain.isUnstable(plain.minimal)
        || (keepsStructure() && !plain.minimal.decays(0, plain.discrete))) {
      trial.askInVain("Gramians, unstable", () -> Gramians.of(plant), Reason.UNSTABLE);
      trial.ask(
          "Norm, unstable",
          () -> same(Norm.of(plant).hInfinity().value(), Double.POSITIVE_INFINITY));
      trial.ask(
          "StabilityRadius, unstable", () -> same(StabilityRadius.of(plant).solve().value(), 0.0));
    }
  }

  private void askOfStablePlant() {
    Matrix p = lyapunov(plain.a, square(plain.b), plain.discrete);
    trial.ask("Gramians", () -> gramians(p));
    for (Norm.Method method : Norm.Method.values()) {
      trial.ask("Norm.hInfinity " + method, () -> peak(Norm.of(plant).method(method).hInfinity()));
    }
    double energy = traceOf(sum(mul(plain.c, p, plain.c.transpose()), 1, square(plain.system.d())));
    double h2 =
        plain.hasFeedthrough() && !plain.discrete
            ? Double.POSITIVE_INFINITY
            : Math.sqrt(energy * disguise.speed);
    trial.ask(
        "Norm.h2",
        () ->
            near(
                Norm.of(plant).h2() / Math.sqrt(disguise.speed),
                h2 / Math.sqrt(disguise.speed),
                ANALYSIS));
    trial.ask(
        "StabilityRadius", () -> radius(StabilityRadius.of(plant).solve(), plain.system, ANALYSIS));

    // This radius depends on the units. They also magnify the rounding errors of the reference.
    StateSpace resolvent =
        StateSpace.of(plain.a, mul(1 / disguise.speed, inv(disguise.left)), disguise.inverseUnits)
            .withSampleTime(plain.system.sampleTime());
    trial.ask(
        "StabilityRadius.unstructured",
        () -> radius(StabilityRadius.unstructured(plant).solve(), resolvent, 1e-3));
  }

  private void timeResponse() {
    double step = plain.discrete ? 1 : 0.25;
    StateSpace sampled = plain.discrete ? plain.system : held(plain.system, step);
    TimeResponse found = TimeResponse.of(plant, 4 * step / disguise.rate, 4);
    Matrix start = build(plain.n, 1, (i, j) -> i + 1);
    Matrix input = build(plain.m, 1, (i, j) -> i == 0 ? 1 : 0);
    near(found.step(0), simulated(sampled, mul(0, start), input), ANALYSIS);
    near(
        found.initial(mul(disguise.inverseUnits, start)),
        simulated(sampled, start, mul(0, input)),
        ANALYSIS);
  }

  private static Matrix simulated(StateSpace sampled, Matrix start, Matrix input) {
    return above(
        Stream.iterate(start, x -> sum(mul(sampled.a(), x), 1, mul(sampled.b(), input)))
            .limit(5)
            .map(x -> sum(mul(sampled.c(), x), 1, mul(sampled.d(), input)).transpose())
            .toArray(Matrix[]::new));
  }

  private void sampling() {
    StateSpace want = held(plain.system, 0.5);
    StateSpace found = Sampling.zeroOrderHold(plant, 0.5 / disguise.rate);
    Matrix exponential = Sampling.exponential(mul(0.5 / disguise.rate, disguise.withoutE.a()));
    near(mul(disguise.units, found.a(), disguise.inverseUnits), want.a(), ANALYSIS);
    near(mul(disguise.units, found.b()), want.b(), ANALYSIS);
    near(mul(disguise.units, exponential, disguise.inverseUnits), want.a(), ANALYSIS);
  }

  private void gramians(Matrix p) {
    Matrix w = lyapunov(plain.a.transpose(), square(plain.c.transpose()), plain.discrete);
    Gramians found = Gramians.of(plant);
    near(mul(1 / disguise.speed, disguise.weight(found.controllability())), p, ANALYSIS);
    near(mul(disguise.speed, disguise.plainWeight(found.observability())), w, ANALYSIS);
    double[] hankel = found.hankelSingularValues();
    near(
        Matrix.row(Arrays.stream(hankel).map(x -> x * x).toArray()),
        Matrix.row(Poles.real(eig(mul(p, w)))),
        ANALYSIS);
    near(
        Matrix.row(hankel), Matrix.row(Gramians.of(plain.system).hankelSingularValues()), ANALYSIS);
  }

  private void peak(NormResult found) {
    attained(found.value(), found.frequency(), plain.system, ANALYSIS);
    near(found.upperBound(), Norm.of(plain.system).lInfinity().value(), ANALYSIS);
  }

  private void radius(RadiusResult found, StateSpace reference, double relative) {
    attained(1 / found.value(), found.frequency(), reference, relative);
  }

  private void attained(double peak, double frequency, StateSpace reference, double relative) {
    double there = gain(reference, frequency / disguise.rate);
    double grid = gridPeak(reference);
    require(
        Math.abs(peak - there) <= relative * there,
        "the peak is given as %s, but the gain there is %s",
        peak,
        there);
    require(
        grid <= peak * (1 + relative),
        "the peak is given as %s, but the gain rises to %s",
        peak,
        grid);
  }
}
