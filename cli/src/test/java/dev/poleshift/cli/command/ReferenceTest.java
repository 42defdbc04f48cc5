package dev.poleshift.cli.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poleshift.ComplexMatrix;
import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.analysis.FrequencyResponse;
import dev.poleshift.analysis.Gramians;
import dev.poleshift.analysis.Margins;
import dev.poleshift.analysis.Mode;
import dev.poleshift.analysis.Norm;
import dev.poleshift.analysis.Realization;
import dev.poleshift.analysis.Sampling;
import dev.poleshift.analysis.TimeResponse;
import dev.poleshift.analysis.Zeros;
import dev.poleshift.cli.files.data.DenseArray;
import dev.poleshift.equations.Lyapunov;
import dev.poleshift.equations.Riccati;
import dev.poleshift.equations.RiccatiResult;
import dev.poleshift.equations.Sylvester;
import dev.poleshift.hinf.HInfinity;
import dev.poleshift.lqr.Kalman;
import dev.poleshift.lqr.KalmanResult;
import dev.poleshift.lqr.Lqr;
import dev.poleshift.lqr.LqrResult;
import dev.poleshift.place.Placement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/**
 * The library against what src-test-data/regenerate.m recorded, or against the folder that
 * -Dpoleshift.references names.
 */
class ReferenceTest {
  private static final Path DATA = Path.of("..", "src-test-data");
  private static final Path REFERENCES =
      Path.of("..").resolve(System.getProperty("poleshift.references", "src-test-data/references"));
  private final Map<String, DenseArray> ours = new LinkedHashMap<>();
  private Map<String, DenseArray> given;

  private Matrix in(String name) {
    return Matrix.wrap(given.get(name).rows, given.get(name).cols, given.get(name).re);
  }

  private void out(String name, Matrix value) {
    ours.put(name, DenseArray.of(value));
  }

  private void out(String name, double... values) {
    ours.put(name, DenseArray.column(values));
  }

  private StateSpace read(String name) {
    given = CompareCommand.variables(DATA.resolve("problems/" + name + ".m"));
    return StateSpace.of(in("A"), in("B"), in("C"), in("D"));
  }

  private void assertAgrees(String name, double rtol) throws IOException {
    Path file = REFERENCES.resolve(name + ".m");
    assertThat(Files.readAllLines(file).get(0)).matches("% Made by (Octave|MATLAB) \\d.*");
    Map<String, DenseArray> theirs = CompareCommand.variables(file);
    assertThat(ours).containsOnlyKeys(theirs.keySet());
    assertThat(theirs)
        .allSatisfy(
            (key, value) ->
                assertThat(Comparison.of(key, ours.get(key), value, rtol, 0).error())
                    .as(key)
                    .isLessThanOrEqualTo(rtol));
  }

  private static Matrix square(Matrix factor) {
    return StateSpace.of(Matrix.zeros(5, 5), factor).closedBy(negated(factor.transpose())).a();
  }

  private static Matrix negated(Matrix m) {
    return Matrix.wrap(m.rows(), m.cols(), Arrays.stream(m.toColumnMajor()).map(x -> -x).toArray());
  }

  @Test
  void designs() throws IOException {
    StateSpace plant = read("crane");
    StateSpace sampled = Sampling.zeroOrderHold(plant, in("h").get(0, 0));
    out("c2d.A", sampled.a());
    out("c2d.B", sampled.b());
    for (StateSpace each : List.of(plant, sampled)) {
      String lqr = each.isDiscrete() ? "dlqr" : "lqr";
      LqrResult regulator = Lqr.of(each, in("Q")).r(in("R")).n(in("N")).solve();
      out(lqr + ".K", regulator.k());
      out(lqr + ".S", regulator.s());
      ours.put(lqr + ".P", DenseArray.column(regulator.poles()));
      RiccatiResult solution =
          Riccati.of(each.withE(in("E")), in("Q")).r(in("R")).n(in("N")).solve();
      out(each.isDiscrete() ? "dare.K" : "care.K", solution.k());
      out(each.isDiscrete() ? "dare.S" : "care.S", solution.s());
      KalmanResult filter = Kalman.of(each, in("Q")).r(in("R")).solve();
      out(each.isDiscrete() ? "dlqe.M" : "lqe.L", filter.updateGain().orElse(filter.l()));
      out(each.isDiscrete() ? "dlqe.S" : "lqe.S", filter.covariance());
    }
    StateSpace single =
        StateSpace.of(plant.a(), Matrix.column(Arrays.copyOf(given.get("B").re, 5)));
    Matrix k = Placement.of(single).place(given.get("p").toList()).k();
    out("place.K", k);
    out(
        "acker.K",
        Placement.of(single).method(Placement.Method.ACKERMANN).place(given.get("p").toList()).k());
    out("margin.phase", Margins.of(single, k).channel(0).phase());
    out("expm.X", Sampling.exponential(plant.a()));
    out("lqry.K", Lqr.ofOutputs(plant, Matrix.identity(2)).r(in("R")).solve().k());
    out(
        "lqrd.K",
        Lqr.of(plant, in("Q")).r(in("R")).n(in("N")).sampled(sampled.sampleTime()).solve().k());
    assertAgrees("crane", 1e-8);
  }

