package dev.poleshift;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.NO_CLASSES_SHOULD_ACCESS_STANDARD_STREAMS;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Holds the code to the tables of packages in docs/architecture.md. */
class LayersTest {
  private static final JavaClasses CORE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(place -> !place.contains("/lapack/"))
          .importPackages("dev.poleshift");

  /** Returns the layer of each package, from table rows that begin with a layer and a package. */
  private static Map<String, Integer> layers() throws IOException {
    return Pattern.compile("(?m)^\\| (\\d+) \\| `([a-z.]+)`")
        .matcher(Files.readString(Path.of("..", "docs", "architecture.md")))
        .results()
        .collect(
            Collectors.toMap(
                row ->
                    row.group(2).startsWith("dev.")
                        ? row.group(2)
                        : "dev.poleshift." + row.group(2),
                row -> Integer.parseInt(row.group(1))));
  }

  @Test
  void everyPackageHasARow() throws IOException {
    assertThat(CORE.stream().map(JavaClass::getPackageName).distinct())
        .containsExactlyInAnyOrderElementsOf(layers().keySet());
  }

  @Test
  void aPackageUsesOnlyItsOwnLayerAndThoseBelow() throws IOException {
    Map<String, Integer> layers = layers();
    layers.forEach(
        (name, layer) ->
            forbid(
                name,
                layers.keySet().stream().filter(other -> layers.get(other) > layer).toList()));
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("dev.(**)").should().beFreeOfCycles().check(CORE);
  }

  @Test
  void theExportedSolverPackagesHoldOnlyPublicClasses() {
    assertThat(
            CORE.stream()
                .filter(
                    type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
                .filter(type -> type.getPackageName().matches("dev\\.poleshift\\.\\w+")))
        .isNotEmpty()
        .allMatch(type -> type.getModifiers().contains(JavaModifier.PUBLIC));
  }

  @Test
  void coreNeitherPrintsNorTouchesFilesNorCallsNetlib() {
    NO_CLASSES_SHOULD_ACCESS_STANDARD_STREAMS.check(CORE);
    forbid(
        "dev.poleshift..",
        List.of("java.nio.file..", "dev.ludovic..", "org.netlib..", "org.bytedeco.."));
  }

  private static void forbid(String user, List<String> used) {
    noClasses()
        .that()
        .resideInAPackage(user)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(used.toArray(String[]::new))
        .check(CORE);
  }
}
