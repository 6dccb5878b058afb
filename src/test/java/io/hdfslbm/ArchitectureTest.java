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
          Map.entry("counters", "datanode profile"),
          Map.entry("load", "cluster"),
          Map.entry("reads", "audit cluster load profile"),
          Map.entry("evidence", "audit cluster counters load profile reads"),
          Map.entry("rule", "cluster"),
          Map.entry("lbm", "cluster load rule"),
          Map.entry("queue", "cluster counters lbm load profile"),
          Map.entry("plan", "cluster lbm load queue rule"),
          Map.entry("planner", "cluster counters evidence lbm load plan profile queue reads rule"),
          Map.entry("hdfs", "cluster"),
          Map.entry("state", "cluster hdfs"),
          Map.entry("sampling", "cluster counters datanode evidence hdfs load reads state"),
          Map.entry("layout", "cluster hdfs load reads state"),
          Map.entry("journal", "cluster lbm load plan rule state"),
          Map.entry("move", "cluster counters journal load plan profile queue rule sampling state"),
          Map.entry("dispatch", "cluster hdfs move rule state"),
          Map.entry(
              "verdict",
              "cluster counters evidence journal layout lbm load move plan planner queue reads rule sampling state"),
          Map.entry(
              "survey",
              "audit cluster counters evidence journal layout load move plan planner profile reads rule sampling state verdict"),
          Map.entry(
              "round",
              "cluster counters dispatch evidence hdfs journal layout load move plan planner reads sampling state survey verdict"),
          Map.entry("history", "audit cluster evidence lbm load planner queue reads rule state"),
          Map.entry("status", "journal state"),
          Map.entry(
              "daemon",
              "audit cluster counters evidence hdfs history journal load move plan planner queue reads round sampling state status survey verdict"),
          Map.entry(
              "simulate", "audit cluster counters evidence load plan planner queue reads rule"),
          Map.entry(
              "report",
              "audit cluster counters history journal lbm load plan queue reads rule simulate state status verdict"),
          Map.entry("web", "daemon hdfs journal lbm plan queue report status verdict"),
          Map.entry(
              "doctor",
              "audit cluster counters hdfs journal load profile reads report round rule sampling state survey"),
          Map.entry("demo", "audit counters hdfs journal plan queue report round sampling survey"),
          Map.entry(
              "cli",
              "audit cluster counters daemon demo doctor evidence hdfs history journal load move plan planner profile queue reads report round rule sampling simulate state status survey verdict web"));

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
                    "counters",
                    "profile",
                    "reads",
                    "load",
                    "evidence",
                    "lbm",
                    "queue",
                    "planner",
                    "verdict",
                    "cluster",
                    "rule",
                    "plan",
                    "simulate",
                    "journal",
                    "move",
                    "status",
                    "history",
                    "report")))
        .should()
        .dependOnClassesThat(
            resideInAPackage("org.apache.hadoop..")
                .and(resideOutsideOfPackage("org.apache.hadoop.classification")))
        .check(MAIN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"lbm", "evidence", "planner", "simulate"})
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
        .contains("io.hdfslbm.cluster")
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
