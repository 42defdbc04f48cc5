package dev.poleshift;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.NO_CLASSES_SHOULD_ACCESS_STANDARD_STREAMS;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class LayersTest {
  /** From the top down. A package may use only those of later rows. */
  private static final List<List<String>> ROWS =
      List.of(
          List.of("shift", "hinf"),
          List.of("lqr", "place"),
          List.of("analysis"),
          List.of("equations"),
          List.of("internal"));

  private static final JavaClasses CORE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(place -> !place.contains("/lapack/"))
          .importPackages("dev.poleshift");

  @Test
  void aPackageUsesOnlyTheRowsBelowIt() {
    List<String> above = new ArrayList<>();
    for (List<String> row : ROWS) {
      row.forEach(name -> above.add("dev.poleshift." + name + ".."));
      for (String name : row) {
        forbid("dev.poleshift." + name + "..", above);
      }
    }
    forbid("dev.poleshift", above);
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
        .resideInAnyPackage(
            used.stream().filter(other -> !other.equals(user)).toArray(String[]::new))
        .allowEmptyShould(true)
        .check(CORE);
  }
}
