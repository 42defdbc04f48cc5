package dev.poleshift.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poleshift.cli.files.data.DenseArray;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShiftCommandTest {
  @TempDir Path folder;
  private CommandRunner runner;

  @BeforeEach
  void start() {
    runner = new CommandRunner(folder);
  }

  private String doubleIntegrator(Object... more) {
    return runner.problem(
        "plant.mat",
        Stream.concat(Stream.of("A", "0 1; 0 0", "B", "0; 1"), Stream.of(more)).toArray());
  }

  @Test
  void writesEveryVariable() {
    Map<String, DenseArray> result =
        runner.result(
            "shift",
            doubleIntegrator(
                "p",
                DenseArray.column(
                    List.of(Complex.ofCartesian(-2, 1), Complex.ofCartesian(-2, -1)))));
    assertThat(result).containsOnlyKeys("Q", "R", "K", "S", "P", "residual", "poleError");
    assertThat(result.get("K").re).containsExactly(new double[] {5, 4}, within(1e-12));
    assertThat(result.get("P").im).containsExactly(new double[] {1, -1}, within(1e-12));
  }

  @Test
  void lowRankHoldsOnlyWhatMoved() {
    Map<String, DenseArray> result =
        runner.result(
            "shift",
            runner.problem("p.mat", "A", "-1 0; 0 -7", "B", "1; 1", "from", "-1", "to", "-3"),
            "--low-rank");
    assertThat(result.get("Qfactor").shape()).isEqualTo("2x1");
    assertThat(result.get("P").re).containsExactly(new double[] {-3}, within(1e-12));
  }

  @Test
  void aFailureLeavesTheOldResult() throws IOException {
    Path old = Files.writeString(folder.resolve("old.mat"), "earlier");
    CommandRunner.run(
            "shift",
            runner.problem("p.mat", "A", "0.75 0; 0 -2", "B", "0; 1"),
            "--decay",
            "1",
            "-o",
            old.toString())
        .assertRefused(3, "0.75", "uncontrollable");
    assertThat(old).hasContent("earlier");
  }

  @Test
  void badInputNamesTheFileAndTheVariable() {
    CommandRunner.run("shift", doubleIntegrator()).assertRefused(2, "plant.mat", "--decay");
    CommandRunner.run("shift", doubleIntegrator("p", "-1 -2"), "--decay", "1")
        .assertRefused(2, "only one");
    CommandRunner.run("shift", doubleIntegrator("from", "0")).assertRefused(2, "no variable to");
    CommandRunner.run("shift", doubleIntegrator("p", "-1 -2", "R", "-1"))
        .assertRefused(2, "plant.mat: R ", "positive definite");
    CommandRunner.run("shift", doubleIntegrator("p", "-1 -2", "N", "1; 0"))
        .assertRefused(2, "N is given");
    CommandRunner.run("shift", doubleIntegrator(), "--damping", "2").assertRefused(2, "damping");
    CommandRunner.run("shift", runner.path("absent.mat"), "--decay", "1")
        .assertRefused(2, "absent.mat", "no such file");
    CommandRunner.run("shift", doubleIntegrator(), "--decay", "1", "-o", runner.path("plant.mat"))
        .assertRefused(2, "also an input", "-o");
    CommandRunner.run("shift", doubleIntegrator(), "--decay", "1", "-o", runner.path("no/out.mat"))
        .assertRefused(2, "folder");
    CommandRunner.run("shove").assertRefused(2, "shove");
  }

  @Test
  void onlyATerminalGetsAProgressBar() {
    assertThat(CommandRunner.run(true, "shift", doubleIntegrator(), "--decay", "1").err())
        .contains("\r[####");
    assertThat(CommandRunner.run(false, "shift", doubleIntegrator(), "--decay", "1").err())
        .isEmpty();
  }

  @Test
  void theDemoAndInfoRunWithoutComplaint() {
    CommandRunner.Run demo = CommandRunner.run("demo");
    assertThat(demo.err()).isEmpty();
    assertThat(demo.out()).contains("Open-loop poles", "0.04 in closed loop");
    assertThat(CommandRunner.run("info").out()).contains("LAPACK");
  }

  @Test
  void aLargeSparsePlantTakesTheSparsePathOrIsRefused() throws IOException {
    String entries =
        IntStream.rangeClosed(1, 7000)
            .mapToObj(i -> i + " " + i + " " + (2.5 - i))
            .collect(Collectors.joining("\n"));
    String a =
        "A="
            + Files.writeString(
                folder.resolve("a.mtx"),
                "%%MatrixMarket matrix coordinate real general\n7000 7000 7000\n" + entries);
    String rest =
        Files.writeString(folder.resolve("rest.m"), "B = ones(7000, 1); Q = 1;").toString();
    Map<String, DenseArray> result =
        runner.result("shift", a, rest, "--decay", "1", "--low-rank", "--near", "30");
    assertThat(result.get("P").re).containsExactly(new double[] {-1, -1.1, -1.65}, within(1e-9));
    assertThat(result.get("Sfactor").shape()).isEqualTo("7000x3");
    CommandRunner.run("lqr", a, rest).assertRefused(2, "7000", "--low-rank");
  }
}
