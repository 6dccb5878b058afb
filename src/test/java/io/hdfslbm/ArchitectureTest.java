package io.hdfslbm;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.graph.Traverser;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.hadoop.classification.InterfaceAudience;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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
          Map.entry("datanode", "profile"),
          Map.entry("audit", ""),
          Map.entry("cluster", ""),
          Map.entry("metrics", ""),
          Map.entry("sampling", "cluster datanode hdfs metrics state"),
          Map.entry("demand", "audit cluster metrics"),
          Map.entry("rule", "cluster"),
          Map.entry("plan", "cluster demand profile rule"),
          Map.entry("hdfs", "cluster"),
          Map.entry("state", "cluster hdfs"),
          Map.entry("journal", "cluster metrics plan rule state"),
          Map.entry("move", "cluster journal plan rule state"),
          Map.entry("dispatch", "cluster hdfs move rule state"),
          Map.entry(
              "round",
              "audit metrics cluster demand dispatch hdfs journal move plan sampling profile rule state"),
          Map.entry("status", "journal state"),
          Map.entry(
              "daemon",
              "audit metrics cluster demand dispatch hdfs journal move sampling plan round state status"),
          Map.entry("simulate", "audit cluster demand plan rule"),
          Map.entry(
              "report", "audit metrics cluster demand journal plan rule simulate state status"),
          Map.entry("web", "daemon hdfs journal metrics plan report status"),
          Map.entry(
              "doctor",
              "audit metrics cluster demand hdfs journal profile report sampling round rule state"),
          Map.entry("demo", "audit metrics hdfs journal sampling plan report round"),
          Map.entry(
              "cli",
              "audit metrics cluster daemon demand demo doctor hdfs journal plan profile report round sampling rule simulate state status web"));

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
    slices().matching("io.hdfslbm.(**)").should().beFreeOfCycles().check(MAIN);
  }

  @Test
  void everyPackageHasAPlaceInTheFlow() {
    assertThat(MAIN.getPackage("io.hdfslbm").getSubpackages())
        .extracting(each -> each.getRelativeName())
        .containsExactlyInAnyOrderElementsOf(MAY_USE.keySet());
  }

  @Test
  void theModelThePlannerAndTheMoverNeedNoHadoop() {
    noClasses()
        .that()
        .resideInAnyPackage(
            packages(
                List.of(
                    "io",
                    "config",
                    "metrics",
                    "profile",
                    "demand",
                    "cluster",
                    "rule",
                    "plan",
                    "simulate",
                    "journal",
                    "move",
                    "status",
                    "report")))
        .should()
        .dependOnClassesThat(
            resideInAPackage("org.apache.hadoop..")
                .and(resideOutsideOfPackage("org.apache.hadoop.classification")))
        .check(MAIN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"demand", "plan", "simulate"})
  void reachesHadoopThroughNoChainOfPackages(String stage) {
    Traverser<String> uses =
        Traverser.forGraph(
            name ->
                MAIN.stream()
                    .filter(each -> each.getPackageName().equals(name))
                    .flatMap(each -> each.getDirectDependenciesFromSelf().stream())
                    .map(each -> each.getTargetClass().getBaseComponentType().getPackageName())
                    .collect(Collectors.toSet()));

    assertThat(uses.breadthFirst("io.hdfslbm." + stage))
        .contains("io.hdfslbm.metrics")
        .filteredOn(name -> name.startsWith("org.apache.hadoop"))
        .containsOnly("org.apache.hadoop.classification");
  }

  @Test
  void logsAreReadThroughTheFileSystemApiAlone() {
    noClasses()
        .that()
        .resideInAnyPackage("io.hdfslbm.audit..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.hadoop.hdfs..")
        .check(MAIN);
  }

  @Test
  void everyPackageIsMarkedPrivateAndOnlyTheOfferedClassesPublic() {
    assertThat(MAIN.getPackage("io.hdfslbm").getSubpackagesInTree())
        .allMatch(each -> each.isAnnotatedWith(InterfaceAudience.Private.class));
    assertThat(
            MAIN.stream()
                .filter(each -> each.isAnnotatedWith(InterfaceAudience.Public.class))
                .map(JavaClass::getSimpleName))
        .containsExactlyInAnyOrder(
            "Main",
            "LbmDataNodePlugin",
            "LbmBlockPlacementPolicy",
            "LbmStripedBlockPlacementPolicy");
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
    return stages.stream().map(stage -> "io.hdfslbm." + stage + "..").toArray(String[]::new);
  }
}
