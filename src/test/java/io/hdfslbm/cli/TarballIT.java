package io.hdfslbm.cli;

import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import io.hdfslbm.ExitCode;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Launcher;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Manual;
import io.hdfslbm.testing.RunningDaemon;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The tarball, unpacked under a path with a space, on a host that has Java and no Maven. */
@Tag("slow")
class TarballIT {
  /**
   * The steps of Hadoop's bin/hdfs that a subcommand meets. Hadoop's scripts are in no Maven
   * artifact.
   */
  private static final String HDFS =
      """
      HADOOP_SHELL_EXECNAME=hdfs HADOOP_DAEMON_MODE=default JAVA=/an/old/java
      hadoop_add_subcommand() { :; }
      hadoop_add_profile() { profile=$1; }
      hadoop_error() { echo "$*" >&2; }
      hadoop_add_classpath() { CLASSPATH=$1:$CLASSPATH; }
      . "$PROFILE"
      if [[ $1 == --daemon ]]; then HADOOP_DAEMON_MODE=$2; shift 2; fi
      HADOOP_SUBCMD=$1
      if [[ $1 != lbm ]]; then "_${profile}_hadoop_finalize"; echo "$CLASSPATH"; exit; fi
      hdfs_subcommand_lbm "${@:2}"
      [[ $HADOOP_SUBCMD_SUPPORTDAEMONIZATION == true ]] || exit 99
      export CLASSPATH
      exec "$JAVA" $HADOOP_OPTS "$HADOOP_CLASSNAME" "${HADOOP_SUBCMD_ARGS[@]}"
      """;

  private static final String JAVA_8_OPTIONS =
      "-XX:+UseConcMarkSweepGC -XX:+PrintGCDateStamps -XX:MaxPermSize=128m";

  @TempDir static Path folder;
  private static Path home;
  private static Path link;

  @BeforeAll
  static void unpack() throws Exception {
    String name = "hdfs-lbm-" + System.getProperty("project.version");
    Path parent = Files.createDirectory(folder.resolve("my tools"));
    Launcher.run(
            folder,
            Map.of(),
            "tar",
            "xzf",
            Path.of("target", name + ".tar.gz").toAbsolutePath(),
            "-C",
            parent)
        .assertOk();
    home = parent.resolve(name);
    link =
        Files.createSymbolicLink(
            folder.resolve("lbm"), folder.relativize(home.resolve("bin/hdfs-lbm")));
    Files.createSymbolicLink(
        folder.resolve("profile.sh"), home.resolve("share/shellprofile.d/hdfs-lbm.sh"));
    script(Files.createDirectory(folder.resolve("bin")).resolve("mvn"), "exit 1");
  }

  @Test
  void hasItsManualItsExamplesAndItsLicences() {
    for (String file :
        List.of(
            "README.md",
            "LICENSE",
            "NOTICE",
            "docs/operations.md",
            "conf-examples/hdfs-lbm.service",
            "conf-examples/lbm-default.xml")) {
      assertThat(home.resolve(file)).isNotEmptyFile();
    }
    assertThat(home.resolve("licenses/THIRD-PARTY.txt"))
        .content()
        .contains("hadoop-hdfs", "picocli", "aircompressor");
  }

  @Test
  void theReadmesFirstCommandAndEveryLinkWorkThere() throws IOException {
    Manual.assertLinksWork(home);
    assertThat(
            home.resolve(
                Manual.matches("(?m)(?<=^    )\\S+", Files.readString(home.resolve("README.md")))
                    .get(0)))
        .isExecutable();
  }

