package dev.poleshift;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Checks README.md and the pages in docs.
 *
 * <p>The Java blocks of a page run in order as the body of one method, with only the imports that
 * the page shows. Each {@code // prints} comment stands for one line of output, and the page must
 * print exactly those lines.
 */
@Isolated("replaces System.out and the default locale")
class DocumentationTest {
  private static final Path ROOT = Path.of("..");
  private static final Pattern JAVA_BLOCK = Pattern.compile("(?ms)^ *```java *$(.*?)^ *```");
  private static final Pattern CODE = Pattern.compile("(?ms)^ *```.*?^ *```");
  private static final Pattern IMPORT = Pattern.compile("(?m)^ *(import .*;)");
  private static final Pattern CLAIM = Pattern.compile("// prints (.*)");
  private static final Pattern RELATIVE_LINK = Pattern.compile("\\]\\((?![a-z]+:)([^)\\s]+)\\)");
  private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)");

  @TempDir Path folder;

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
      return Stream.concat(Stream.of(ROOT.resolve("README.md")), docs.sorted())
          .filter(path -> path.toString().endsWith(".md"))
          .toList();
    }
  }

  static List<Path> pagesWithJava() throws IOException {
    List<Path> found = new ArrayList<>();
    for (Path page : pages()) {
      if (read(page).contains("```java")) {
        found.add(page);
      }
    }
    return found;
  }

  @ParameterizedTest
  @MethodSource("pagesWithJava")
  void examplesCompileAndPrintWhatTheyClaim(Path page) throws Exception {
    String code = String.join("", matches(JAVA_BLOCK, read(page)));
    assertThat(code).as("Java blocks of %s", page).isNotBlank();

    compile(code, page);

    assertThat(run().lines())
        .as("output of %s", page)
        .containsExactlyElementsOf(matches(CLAIM, code));
  }

  @ParameterizedTest
  @MethodSource("pages")
  void relativeLinksResolve(Path page) throws IOException {
    for (String link : matches(RELATIVE_LINK, prose(page))) {
      String[] parts = link.split("#", 2);
      Path target = parts[0].isEmpty() ? page : page.resolveSibling(parts[0]);
      assertThat(target).as("%s in %s", link, page).exists();
      if (parts.length == 2) {
        assertThat(anchors(target)).as("%s in %s", link, page).contains(parts[1]);
      }
    }
  }

  private void compile(String code, Path page) throws IOException {
    String source =
        matches(IMPORT, code).stream().collect(joining("\n", "", "\n"))
            + "public class Example { public static void run() throws Exception {"
            + IMPORT.matcher(code).replaceAll("")
            + "}}";
    Path file = Files.writeString(folder.resolve("Example.java"), source);
    String[] arguments = {
      "-proc:none",
      "-encoding",
      "UTF-8",
      "-cp",
      System.getProperty("java.class.path"),
      file.toString()
    };
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int status = ToolProvider.getSystemJavaCompiler().run(null, errors, errors, arguments);
    assertThat(status).as("compiling %s:%n%s", page, errors.toString(UTF_8)).isZero();
  }

  /** Runs the compiled examples with a decimal point in numbers, and returns their output. */
  private String run() throws Exception {
    PrintStream console = System.out;
    Locale locale = Locale.getDefault(Locale.Category.FORMAT);
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
      System.setOut(new PrintStream(printed, true, UTF_8));
      Locale.setDefault(Locale.Category.FORMAT, Locale.ROOT);
      loader.loadClass("Example").getMethod("run").invoke(null);
    } finally {
      System.setOut(console);
      Locale.setDefault(Locale.Category.FORMAT, locale);
    }
    return printed.toString(UTF_8);
  }

  /** Returns the anchors that GitHub makes from a page's headings. */
  private static List<String> anchors(Path page) throws IOException {
    return matches(HEADING, prose(page)).stream()
        .map(heading -> heading.strip().toLowerCase(Locale.ROOT))
        .map(heading -> heading.replaceAll("[^\\p{L}\\p{N} _-]", "").replace(' ', '-'))
        .toList();
  }

  private static String prose(Path page) throws IOException {
    return CODE.matcher(read(page)).replaceAll("");
  }

  private static String read(Path page) throws IOException {
    return Files.readString(page).replace("\r\n", "\n");
  }

  private static List<String> matches(Pattern pattern, String text) {
    return pattern.matcher(text).results().map(match -> match.group(1)).toList();
  }
}
