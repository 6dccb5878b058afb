package io.hdfslbm.cli;

import static io.hdfslbm.ExitCode.BAD_INPUT;
import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.ExitCode;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands, where they need no cluster or never reach one. */
class OfflineCommandsTest {
  private static final String HOSTILE = "/b\u001b[2J\n\u009b\u202e\"é";

  @TempDir Path folder;
  private Path log;
  private Path snapshot;
  private Path plan;

  @BeforeEach
  void writeInputs() throws IOException {
    log =
        new AuditLines()
            .open("/a", 4)
            .by("backup (auth:SIMPLE)")
            .open(HOSTILE, 2)
            .denied("open", "/a")
            .open("/old")
            .command("delete", "/old", null)
            .writeTo(folder.resolve("audit.log"));
    snapshot = folder.resolve("snapshot.json");
    plan = folder.resolve("plan.json");
    SnapshotFile.write(
        snapshot,
        Clusters.cluster(
            Clusters.nodes(4, 1),
            Clusters.file("/a", Clusters.group(1, XOR_2_1, MIB, 0, 1)),
            Clusters.file(HOSTILE, Clusters.group(2, XOR_2_1, MIB / 2, 0, 1))));
  }

  @Test
  void helpPutsTheUsualOptionsFirst() {
    assertThat(Cli.run("plan", "--help").assertOk().out())
        .containsSubsequence(
            "Options:", "--audit-log", "--max-moves", "What may move:", "--seek-cost", "--verbose");
  }

  @ParameterizedTest
  @ValueSource(strings = {"200", "200%"})
  void theDemoTakesItsLoadWithOrWithoutAPercentSign(String load) {
    Cli.run("demo", "--load", load).assertFails(BAD_INPUT, "at 200% load");
  }

  @Test
  void topCountsReadsAndLines() throws IOException {
    JsonNode top = Cli.run("top", "--audit-log", log, "--format", "json").assertOk().json();

    assertThat(top.get("files").findValuesAsText("path")).containsExactly("/a", HOSTILE);
    assertThat(top.get("files").findValuesAsText("reads")).containsExactly("4", "2");
    assertThat(top.get("lines")).hasToString("{\"read\":9,\"used\":7,\"malformed\":0}");
    assertThat(top.get("readsOfDeletedFiles").asInt()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--limit=1",
        "--exclude-user=backup",
        "--include-path=/a",
        "-Ddfs.lbm.exclude-path=/b*"
      })
  void topFilters(String filter) throws IOException {
    assertThat(
            Cli.run("top", "--audit-log", log, filter, "--format=json")
                .assertOk()
                .json()
                .findValuesAsText("path"))
        .containsExactly("/a");
  }

  @Test
  void saysWhatShareOfTheReadsItLeftOut() {
    assertThat(Cli.run("top", "--audit-log", log, "--max-files", 2).assertOk().out())
        .contains("Left out 14.3% of the reads", "--max-files");
  }

  @Test
  void aPlanShowsTheHottestNodesTheMovesAndTheirBytes() {
    assertThat(plan().assertOk().out())
        .contains("6 opens of 2 files", "1 move, 512.0 KiB")
        .containsPattern("host0:9866 +/r0 +1.10 +0.800 +1.10 +0.800")
        .containsPattern("1 +host0:9866 +host2:9866 +512.0 KiB +0.240 +0 +/b");
  }

