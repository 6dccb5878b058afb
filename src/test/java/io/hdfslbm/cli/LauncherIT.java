package io.hdfslbm.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.ExitCode;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Launcher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The launcher and the built jar, as separate processes. */
@Tag("slow")
class LauncherIT {
  private static final Path LAUNCHER = Launcher.SCRIPT;

  @TempDir Path folder;

  @Test
  void worksThroughALinkUnderCronsLocaleAndReadsHadoopConfDir() throws Exception {
    Path link = Files.createSymbolicLink(folder.resolve("lbm link"), LAUNCHER);
    Path conf = Files.createDirectory(folder.resolve("conf dir"));
    Files.writeString(
        conf.resolve("hdfs-site.xml"),
        "<configuration><property><name>dfs.lbm.exclude-path</name><value>/tmp</value></property></configuration>");
    new AuditLines().open("/café").open("/tmp/x").writeTo(folder.resolve("audit log"));

    Cli top =
        launch(
                Map.of("LC_ALL", "C", "HADOOP_CONF_DIR", conf.toString()),
                link,
                "top",
                "--audit-log",
                "audit log")
            .assertOk();

    assertThat(top.out()).contains("/café").doesNotContain("/tmp/x");
    assertThat(top.err()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"installed", "bundled"})
  void usesTheConfigurationOfAnInstalledHadoopWithEitherJars(String jars) throws Exception {
    Path site = Files.createDirectories(folder.resolve("hadoop/etc"));
    Files.writeString(
        site.resolve("core-site.xml"),
        "<configuration><property><name>fs.defaultFS</name><value>viewfs://installed/</value></property></configuration>");
    Path hadoop = Files.createDirectories(folder.resolve("hadoop/bin")).resolve("hadoop");
    Files.writeString(
        hadoop,
        "#!/bin/sh\necho '"
            + site
            + ":"
            + (jars.equals("bundled")
                ? "no-such.jar"
                : Files.readString(Path.of("target/hadoop.classpath")))
            + "'\n");
    assertThat(hadoop.toFile().setExecutable(true)).isTrue();
    Path log = new AuditLines().open("/a").writeTo(folder.resolve("log"));

    launch(
            Map.of("HADOOP_HOME", folder.resolve("hadoop").toString(), "HDFS_LBM_JARS", jars),
            LAUNCHER,
            "run",
            "--audit-log",
            log)
        .assertFails(ExitCode.BAD_INPUT, "viewfs://installed/");
  }

  @ParameterizedTest
  @CsvSource({"-Xmx200m,+UseParallelGC", "-XX:+UseSerialGC,+UseSerialGC"})
  void topKeepsItsCollectorUnlessTheAdminChoosesOne(String option, String collector)
      throws Exception {
    Path log = new AuditLines().open("/a").writeTo(folder.resolve("log"));

    Cli top =
        launch(
            Map.of("HDFS_LBM_OPTS", option + " -XX:+PrintCommandLineFlags"),
            LAUNCHER,
            "top",
            "--audit-log",
            log);

    assertThat(top.assertOk().out()).contains(collector, "/a");
  }

  @Test
  void longPathsThatWouldFillTheHeapAreLeftOut() throws Exception {
    AuditLines log = new AuditLines().open("/hot", 3);
    for (int i = 0; i < 20_000; i++) {
      log.open("/" + i + "x".repeat(8000));
    }

    Cli top =
        launch(
            Map.of("HDFS_LBM_OPTS", "-Xmx128m"),
            LAUNCHER,
            "top",
            "-n",
            1,
            "--audit-log",
            log.writeTo(folder.resolve("log")));

    assertThat(top.assertOk().out()).contains("/hot", "Left out");
  }

  @Test
  void readsATraceFromAPipe() throws Exception {
    String trace = "echo time_ms,path; seq -f %.0f,/a 0 1000 99000";

    Cli simulation =
        launch(
            Map.of(),
            "bash",
            "-c",
            "\"$0\" simulate --window 20s --seeds 1 --format json --trace <(" + trace + ")",
            LAUNCHER);

    assertThat(simulation.assertOk().json().get("readsInInput").asInt()).isEqualTo(100);
  }

  @Test
  void theJarHoldsNothingThatCouldClashWithHadoops() throws IOException {
    try (JarFile jar = new JarFile("target/hdfs-lbm.jar")) {
      assertThat(
              jar.stream()
                  .filter(entry -> !entry.isDirectory())
                  .map(JarEntry::getName)
                  .filter(name -> !name.matches("(io/hdfslbm|META-INF)/.*")))
          .containsExactlyInAnyOrder(
              "lbm-default.xml",
              "lbm-log4j.properties",
              "webapps/lbm/WEB-INF/web.xml",
              "org/apache/hadoop/hdfs/server/balancer/LbmDispatcherBridge.class");
    }
  }

  private Cli launch(Map<String, String> environment, Object... command) throws Exception {
    return Launcher.run(folder, environment, command);
  }
}
