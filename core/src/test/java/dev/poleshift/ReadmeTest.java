package dev.poleshift;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReadmeTest {
  @TempDir Path folder;

  @Test
  void theReadmesJavaCompilesAndPrintsWhatItSays() throws Exception {
    Matcher block =
        Pattern.compile("(?s)```java\\n(.*?)```")
            .matcher(Files.readString(Path.of("..", "README.md")));
    assertThat(block.find()).isTrue();
    Path source =
        Files.writeString(
            folder.resolve("Readme.java"),
            "import dev.poleshift.*; import dev.poleshift.lqr.*; import dev.poleshift.shift.*;"
                + " class Readme { public static void main(String[] args) {"
                + block.group(1)
                + "}}");
    Process run =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                source.toString())
            .redirectErrorStream(true)
            .start();
    String printed = new String(run.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(run.waitFor()).as(printed).isZero();
    assertThat(
            Pattern.compile("// prints (.*)")
                .matcher(block.group(1))
                .results()
                .map(claim -> claim.group(1)))
        .isNotEmpty()
        .allMatch(printed::contains);
  }
}