  /** It takes both cores at times, so no other test runs beside it. */
  @Test
  @Tag("own-jvm")
  void theDemoRelievesItsBusyDisksVerifiesAndLeavesOnlyItsReport() throws Exception {
    Path work = Files.createDirectory(folder.resolve("work"));
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    Cli demo =
        Launcher.run(
                work,
                environment("HDFS_LBM_OPTS", "-Djava.io.tmpdir=" + temporary),
                link,
                "demo",
                "--seconds",
                10,
                "--format",
                "json")
            .assertOk();

    JsonNode result = demo.json();
    assertThat(result.at("/summary/done").asInt()).isBetween(1, 300);
    assertThat(result.at("/waitingAfter/meanMillis").asDouble())
        .isLessThan(result.at("/waiting/meanMillis").asDouble());
    assertThat(result.at("/before/hottestLoad").asDouble()).isBetween(0.6, 1.3);
    assertThat(result.at("/before/cachedShare").asDouble()).isGreaterThan(0.5);
    assertThat(result.get("sustainedBefore").asDouble()).isPositive();
    assertThat(result.get("verifiedFiles").asInt()).isEqualTo(300);
    assertThat(demo.err()).doesNotContain("WARN", "INFO", "ERROR", "log4j", "SLF4J", "Exception");
    assertThat(temporary).isEmptyDirectory();
    assertThat(work.toFile().list()).containsExactlyInAnyOrder("out", "err", "hdfs-lbm-demo.html");
    assertThat(work.resolve("hdfs-lbm-demo.html"))
        .content()
        .contains("p99", "Load on the DataNodes", "/demo/part-0");
  }

  @Test
  void runsARoundAndADaemonAsHdfsSubcommands() throws Exception {
    try (LiveCluster cluster = new LiveCluster(LiveCluster.configuration(), 6, 3)) {
      Path log = cluster.embedded().startAuditLog();
      for (String file : List.of("/a", "/b")) {
        cluster.write(file, XOR_2_1, 1000);
        cluster.read(file);
      }
      URI fs = cluster.hadoop().getURI();

      assertThat(hdfs(Map.of(), "lbm run --algorithm lbm -fs " + fs + " --audit-log " + log).out())
          .contains("1 of 1 move done");

      Path logs = Files.createDirectory(folder.resolve("logs"));
      Map<String, String> environment =
          hadoopEnvironment(
              Map.of(
                  "HADOOP_OPTS",
                  JAVA_8_OPTIONS,
                  "HADOOP_LOG_DIR",
                  logs.toString(),
                  "HADOOP_IDENT_STRING",
                  "hdfs",
                  "HOSTNAME",
                  "nn1"));
      String start =
          "--daemon start lbm --http-address 127.0.0.1:0 -fs " + fs + " -Ddfs.lbm.audit-log=" + log;
      try (RunningDaemon daemon = RunningDaemon.of(folder, environment, hdfsCommand(start))) {
        daemon.logsTo(logs.resolve("hadoop-hdfs-lbm-nn1.log"));
        daemon.await("it has run a round", () -> daemon.metric("rounds_total") > 0);

        assertThat(daemon.request("GET", "/").body()).contains("Load on the DataNodes", "Rounds");
        Map<String, String> onCall = Map.of("HADOOP_USER_NAME", "alice");
        hdfs(onCall, "lbm status -fs " + fs).assertFails(ExitCode.NOT_PERMITTED, "status --daemon");
        assertThat(hdfs(onCall, "lbm status --daemon " + daemon.url().getAuthority()).out())
            .contains(": active", "next round");
        daemon.terminate();
        assertThat(daemon.exitCode()).isZero();
      }
    }
  }

  @Test
  void aDaemonThatCannotStartSaysWhyBeforeHadoopDetachesIt() throws Exception {
    hdfs(Map.of("HADOOP_OPTS", JAVA_8_OPTIONS), "--daemon start lbm")
        .assertFails(ExitCode.BAD_INPUT, "dfs.lbm.audit-log");
  }

  @Test
  void aCommandGetsHadoopsOptionsForJava() throws Exception {
    Cli version =
        hdfs(
            Map.of(
                "HADOOP_OPTS", JAVA_8_OPTIONS + " -XshowSettings:all",
                "HADOOP_CLIENT_OPTS", "-Djava.security.krb5.conf=/a/krb5.conf",
                "HADOOP_HEAPSIZE_MAX", "300"),
            "lbm --version");

    assertThat(version.assertOk().err()).contains("= /a/krb5.conf", "Max. Heap Size: 300");
    assertThat(version.out().strip())
        .matches(
            "hdfs-lbm "
                + System.getProperty("project.version")
                + (Files.isDirectory(Path.of(".git")) ? "\\+\\p{XDigit}{7,}" : ".*"));
  }

  @ParameterizedTest
  @CsvSource({
    "namenode,true",
    "secondarynamenode,true",
    "datanode,true",
    "balancer,true",
    "mover,true",
    "dfs,false"
  })
  void theCommandsThatLoadThePoliciesOrThePluginGetTheirJar(String command, boolean needsIt)
      throws Exception {
    assertThat(hdfs(Map.of(), command).assertOk().out().contains("/lib/hdfs-lbm-server.jar:"))
        .isEqualTo(needsIt);
  }

