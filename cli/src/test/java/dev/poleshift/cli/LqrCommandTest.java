package dev.poleshift.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.cli.files.data.Numbers;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LqrCommandTest {
  @TempDir Path folder;

  @Test
  void lqrAndRiccatiHonourEveryVariable() {
    Session session = new Session(folder);
    // With E = 2 the equation is 4S - (2S + 1)²/4 + 1.25 = 0.
    String problem =
        session.problem("p.mat", "A", "1", "B", "1", "Q", "1.25", "R", "4", "N", "1", "E", "2");
    for (String command : List.of("lqr", "riccati")) {
      Map<String, Numbers> result = session.result(command, problem);
      assertThat(result).containsOnlyKeys("K", "S", "P", "residual");
      assertThat(result.get("S").re[0]).isCloseTo((3 + Math.sqrt(13)) / 2, within(1e-13));
    }
    assertThat(session.result("lqr", problem, "--decay", "3").get("P").re[0]).isLessThan(-3);
    assertThat(session.result("riccati", problem, "--method", "qz", "--estimate"))
        .containsKeys("condition", "forwardError");
  }

  @Test
  void onlyRiccatiTakesAnIndefiniteR() {
    Session session = new Session(folder);
    String problem = session.problem("p.mat", "A", "-2", "B", "1", "Q", "3", "R", "-1");
    Session.run("lqr", problem).assertRefused(2, "R is not positive definite");
    assertThat(session.result("riccati", problem).get("S").re[0]).isCloseTo(1, within(1e-14));
  }

  @Test
  void shiftHasWaysOutOfARefusal() {
    Session session = new Session(folder);
    String problem = session.problem("p.mat", "A", "-2", "B", "1", "p", "-1");
    Session.run("shift", problem).assertRefused(3, "no Q >= 0 exists", "nearest");
    assertThat(session.result("shift", problem, "--nearest").get("P").re).containsExactly(-2);
    assertThat(
            session.result("shift", problem, "--indefinite", "--objective", "gain").get("Q").re[0])
        .isCloseTo(-3, within(1e-14));
  }
}
