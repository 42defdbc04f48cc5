package dev.poleshift;

import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.sparse;
import static dev.poleshift.testing.Fixtures.square;

import dev.poleshift.analysis.Butterworth;
import dev.poleshift.analysis.Controllability;
import dev.poleshift.analysis.FrequencyResponse;
import dev.poleshift.analysis.Gramians;
import dev.poleshift.analysis.Margins;
import dev.poleshift.analysis.Mode;
import dev.poleshift.analysis.Norm;
import dev.poleshift.analysis.Observability;
import dev.poleshift.analysis.PoleBounds;
import dev.poleshift.analysis.PolePaths;
import dev.poleshift.analysis.Realization;
import dev.poleshift.analysis.Sampling;
import dev.poleshift.analysis.StabilityRadius;
import dev.poleshift.analysis.TimeResponse;
import dev.poleshift.analysis.Zeros;
import dev.poleshift.equations.Lyapunov;
import dev.poleshift.equations.Riccati;
import dev.poleshift.equations.Sylvester;
import dev.poleshift.hinf.HInfinity;
import dev.poleshift.lqr.InverseLqr;
import dev.poleshift.lqr.Kalman;
import dev.poleshift.lqr.Lqr;
import dev.poleshift.lqr.ReusableLqr;
import dev.poleshift.place.Eigenstructure;
import dev.poleshift.place.Placement;
import dev.poleshift.place.Stabilization;
import dev.poleshift.shift.LowRankShift;
import dev.poleshift.shift.PoleShift;
import dev.poleshift.shift.Region;
import dev.poleshift.shift.ReusableShift;
import dev.poleshift.shift.SecondOrderFamily;
import dev.poleshift.shift.SingleInputFamily;
import dev.poleshift.shift.StepwiseShift;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/** Every solver, as a function from a plant and weights to one matrix that sums up its answer. */
enum EntryPoints {
  SHIFT_PLACE(c -> PoleShift.of(c.plant).r(c.r).place(c.targets).k()),
  SHIFT_REGION(
      c -> PoleShift.of(c.plant).r(c.r).moveInto(Region.stable().withDecay(2 * c.rate)).k()),
  SHIFT_ESTIMATOR(c -> PoleShift.ofEstimator(c.plant.dual()).r(c.r).place(c.targets).k()),
  STEPWISE(
      c -> {
        StepwiseShift design = PoleShift.of(c.plant).r(c.r).stepwise();
        design.poles().stream()
            .limit(1)
            .forEach(
                pole ->
                    design.move(
                        List.of(pole),
                        design.region(pole).nearest(List.of(pole.subtract(c.rate)))));
        return design.result().k();
      }),
  REUSABLE_SHIFT(
      c ->
          c.gain(
              k ->
                  ReusableShift.continuous(c.n(), c.m())
                      .solve(
                          c.plant.a().toColumnMajor(),
                          c.plant.b().toColumnMajor(),
                          c.r.toColumnMajor(),
                          c.targets.stream().mapToDouble(Complex::real).toArray(),
                          new double[c.targets.size()],
                          k))),
  LOW_RANK(
      c ->
          LowRankShift.of(sparse(c.plant.a()), c.plant.b())
              .r(c.r)
              .moveInto(Region.stable().withDecay(2 * c.rate))
              .k()),
  SECOND_ORDER(c -> SecondOrderFamily.of(c.plant, c.r, c.targets).diagonalMembers().get(0).k()),
  SINGLE_INPUT(c -> SingleInputFamily.of(c.plant, 1, c.targets).rankOne().k()),
  LQR(c -> Lqr.of(c.plant, c.q).r(c.r).solve().k()),
  LQR_OUTPUTS(c -> Lqr.ofOutputs(c.plant, c.r).r(c.r).solve().k()),
  LQR_SAMPLED(c -> Lqr.of(c.plant, c.q).r(c.r).sampled(0.1 / c.rate).solve().k()),
  REUSABLE_LQR(
      c ->
          c.gain(
              k ->
                  ReusableLqr.continuous(c.n(), c.m())
                      .solve(
                          c.plant.a().toColumnMajor(),
                          c.plant.b().toColumnMajor(),
                          c.q.toColumnMajor(),
                          c.r.toColumnMajor(),
                          k))),
  KALMAN(c -> Kalman.of(c.plant.dual(), c.q).r(c.r).solve().l()),
  INVERSE_LQR(c -> Lqr.of(c.plant, InverseLqr.of(c.plant, lqrGain(c)).solve().q()).solve().k()),
  RICCATI(c -> Riccati.of(c.plant, c.q).r(c.r).estimateError(true).solve().k()),
  RICCATI_QZ(c -> Riccati.of(c.plant, c.q).r(c.r).method(Riccati.Method.QZ).solve().k()),
  LYAPUNOV(c -> mul(c.rate, Lyapunov.continuous(c.plant.a(), c.q).matrix())),
  LYAPUNOV_FACTOR(
      c -> mul(1 / c.rate, square(Lyapunov.continuousFactor(c.plant.a(), c.plant.b()).matrix()))),
  SYLVESTER(c -> mul(c.rate, Sylvester.continuous(c.plant.a(), c.plant.a(), c.q).matrix())),
  PLACE(c -> Placement.of(c.plant).place(c.targets).k()),
  PLACE_ROBUST(c -> Placement.of(c.plant).method(Placement.Method.ROBUST).place(c.targets).k()),
  PLACE_SCHUR(c -> Placement.of(c.plant).method(Placement.Method.SCHUR).place(c.targets).k()),
  EIGENSTRUCTURE(c -> Eigenstructure.of(c.plant).poles(c.targets).byStateFeedback().k()),
  OUTPUT_FEEDBACK(
      c ->
          Eigenstructure.of(c.plant)
              .poles(c.targets.stream().limit(1).toList())
              .byOutputFeedback()
              .k()),
  STABILIZATION(c -> Stabilization.of(c.plant).solve().k()),
  STRUCTURE(
      c ->
          Matrix.row(
              Controllability.of(c.plant).order(),
              Observability.of(c.plant).order(),
              Realization.minimal(c.plant).states())),
  MODES_AND_ZEROS(
      c ->
          Matrix.row(
              Stream.concat(
                      Mode.allOf(c.plant).stream().map(Mode::pole),
                      Zeros.transmission(c.plant).stream())
                  .mapToDouble(z -> z.abs() / c.rate)
                  .toArray())),
  FREQUENCY_RESPONSE(c -> FrequencyResponse.of(c.plant).at(c.rate).real()),
  TIME_RESPONSE(c -> TimeResponse.of(c.plant, 1 / c.rate, 3).step(0)),
  SAMPLING(c -> Sampling.zeroOrderHold(c.plant, 1 / c.rate).b()),
  GRAMIANS(c -> Matrix.row(Gramians.of(c.plant).hankelSingularValues())),
  NORMS(
      c ->
          Matrix.row(
              Norm.of(c.plant).hInfinity().value(),
              Norm.of(c.plant).lInfinity().value(),
              Norm.of(c.plant).h2() / Math.sqrt(c.rate))),
  RADIUS(
      c ->
          Matrix.row(
              1 / StabilityRadius.of(c.plant).solve().value(),
              c.rate / StabilityRadius.unstructured(c.plant).solve().value())),
  MARGINS(
      c -> {
        Margins margins = Margins.of(c.plant, lqrGain(c));
        return Matrix.row(
            margins.returnDifference(),
            1 / margins.channel(0).phase(),
            margins.channel(0).downwardGain());
      }),
  BOUNDS(c -> Matrix.row(c.rate / PoleBounds.of(c.plant, c.q, c.r, 0).outerRadius())),
  PATHS(
      c ->
          Matrix.row(
              PolePaths.asInputWeightScales(c.plant, c.q, c.r, 2).get(0).stream()
                  .mapToDouble(z -> z.abs() / c.rate)
                  .toArray())),
  BUTTERWORTH(c -> Matrix.row(Butterworth.of(c.plant, c.q, 1).radius(0) / c.rate)),
  H_INFINITY(
      c ->
          Matrix.row(
              Math.rint(1e3 * HInfinity.outputFeedback(weighted(c.plant), 1, 1).solve().gamma())));