  @Test
  void theJsonOfAPlanIsItsFile() throws IOException {
    Cli cli = plan("--format", "json").assertOk();

    assertThat(cli.out()).isEqualTo(Files.readString(plan));
    assertThat(cli.json().get("moves").get(0).fieldNames())
        .toIterable()
        .containsExactly("path", "group", "index", "from", "to", "bytes", "gain");
    assertThat(cli.json().get("objective").fieldNames())
        .toIterable()
        .contains("before", "after", "lowerBound");
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", "json"})
  void pathsStayText(String format) {
    for (Cli cli :
        List.of(plan("--format", format), Cli.run("top", "--audit-log", log, "--format", format))) {
      assertThat(cli.assertOk().out())
          .contains("\\u001B[2J", "\\u009B\\u202E", "é")
          .doesNotContain("\u001b", "\u009b", "\u202e");
    }
    assertThat(Cli.run("top", "--audit-log", "\u001b[2J").err()).doesNotContain("\u001b");
  }

  @Test
  void aFlagBeatsAPropertyWhichBeatsAFile() throws IOException {
    Path conf =
        Files.writeString(
            folder.resolve("site.xml"),
            "<configuration><property><name>dfs.lbm.slot</name><value>3s</value></property></configuration>");

    assertThat(plan("-conf", conf).out()).contains("slots of 3s");
    assertThat(plan("-conf", conf, "-D", "dfs.lbm.slot=4s").out()).contains("slots of 4s");
    assertThat(plan("--slot", "5s", "-conf", conf, "-D", "dfs.lbm.slot=4s").out())
        .contains("slots of 5s");
    assertThat(plan("-Ddfs.lbm.sloth=4s").assertOk().err())
        .contains("dfs.lbm.sloth is not a setting");
  }

  @Test
  void takesNodeListsAsTheBalancerDoes() throws IOException {
    Path hosts = Files.writeString(folder.resolve("hosts"), "host2\nretired\n");

    Cli cli = plan("-exclude", "-f", hosts, "--format", "json").assertOk();

    assertThat(cli.json().findValuesAsText("to")).containsExactly("dn03");
    assertThat(cli.err()).contains("matched no DataNode: retired");
    assertThat(plan("--exclude", "host2", "--exclude", "host3").assertOk().out())
        .contains("No moves", "is excluded by --exclude");
  }

  @Test
  void explainsALogThatIsNoUse() throws IOException {
    Cli.run("top", "--audit-log", log, folder.resolve("none"))
        .assertFails(BAD_INPUT, "No audit log found at", "none");
    Cli.run("run", "--audit-log", folder + "/*.gz").assertFails(BAD_INPUT, "No audit log found at");
    Cli.run("top", "--audit-log", Files.createFile(folder.resolve("empty")))
        .assertFails(BAD_INPUT, "is empty", "log4j.properties");
    Cli.run("top", "--audit-log", snapshot).assertFails(BAD_INPUT, "is not an audit log");
    Cli.run("top", "--audit-log", new AuditLines().command("listStatus", "/", null).writeTo(log))
        .assertFails(BAD_INPUT, "No reads in", "dfs.namenode.audit.log.debug.cmdlist");
  }

  @Test
  void explainsAPlanOrSnapshotThatIsNoUse() throws IOException {
    Cli.run("apply", plan).assertFails(BAD_INPUT, "Cannot read the plan", "no such file");
    Cli.run("apply", snapshot).assertFails(BAD_INPUT, "not a usable plan", "\"moves\"");
    Cli.run("apply", Files.writeString(plan, "{\"moves\": [{\"path\": "))
        .assertFails(BAD_INPUT, "bad JSON at line 1");
    Cli.run("apply", Files.writeString(plan, "{\"moves\": [{}], \"version\": 2}"))
        .assertFails(BAD_INPUT, "version 2 plan, newer", "Upgrade");
    Files.writeString(snapshot, "");
    plan().assertFails(BAD_INPUT, "not a usable snapshot: it is empty");
    assertThat(plan).content().contains("\"version\": 2");
  }

  @Test
  void neverWritesOverAnInput() throws IOException {
    String before = Files.readString(log) + Files.readString(snapshot);

    Cli.run("plan", "--audit-log", log, "--snapshot", snapshot, "--out", log)
        .assertFails(BAD_INPUT, "also an input");
    Cli.run("plan", "--audit-log", log, "--snapshot", snapshot, "--out", snapshot)
        .assertFails(BAD_INPUT, "also an input");
    Cli.run("snapshot", "--audit-log", log, "--out", folder.resolve("no/such"))
        .assertFails(BAD_INPUT, "does not exist");

    assertThat(Files.readString(log) + Files.readString(snapshot)).isEqualTo(before);
  }

  @Test
  void failsIfTheResultCannotBeWritten() {
    PrintWriter closed = new PrintWriter(new StringWriter());
    closed.close();

    assertThat(
            Main.run(
                closed, new PrintWriter(new StringWriter()), "top", "--audit-log", log.toString()))
        .isEqualTo(ExitCode.UNEXPECTED.number());
  }

  @Test
  void explainsBadUsage() throws IOException {
    Cli.run().assertFails(BAD_INPUT, "--help");
    Cli.run("plna").assertFails(BAD_INPUT, "hdfs-lbm plan");
    Cli.run("top").assertFails(BAD_INPUT, "--audit-log");
    plan("--include", "").assertFails(BAD_INPUT, "--include is empty");
    plan("-Dhadoop.security.authentication=kerberso").assertFails(BAD_INPUT, "kerberso");
    Cli.run("top", "--audit-log", "nosuchfs://x/log").assertFails(BAD_INPUT, "nosuchfs");
    plan("--slot", "10").assertFails(BAD_INPUT, "--slot", "with a unit");
    plan("-conf", folder.resolve("none.xml")).assertFails(BAD_INPUT, "none.xml");
    plan("-conf", log).assertFails(BAD_INPUT, "Cannot load the Hadoop configuration");
    Cli.run("run", "--audit-log", log)
        .assertFails(BAD_INPUT, "file:/// is not an HDFS NameNode", "-fs");
  }

  @Test
  void givesUpOnANameNodeThatIsSilentOrAbsent() throws IOException {
    String uri;
    try (ServerSocket silent = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
      uri = "hdfs://127.0.0.1:" + silent.getLocalPort();
      Cli.run("run", "--audit-log", log, "-fs", uri, "--namenode-timeout", "1s")
          .assertFails(ExitCode.UNREACHABLE, uri, "no answer within 1s");
    }
    Cli.run("plan", "--audit-log", log, "-fs", uri)
        .assertFails(ExitCode.UNREACHABLE, "Cannot reach the NameNode at " + uri);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "demo",
        "top",
        "snapshot",
        "plan",
        "apply",
        "run",
        "simulate",
        "daemon",
        "status",
        "pause",
        "resume",
        "undo",
        "doctor",
        "explain",
        "report"
      })
  void everyCommandHasHelp(String command) {
    assertThat(Cli.run(command, "--help").assertOk().out())
        .contains("Usage: hdfs-lbm " + command, "--format", "Exit codes");
  }

  private Cli plan(Object... more) {
    return Cli.run(
        Stream.concat(
                Stream.of(
                    "plan",
                    "--audit-log",
                    log,
                    "--snapshot",
                    snapshot,
                    "--out",
                    plan,
                    "--algorithm",
                    "lbm"),
                Arrays.stream(more))
            .toArray());
  }
}
