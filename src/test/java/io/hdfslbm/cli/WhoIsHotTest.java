package io.hdfslbm.cli;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.ExitCode;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.reads.UserShares;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Node 0 has a file of each of three tables, and a replicated one. The log has the opens of all but
 * HBase's, whose reads only the trace shows.
 */
class WhoIsHotTest {
  private static final String HFILE =
      "/hbase/data/default/users/0123456789abcdef0123456789abcdef/cf/f";
  private static final String SALES = "/w/a.db/sales/dt=1/0.parquet";
  private static final String CLICKS = "/w/a.db/clicks/dt=1/f.csv";

  @TempDir Path folder;
  private Path log;
  private Path trace;
  private Path snapshot;

  @BeforeEach
  void save() throws IOException {
    AuditLines lines = new AuditLines();
    StringBuilder traced = new StringBuilder();
    for (int second = 0; second < 60; second++) {
      lines
          .at(second)
          .by("ann/gw@EXAMPLE.COM (auth:KERBEROS)")
          .open(CLICKS, 3)
          .open(SALES)
          .by("<bob> (auth:SIMPLE)")
          .open(CLICKS)
          .open("/w/a.db/small/f");
      traced.append(
          Units.format(
                  "2026-01-01 10:00:%02d,000 DEBUG clienttrace: src: a, dest: b, bytes: 65536, op: HDFS_READ, cliID: c, offset: 0, srvID: dn04, blockid: BP:blk_-64_1, duration(ns): 1\n",
                  second)
              .repeat(50));
    }
    log = lines.writeTo(folder.resolve("log"));
    trace = Files.writeString(folder.resolve("trace"), traced);
    snapshot = folder.resolve("snapshot");
    SnapshotFile.write(
        snapshot,
        Clusters.withDisks(
            Clusters.cluster(
                Clusters.nodes(6, 1),
                Clusters.file(CLICKS, Clusters.group(-16, XOR_2_1, MIB, 0, 1)),
                Clusters.file(SALES, Clusters.group(-32, XOR_2_1, MIB, 0, 1)),
                Clusters.file("/w/a.db/small/f", Clusters.group(48, EcPolicy.REPLICATION, MIB, 0)),
                Clusters.file(HFILE, Clusters.group(-64, XOR_2_1, MIB, 4, 1))),
            2,
            new Random(1)));
  }

  @Test
  void aNodesLoadAddsUpByDiskTableUserFileAndWhatMayMove() throws IOException {
    JsonNode node =
        json(
            "explain",
            "--node",
            "HOST0",
            "--snapshot",
            snapshot,
            "--exclude-path",
            "/w/a.db/sales");

    double load = node.get("load").asDouble();
    for (String part : List.of("disks", "tables", "users", "files")) {
      assertThat(sum(node.get(part))).as(part).isCloseTo(load, within(1e-9));
    }
    assertThat(sum(node.get("fixed")) + node.get("movableLoad").asDouble())
        .isCloseTo(load, within(1e-9));
    assertThat(node.get("fixed").findValuesAsText("cause"))
        .containsExactlyInAnyOrder("replicated", "chosen-paths");
    assertThat(node.at("/tables/0/path").asText()).isEqualTo("/w/a.db/clicks");
    assertThat(node.get("movableLoad").asDouble())
        .isEqualTo(8)
        .isEqualTo(node.at("/tables/0/load").asDouble());
    assertThat(node.get("erasureCodedLoad").asDouble()).isCloseTo(load - 2, within(1e-9));
    assertThat(node.at("/users/1").toString()).isEqualTo("{\"user\":\"<bob>\",\"load\":4.0}");
  }

  @Test
  void aNodesUsersAreThoseOfTheWindowUnderAFilesPresentName() throws IOException {
    new AuditLines()
        .by("early")
        .open("/old", 99)
        .at(600)
        .by("late")
        .open("/old")
        .command("rename (options=[NONE])", "/old", CLICKS)
        .open(CLICKS)
        .writeTo(log);

    assertThat(
            json("explain", "--node", "dn00", "--snapshot", snapshot, "--window", "1m")
                .get("users")
                .findValuesAsText("user"))
        .containsExactly("late");
  }

  @Test
  void theTextSaysWhyLoadStaysAndAWrongNameIsRefused() {
    assertThat(
            run("explain", "--node", "host4:9866", "--snapshot", snapshot, "--client-trace", trace)
                .assertOk()
                .out())
        .contains(
            "the rules let 0% move",
            "100% may not (long-open-streams)", "/hbase/data/default/users\n", "no known user");
    assertThat(run("explain", "--node", "host5", "--snapshot", snapshot).assertOk().out())
        .contains("has 0 MiB/s")
        .doesNotContain("NaN");
    run("explain", "--node", "host9", "--snapshot", snapshot)
        .assertFails(ExitCode.BAD_INPUT, "names no DataNode", "host0:9866");
    run("explain", SALES, "--node", "host0", "--snapshot", snapshot)
        .assertFails(ExitCode.BAD_INPUT, "one thing");
  }

  @Test
  void oneOpenDoesNotEarnAUserTheLoadOfStreamsThatStayOpen() throws IOException {
    new AuditLines().at(-60).by("curious").open(HFILE).at(59).open(SALES).writeTo(log);

    for (String refresh : List.of("", "10s")) {
      JsonNode users =
          json(
                  "explain",
                  "--node",
                  "host4",
                  "--snapshot",
                  snapshot,
                  "--client-trace",
                  trace,
                  "--clients-refresh",
                  refresh)
              .get("users");
      assertThat(users.at("/0/user").asText()).as(refresh).isEqualTo(UserShares.UNKNOWN);
      assertThat(users.at("/0/load").asDouble()).isGreaterThan(0.9 * sum(users));
    }
  }

