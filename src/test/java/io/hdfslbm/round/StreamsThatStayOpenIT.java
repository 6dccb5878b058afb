package io.hdfslbm.round;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.ExitCode;
import io.hdfslbm.demo.DiskQueues;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.RegionServer;
import io.hdfslbm.testing.RunningDaemon;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.server.datanode.DataNodeTestUtils;
import org.apache.log4j.FileAppender;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.apache.log4j.PatternLayout;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Six files of a full RS-3-2 stripe have their first block on one node. Streams that were opened
 * before the log began keep reading that block, as HBase's would.
 */
@Tag("slow")
class StreamsThatStayOpenIT {
  private static final Logger TRACE =
      Logger.getLogger("org.apache.hadoop.hdfs.server.datanode.DataNode.clienttrace");
  private static final List<String> FILES =
      IntStream.range(0, 6).mapToObj(i -> "/hbase/" + i).toList();

  @TempDir Path folder;
  private LiveCluster cluster;
  private StripeState before;
  private String hot;
  private Path log;
  private Path trace;
  private RegionServer server;
  private DiskQueues disks;

  @BeforeEach
  void write() throws Exception {
    cluster = LiveCluster.shared(9);
    disks = DiskQueues.on(cluster.hadoop());
    for (String file : FILES) {
      cluster.write(file, RS_3_2, 3 * MIB);
    }
    cluster.embedded().awaitQuiet();
    before = cluster.stripes(FILES);
    hot = cluster.holder(FILES.get(0), 0);
  }

  @AfterEach
  void verify() throws Exception {

    TRACE.setLevel(Level.OFF);
    TRACE.removeAllAppenders();
    disks.charge(disk -> 0);
    server.close();
    cluster.awaitUnharmed(before, FILES);
  }

  @Test
  void byDefaultTheirBlocksStayAndEachCommandGivesTheRecipe() throws Exception {
    read(0);

    assertThat(cluster.runBriskly("measure", "--for", "3s").assertOk().out())
        .contains("streams that stay open", "--clients-refresh")
        .doesNotContain("likely to help");
    assertThat(cluster.runBriskly("doctor", "--audit-log", log).out())
        .contains("keep their streams open", "--clients-refresh")
        .doesNotContain("debug.cmdlist");
    assertThat(cluster.runBriskly("doctor", "--audit-log", log, "--client-trace", trace).out())
        .contains("traced reads count");
    assertThat(
            cluster.runBriskly("top", "--audit-log", log, "--client-trace", trace).assertOk().out())
        .containsSubsequence("MiB/s", "/hbase/", "blk_", "dn0:", "/hbase/");
    assertThat(
            cluster
                .runBriskly(
                    "run", "--audit-log", log, "--client-trace", trace, "--algorithm", "lbm")
                .assertOk()
                .out())
        .contains("No moves", "--clients-refresh")
        .doesNotContain("--algorithm lbm");
    assertThat(readsForEachPread().all()).isLessThan(1.1);
  }

  @Test
  void withARefresherAndThePromiseTheHotNodeIsRelievedAndTheRoundHelped() throws Exception {
    // Without a wait to shorten, no round helps.
    disks.charge(disk -> 3_000_000);
    read(1000);
    Share first = readsForEachPread();

    try (RunningDaemon daemon = daemon()) {
      daemon.await(
          "it has a verdict",
          () -> daemon.metric("verdict_helped") + daemon.metric("verdict_hurt") > 0);
      Share second = readsForEachPread();

      assertThat(cluster.runBriskly("status").assertOk().out()).startsWith("Round 1 helped.");
      assertThat(second.ofHotNode()).isLessThan(first.ofHotNode() / 2);
      assertThat(second.all()).isLessThan(1.1);
      assertThat(daemon.request("GET", "/health").statusCode()).isEqualTo(200);
    }
  }

  @Test
  void withThePromiseBrokenTheRoundHurtAndTheDaemonStops() throws Exception {
    read(0);
    // A stream decodes only if it asks while the old holder is still listed, which here is a
    // moment.
    DataNodeTestUtils.pauseIBR(cluster.dataNode(hot));

    try (RunningDaemon daemon = daemon()) {
      try {
        daemon.await("two streams decode", () -> readsForEachPread().all() > 1.6);
      } finally {
        DataNodeTestUtils.resumeIBR(cluster.dataNode(hot));
      }
      daemon.awaitHold("Round 1 hurt");

      assertThat(readsForEachPread().all()).isGreaterThan(1.5);
      assertThat(daemon.request("GET", "/health").statusCode()).isEqualTo(503);
      assertThat(daemon.metric("verdict_hurt")).isOne();
      assertThat(daemon.request("GET", "/status").body()).doesNotContain("/hbase");
      assertThat(cluster.runBriskly("status").assertOk().out())
          .startsWith("Round 1 hurt.")
          .contains("decode", "  /hbase/", "hdfs-lbm resume");
      assertThat(cluster.runBriskly("status", 1, "--format", "json").json().get("verdict").asText())
          .isEqualTo("hurt");
      cluster.runBriskly("report", "--out", folder.resolve("page")).assertOk();
      assertThat(folder.resolve("page"))
          .content()
          .containsSubsequence("</h1>", "Round 1 hurt", "/hbase/", "started by");
      cluster.runBriskly("run", "--audit-log", log).assertFails(ExitCode.HELD_BACK, "Round 1 hurt");

      cluster.runBriskly("resume").assertOk();
      daemon.awaitRole("active");
    }
  }

  private record Share(double all, double ofHotNode) {}

  /** By the DataNodes' own logs. */
  private Share readsForEachPread() throws Exception {
    int skipped = Files.readAllLines(trace).size();
    double asked = (double) server.awaitPreads(600);
    List<String> served =
        Files.readAllLines(trace).stream()
            .skip(skipped)
            .filter(line -> line.contains("HDFS_READ") && line.contains("blk_-"))
            .toList();
    Share share =
        new Share(
            served.size() / asked,
            (double) served.stream().filter(line -> line.contains(hot)).count() / asked);
    System.out.println("block reads for each pread: " + share);
    return share;
  }

  private void read(long refreshMillis) throws Exception {
    server = new RegionServer(cluster, FILES, refreshMillis);
    log = cluster.embedded().startAuditLog();
    trace = folder.resolve("trace");
    TRACE.setAdditivity(false);
    TRACE.addAppender(
        new FileAppender(new PatternLayout("%d{ISO8601} %p %c{2}: %m%n"), trace.toString()));
    TRACE.setLevel(Level.DEBUG);
    server.awaitPreads(300);
  }

  private RunningDaemon daemon() throws Exception {
    // The daemon has one round. Four slots, of which two are part full, would not show it that the
    // heat recurs.
    Await.until("the trace has eight slots", () -> secondsInTrace() >= 8);
    return RunningDaemon.withShortPeriods(
        "-fs",
        cluster.hadoop().getURI(),
        cluster.httpOption(),
        "--audit-log",
        log,
        "--client-trace",
        trace,
        "--clients-refresh",
        "1s",
        "--interval",
        "1h",
        "--quick-rounds=false",
        "--window",
        "2m",
        "--slot",
        "1s");
  }

  private long secondsInTrace() throws IOException {
    return Files.readAllLines(trace).stream()
        .filter(line -> line.contains("HDFS_READ"))
        .map(line -> line.substring(0, line.indexOf(',')))
        .distinct()
        .count();
  }
}
