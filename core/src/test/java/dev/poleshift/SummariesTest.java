package dev.poleshift;

import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.plant;
import static dev.poleshift.testing.Fixtures.sparse;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.poleshift.analysis.Butterworth;
import dev.poleshift.analysis.Controllability;
import dev.poleshift.analysis.FrequencyResponse;
import dev.poleshift.analysis.Gramians;
import dev.poleshift.analysis.Margins;
import dev.poleshift.analysis.Norm;
import dev.poleshift.analysis.Observability;
import dev.poleshift.analysis.PoleBounds;
import dev.poleshift.analysis.StabilityRadius;
import dev.poleshift.analysis.TimeResponse;
import dev.poleshift.equations.Lyapunov;
import dev.poleshift.equations.Riccati;
import dev.poleshift.hinf.HInfinity;
import dev.poleshift.lqr.InverseLqr;
import dev.poleshift.lqr.Kalman;
import dev.poleshift.lqr.Lqr;
import dev.poleshift.place.Eigenstructure;
import dev.poleshift.place.Placement;
import dev.poleshift.place.Stabilization;
import dev.poleshift.shift.LowRankShift;
import dev.poleshift.shift.PoleShift;
import dev.poleshift.shift.Region;
import dev.poleshift.shift.SecondOrderFamily;
import dev.poleshift.shift.SingleInputFamily;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.Test;

class SummariesTest {
  /** With Q = 3 its regulator has S = K = 1, and the closed-loop pole is −2. */
  private static final StateSpace LAG = plant("-1", "1");

  private static final StateSpace DOUBLE_INTEGRATOR = plant("0 1; 0 0", "0; 1");
  private static final List<Complex> TARGETS = Poles.ofReal(-1, -2);

  private static void assertShows(Object result, String... parts) {
    assertThat(result.toString()).contains(parts).matches("\\p{ASCII}{1,600}");
  }

  @Test
  void everyExportedResultOverridesToString() {
    List<JavaClass> results =
        new ClassFileImporter()
            .importPackages("dev.poleshift").stream()
                .filter(type -> type.getSimpleName().endsWith("Result"))
                .filter(type -> !type.getPackageName().contains(".internal"))
                .toList();
    assertThat(results)
        .hasSizeGreaterThanOrEqualTo(13)
        .allMatch(type -> type.tryGetMethod("toString").isPresent());
  }

  @Test
  void equationsAndRegulators() {
    assertShows(Lyapunov.continuous(mat("-1 0; 0 -2"), mat("2 3; 3 8")), "[1 1; 1 2]", "residual");
    assertShows(Riccati.of(LAG, mat("3")).estimateError(true).solve(), "S: [1]", "forward error");
    assertThat(Riccati.of(LAG, mat("3")).solve().toString()).doesNotContain("forward error");
    assertShows(Lqr.of(LAG, mat("3")).solve(), "LQ regulator (1 state, 1 input)\n  K: [1]\n");
    assertShows(Lqr.of(LAG, mat("-0.75")).solve(), "K: [-0.5]", "warning: Q is not");
    assertShows(Kalman.of(LAG, mat("3")).solve(), "1 output", "L: [1]", "residual");
    assertShows(InverseLqr.of(LAG, mat("1")).solve(), "Q: [3]", "gain error");
    StateSpace weighted = StateSpace.of(mat("-1"), mat("1 1"), mat("1; 0"), mat("0 0; 0 1"));
    assertShows(HInfinity.stateFeedback(weighted, 1).gamma(1).solve(), "K: [0.5]", "gamma: 0.745");
  }

  @Test
  void shiftsAndFamilies() {
    assertShows(
        PoleShift.of(DOUBLE_INTEGRATOR).place(TARGETS), "K: [2 3]", "poles: -1, -2", "pole error");
    assertShows(PoleShift.of(LAG).acceptNearest(true).place(Poles.ofReal(-0.5)), "nearest");
    assertShows(
        LowRankShift.of(sparse(LAG.a()), LAG.b()).moveInto(Region.stable().withDecay(2)),
        "moved poles: -2",
        "searched",
        "subspace residual");
    assertShows(PoleShift.of(LAG).stepwise().region(LAG.poles().get(0)), "from: -1", "omega: 1");
    assertShows(SecondOrderFamily.of(DOUBLE_INTEGRATOR, mat("1"), TARGETS), "-1, -2", "q12");
    SingleInputFamily family = SingleInputFamily.of(DOUBLE_INTEGRATOR, 1, TARGETS);
    assertShows(family, "targets: -1, -2", "r(s): -5, 0, 4");
    assertShows(family.rankOne(), "Q: [4 ", "K: [2 3]");
  }

  @Test
  void placements() {
    assertShows(Placement.of(DOUBLE_INTEGRATOR).place(TARGETS), "K: [2 3]", "poles: -1, -2");
    assertShows(Placement.of(LAG).place(Poles.ofReal(1)), "warning");
    assertShows(Eigenstructure.of(DOUBLE_INTEGRATOR).poles(TARGETS).byStateFeedback(), "K: [2 3]");
    assertShows(Stabilization.of(plant("1", "1")).beta(2).solve(), "poles: -2", "beta: 2");
  }

  @Test
  void analyses() {
    assertShows(Norm.of(LAG).hInfinity(), "value: 1 at 0 rad/s");
    assertShows(Norm.of(plant("1", "1")).hInfinity(), "value: Infinity\n");
    assertShows(StabilityRadius.of(LAG).solve(), "value: 1 at 0 rad/s", "lower bound");
    Margins margins = Margins.of(plant("1", "1"), mat("2"));
    assertShows(margins, "1 state, 1 input");
    assertShows(
        margins.channel(0), "gain margin: Infinity\n", "0.5", "60 degrees at 1.73205 rad/s");
    assertShows(Controllability.of(plant("-1 0; 0 -2", "1; 0")), "controllable: no", "part: 1");
    assertShows(Observability.of(LAG), "observable: yes", "poles: -1");
    assertShows(Gramians.of(LAG), "values: 0.5", "between 0.5 and 1");
    assertShows(PoleBounds.of(LAG, mat("3"), mat("1"), 0), "Re s: -2 to -2", "exact poles: -2");
    assertShows(Butterworth.of(LAG, mat("3"), 1), "order 1", "epsilon = 0: 2");
    assertShows(FrequencyResponse.of(LAG.withSampleTime(0.1)), "Ts = 0.1 s", "poles: -1");
    assertShows(TimeResponse.of(LAG, 2, 4), "0 to 2 s in steps of 0.5 s");
  }

  @Test
  void largeAndEmptyResultsStayShort() {
    Matrix a = Matrix.diagonal(IntStream.range(0, 40).mapToDouble(i -> -1.0 - i).toArray());
    StateSpace large = StateSpace.of(a, Matrix.identity(40));
    assertShows(Lqr.of(large, Matrix.identity(40)).solve(), "K: 40x40 matrix");
    assertShows(Gramians.of(large), "and 32 more");
    assertShows(Controllability.of(large), "and 32 more");
    StateSpace empty = StateSpace.of(Matrix.zeros(0, 0), Matrix.zeros(0, 1));
    assertShows(Gramians.of(empty), "values: none");
    assertShows(Controllability.of(empty), "poles: none");
  }
}
