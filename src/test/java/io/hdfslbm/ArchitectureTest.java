package io.hdfslbm;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.hdfslbm");

  /** The stages that each one may use. All may use the root package, io and config. */
  private static final Map<String, String> MAY_USE =
      Map.ofEntries(
          Map.entry("io", ""),
          Map.entry("config", "profile"),
          Map.entry("profile", ""),
          Map.entry("policy", "profile rule"),
          Map.entry("audit", ""),
          Map.entry("cluster", ""),
          Map.entry("demand", "audit cluster"),
          Map.entry("rule", "cluster"),
          Map.entry("plan", "cluster demand rule"),
          Map.entry("hdfs", "cluster"),
          Map.entry("move", "cluster hdfs plan rule"),
          Map.entry("daemon", "audit cluster demand hdfs move plan profile"),
          Map.entry("simulate", "audit cluster demand plan rule"),
          Map.entry("report", "audit cluster daemon demand hdfs move plan rule simulate"),
          Map.entry("html", "cluster demand move plan report simulate"),
          Map.entry("web", "daemon html move plan report"),
          Map.entry("doctor", "audit cluster daemon demand hdfs move report rule"),
          Map.entry("demo", "audit daemon hdfs html move plan report"),
          Map.entry(
              "cli",
              "audit cluster daemon demand demo doctor hdfs html move plan report rule simulate web"));

  @Test
  void dataFlowsOneWay() {
    MAY_USE.forEach(
        (stage, allowed) -> {
          Set<String> forbidden = new TreeSet<>(MAY_USE.keySet());
          forbidden.removeAll(Splitter.on(' ').splitToList(allowed + " io config " + stage));
          if (!forbidden.isEmpty()) {
            noClasses()
                .that()
                .resideInAnyPackage(packages(List.of(stage)))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages(forbidden))
                .check(MAIN);
          }
        });
    slices().matching("io.hdfslbm.(*)..").should().beFreeOfCycles().check(MAIN);
  }

  @Test
  void everyPackageHasAPlaceInTheFlow() {
    assertThat(MAIN.getPackage("io.hdfslbm").getSubpackages())
        .extracting(each -> each.getRelativeName())
        .containsExactlyInAnyOrderElementsOf(MAY_USE.keySet());
  }

  @Test
  void theModelAndThePlannerNeedNoHadoop() {
    noClasses()
        .that()
        .resideInAnyPackage(
            packages(
                List.of(
                    "io",
                    "config",
                    "demand",
                    "cluster",
                    "rule",
                    "plan",
                    "simulate",
                    "report",
                    "html")))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.hadoop..")
        .check(MAIN);
  }

  @Test
  void logsAndProfilesAreReadThroughTheFileSystemApiAlone() {
    noClasses()
        .that()
        .resideInAnyPackage("io.hdfslbm.audit", "io.hdfslbm.profile")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.hadoop.hdfs..")
        .check(MAIN);
  }

  @Test
  void onlyTheDemoNeedsHadoopsTestJars() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.hdfslbm.demo")
        .should()
        .dependOnClassesThat()
        .haveSimpleName("MiniDFSCluster")
        .check(MAIN);
  }

  private static String[] packages(Collection<String> stages) {
    return stages.stream().map(stage -> "io.hdfslbm." + stage).toArray(String[]::new);
  }
}