  @Test
  void aNodesExplanationSaysWhatWasLeftOut() {
    assertThat(
            run("explain", "--node", "host0", "--snapshot", snapshot, "--max-files", 2)
                .assertOk()
                .out())
        .contains("% of the reads, those of the least read files");
  }

  @Test
  void topSaysWhenItCannotRankByLoadAndRefusesABadMetricsFile() {
    assertThat(run("top", "--snapshot", snapshot).assertOk().err()).contains("by their opens");
    assertThat(run("top", "--datanode-metrics", "live").assertOk().err())
        .contains("by their opens");
    run("top", "--snapshot", snapshot, "--datanode-metrics", log)
        .assertFails(ExitCode.BAD_INPUT, "an audit log");
  }

  @Test
  void aKeyInTheConfigurationDoesNotMakeTopAskTheCluster() {
    // Any try to connect would be refused for this scheme, with a warning.
    assertThat(
            run("top", "-D", "fs.defaultFS=none:///", "-D", "dfs.lbm.datanode-metrics=live")
                .assertOk()
                .err())
        .doesNotContain("by their opens");
  }

  @Test
  void usersAndFilesCountTheSameOpensWhenClientsRefresh() throws IOException {
    AuditLines lines = new AuditLines();
    for (int beat = 0; beat < 10; beat++) {
      lines.at(10 * beat).open(SALES);
    }
    lines.writeTo(log);

    JsonNode top = json("top", "--by", "user", "-D", "dfs.lbm.clients-refresh=10s");

    assertThat(top.at("/users/0/reads").asInt()).isEqualTo(top.at("/files/0/reads").asInt());
  }

  @Test
  void aFilesExplanationNamesTheKindOfReaderUnlessItsReadsAreKnown() throws IOException {
    assertThat(run("explain", SALES, "--snapshot", snapshot).out())
        .contains("taken to be Parquet tasks");
    assertThat(json("explain", SALES, "--snapshot", snapshot).get("reader").asText())
        .isEqualTo("parquet");
    assertThat(
            json("explain", HFILE, "--snapshot", snapshot, "--client-trace", trace).has("reader"))
        .isFalse();
  }

  @Test
  void topGroupsByTableAndByUser() throws IOException {
    assertThat(json("top", "--by", "table").get("tables").toString())
        .startsWith("[{\"path\":\"/w/a.db/clicks\",\"reads\":240,\"files\":1},");
    assertThat(json("top", "--by", "user").get("users").toString())
        .isEqualTo("[{\"user\":\"ann\",\"reads\":240},{\"user\":\"<bob>\",\"reads\":120}]");
    assertThat(
            json("top", "--by", "user", "--include-path", "/w/a.db/sales")
                .get("users")
                .findValuesAsText("reads"))
        .containsExactly("60");
    run("top", "--by", "user", "--depth", 1).assertFails(ExitCode.BAD_INPUT, "--depth");
  }

  @Test
  void manyUsersAreCountedTogetherAndTheBusiestStayApart() {
    UserShares users = new UserShares(16);
    for (int i = 0; i < 1000; i++) {
      users.add("busy", 0, 1);
      users.add("user" + i, 0, 1);
    }

    assertThat(users.opens())
        .hasSizeLessThanOrEqualTo(17)
        .containsEntry("busy", 1000L)
        .containsKey(UserShares.OTHERS);
    assertThat(users.opens().values().stream().mapToLong(each -> each).sum()).isEqualTo(2000);
  }

  @Test
  void withExactCountsTopRanksByLoadAndNamesFilesAndHosts() throws IOException {
    JsonNode top = json("top", "--by", "table", "--client-trace", trace, "--snapshot", snapshot);

    assertThat(top.at("/tables/0/path").asText()).isEqualTo("/hbase/data/default/users");
    assertThat(top.at("/tables/0/load").asDouble()).isCloseTo(50 * 17 / 16.0, within(1e-6));
    assertThat(top.at("/blocks/0").toString())
        .isEqualTo(
            "{\"block\":\"blk_-64\",\"node\":\"dn04\",\"host\":\"host4:9866\",\"path\":\""
                + HFILE
                + "\",\"reads\":3000,\"bytes\":196608000}");
    assertThat(
            run("top", "--client-trace", trace, "--snapshot", snapshot, "--include-path", "/w")
                .assertOk()
                .out())
        .contains(CLICKS)
        .doesNotContain("/hbase", "blk_");
    assertThat(run("top", "--client-trace", trace).assertOk().out()).contains("dn04", "--snapshot");
  }

  private static double sum(JsonNode parts) {
    return parts.findValues("load").stream().mapToDouble(JsonNode::asDouble).sum();
  }

  private JsonNode json(Object... arguments) throws IOException {
    return run(Stream.concat(Arrays.stream(arguments), Stream.of("--format", "json")).toArray())
        .assertOk()
        .json();
  }

  private Cli run(Object... arguments) {
    return Cli.run(
        Stream.concat(
                Arrays.stream(arguments), Stream.of("--audit-log", log, "--log-time-zone", "UTC"))
            .toArray());
  }
}
