package dev.poleshift.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.cli.files.data.DenseArray;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LqrCommandTest {
  @TempDir Path folder;

  @Test
  void lqrAndRiccatiHonourEveryVariable() {
    CommandRunner runner = new CommandRunner(folder);
    // With E = 2 the equation is 4S - (2S + 1)²/4 + 1.25 = 0.
    String problem =
        runner.problem("p.mat", "A", "1", "B", "1", "Q", "1.25", "R", "4", "N", "1", "E", "2");
    for (String command : List.of("lqr", "riccati")) {
      Map<String, DenseArray> result = runner.result(command, problem);
      assertThat(result).containsOnlyKeys("K", "S", "P", "residual");
      assertThat(result.get("S").re[0]).isCloseTo((3 + Math.sqrt(13)) / 2, within(1e-13));
    }
    assertThat(runner.result("lqr", problem, "--decay", "3").get("P").re[0]).isLessThan(-3);
    assertThat(runner.result("riccati", problem, "--method", "qz", "--estimate"))
        .containsKeys("condition", "forwardError");
  }

  @Test
  void onlyRiccatiTakesAnIndefiniteR() {
    CommandRunner runner = new CommandRunner(folder);
    String problem = runner.problem("p.mat", "A", "-2", "B", "1", "Q", "3", "R", "-1");
    CommandRunner.run("lqr", problem).assertRefused(2, "p.mat: R ", "positive definite");
    assertThat(runner.result("riccati", problem).get("S").re[0]).isCloseTo(1, within(1e-14));
  }

  @Test
  void shiftHasWaysOutOfARefusal() {
    CommandRunner runner = new CommandRunner(folder);
    String problem = runner.problem("p.mat", "A", "-2", "B", "1", "p", "-1");
    CommandRunner.run("shift", problem).assertRefused(3, "no Q", "-2", "nearest");
    assertThat(runner.result("shift", problem, "--nearest").get("P").re).containsExactly(-2);
    assertThat(
            runner.result("shift", problem, "--indefinite", "--objective", "gain").get("Q").re[0])
        .isCloseTo(-3, within(1e-14));
  }
}