  @ParameterizedTest
  @CsvSource({
    "'', ''",
    "'-Dhdfs.audit.logger=INFO,RFAAUDIT', hdfs-audit.log",
    "'-Dhdfs.clienttrace.logger=DEBUG,CLIENTTRACE', hdfs-clienttrace.log"
  })
  void theExampleLog4jOpensOnlyTheFileThatAPropertySelects(String option, String file)
      throws Exception {
    Path logs = Files.createTempDirectory(folder, "logs");
    Path example =
        Files.copy(home.resolve("conf-examples/log4j.properties"), logs.resolve(".conf"));
    String options =
        "-Dlog4j.configuration=" + example.toUri() + " -Dhadoop.log.dir=" + logs + " " + option;

    Launcher.run(folder, environment("HDFS_LBM_OPTS", options), link, "top")
        .assertFails(ExitCode.BAD_INPUT, "--audit-log");

    assertThat(String.join("", logs.toFile().list((parent, name) -> name.endsWith(".log"))))
        .isEqualTo(file);
  }

  @ParameterizedTest
  @CsvSource({"1.8.0_392,Java 8", "11.0.21,Java 11"})
  void explainsItselfOnAnOldJava(String version, String words) throws Exception {
    Path old = Files.createDirectories(folder.resolve(version + "/bin")).getParent();
    script(old.resolve("bin/java"), "echo 'openjdk version \"" + version + "\" 2023-10-17' >&2");

    Launcher.run(folder, environment("JAVA_HOME", old.toString()), link, "--version")
        .assertFails(ExitCode.BAD_INPUT, "needs Java 17", words, "HDFS_LBM_JAVA_HOME");
    Launcher.run(
            folder,
            environment(
                "JAVA_HOME", old.toString(), "HDFS_LBM_JAVA_HOME", System.getProperty("java.home")),
            link,
            "--version")
        .assertOk();
  }

  @Test
  void readsStandardInput() throws Exception {
    new AuditLines().open("/piped", 3).writeTo(folder.resolve("log"));

    assertThat(
            Launcher.run(folder, environment(), "sh", "-c", "gzip <log | ./lbm top --audit-log -")
                .assertOk()
                .out())
        .containsPattern("3 +100.0% +/piped");
  }

  @Test
  void completesCommandsAndTheirOptions() throws Exception {
    String complete =
        ". \"$1\"; COMP_WORDS=(hdfs-lbm daemon --max-l); COMP_CWORD=2; COMP_LINE='hdfs-lbm daemon --max-l'; _complete_hdfs-lbm; echo \"${COMPREPLY[@]}\"";

    assertThat(
            Launcher.run(
                    folder,
                    Map.of(),
                    "bash",
                    "-c",
                    complete,
                    "bash",
                    home.resolve("share/completion/hdfs-lbm.bash"))
                .out())
        .contains("--max-log-age", "--max-low-redundancy");
  }

  private static Cli hdfs(Map<String, String> variables, String arguments) throws Exception {
    return Launcher.run(folder, hadoopEnvironment(variables), hdfsCommand(arguments));
  }

  private static Object[] hdfsCommand(String arguments) {
    return Stream.concat(
            Stream.of("bash", "-c", HDFS, "hdfs"), Splitter.on(' ').splitToStream(arguments))
        .toArray();
  }

  private static Map<String, String> hadoopEnvironment(Map<String, String> variables) {
    Map<String, String> environment =
        environment("PROFILE", folder + "/profile.sh", "CLASSPATH", home + "/lib/hadoop/*");
    environment.putAll(variables);
    return environment;
  }

  private static Map<String, String> environment(String... namesAndValues) {
    Map<String, String> environment =
        new HashMap<>(Map.of("PATH", folder.resolve("bin") + ":" + System.getenv("PATH")));
    Lists.partition(List.of(namesAndValues), 2)
        .forEach(pair -> environment.put(pair.get(0), pair.get(1)));
    return environment;
  }

  private static void script(Path file, String line) throws IOException {
    assertThat(Files.writeString(file, "#!/bin/sh\n" + line + "\n").toFile().setExecutable(true))
        .isTrue();
  }
}