  /** A plant whose poles have about the size {@code rate}. */
  record Case(StateSpace plant, Matrix q, Matrix r, List<Complex> targets, double rate) {
    int n() {
      return plant.states();
    }

    int m() {
      return plant.inputs();
    }

    Matrix gain(Consumer<double[]> solver) {
      double[] k = new double[n() * m()];
      solver.accept(k);
      return Matrix.wrap(m(), n(), k);
    }
  }

  @SuppressWarnings("ImmutableEnumChecker") // The lambdas hold no state.
  private final Function<Case, Matrix> solver;

  EntryPoints(Function<Case, Matrix> solver) {
    this.solver = solver;
  }

  Matrix solve(Case problem) {
    return solver.apply(problem);
  }

  private static Matrix lqrGain(Case c) {
    return Lqr.of(c.plant, c.q).r(c.r).solve().k();
  }

  /**
   * Adds a disturbance at the input and a noise at the output, and weights the output and the
   * input.
   */
  private static StateSpace weighted(StateSpace plant) {
    if (plant.inputs() != 1 || plant.outputs() != 1) {
      return plant;
    }
    return StateSpace.of(
        plant.a(),
        mul(plant.b(), mat("1 0 1")),
        mul(mat("1; 0; 1"), plant.c()),
        mat("0 0 0; 0 0 1; 0 1 0"));
  }
}