  @Test
  void analyses() throws IOException {
    StateSpace plant = read("mixer");
    StateSpace sampled = Sampling.zeroOrderHold(plant, in("h").get(0, 0));
    out("lyap.X", Lyapunov.continuous(plant.a(), in("W")).matrix());
    out("dlyap.X", Lyapunov.discrete(sampled.a(), in("W")).matrix());
    out("sylvester.X", Sylvester.continuous(plant.a(), in("F"), plant.b()).matrix());
    out("lyapchol.X", square(Lyapunov.continuousFactor(plant.a(), plant.b()).matrix()));
    out("dlyapchol.X", square(Lyapunov.discreteFactor(sampled.a(), sampled.b()).matrix()));
    out("gram.P", Gramians.of(plant).controllability());
    out("gram.W", Gramians.of(plant).observability());
    out("hsvd.values", Gramians.of(plant).hankelSingularValues());
    out("norm.hinf", Norm.of(plant).hInfinity().value());
    out("norm.sampled", Norm.of(sampled).hInfinity().value());
    out("norm.h2", Norm.of(sampled).h2());
    ours.put("zero.zeros", DenseArray.column(Zeros.invariant(plant)));
    out(
        "damp.frequency",
        Mode.allOf(plant).stream().mapToDouble(Mode::frequency).sorted().toArray());
    out("damp.damping", Mode.allOf(plant).stream().mapToDouble(Mode::damping).sorted().toArray());
    ComplexMatrix g = FrequencyResponse.of(plant).at(2.5);
    ours.put(
        "freqresp.G", new DenseArray(2, 2, g.real().toColumnMajor(), g.imag().toColumnMajor()));
    out("sigma.values", FrequencyResponse.of(plant).singularValues(2.5));
    out("step.y", TimeResponse.of(plant, 2, 8).step(0));
    out("initial.y", TimeResponse.of(plant, 2, 8).initial(in("x0")));
    out("minreal.order", Realization.minimal(doubled(plant)).states());
    assertAgrees("mixer", 1e-8);
  }

  /** Returns two copies of a plant in parallel. */
  private static StateSpace doubled(StateSpace plant) {
    double[][] a = new double[10][10];
    double[][] b = new double[10][];
    double[][] c = new double[10][];
    for (int i = 0; i < 10; i++) {
      System.arraycopy(plant.a().toRows()[i % 5], 0, a[i], i / 5 * 5, 5);
      b[i] = plant.b().toRows()[i % 5];
      c[i] = plant.c().transpose().toRows()[i % 5];
    }
    return StateSpace.of(Matrix.of(a), Matrix.of(b), Matrix.of(c).transpose());
  }

  @Test
  void synthesis() throws IOException {
    org.junit.jupiter.api.Assumptions.assumeTrue(
        System.getProperty("poleshift.references") == null
            || Files.exists(REFERENCES.resolve("servo.m")),
        "that MATLAB has no hinfsyn");
    out("hinfsyn.gamma", HInfinity.outputFeedback(read("servo"), 1, 1).solve().gamma());
    // The other programs stop their search within 1% of the least level.
    assertAgrees("servo", 1e-2);
  }
}
