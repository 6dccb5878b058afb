package io.hdfslbm.daemon;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.demo.StripeState;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Copies;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Readers;
import io.hdfslbm.testing.RunningDaemon;
import io.hdfslbm.testing.Writes;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;
import org.apache.hadoop.hdfs.server.namenode.ha.ConfiguredFailoverProxyProvider;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two nameservices on one set of DataNodes, each a pair of NameNodes. */
@Tag("slow")
class NameservicesIT {
  private static final List<String> FILES = List.of("/a", "/b", "/c", "/d");
  private static final long BYTES = MIB / 4;

  @TempDir static Path folder;
  private static MiniDFSCluster cluster;
  private static Path site;
  private static DistributedFileSystem fs;

  @BeforeAll
  static void start() throws Exception {
    LiveCluster.closeShared();
    cluster =
        new MiniDFSCluster.Builder(LiveCluster.configuration(), folder.resolve("dfs").toFile())
            .nnTopology(MiniDFSNNTopology.simpleHAFederatedTopology(2))
            .numDataNodes(6)
            .storagesPerDatanode(1)
            .build();
    cluster.transitionToActive(0);
    cluster.transitionToActive(2);
    reportBlocks();
    Configuration client = new Configuration(false);
    client.set("dfs.nameservices", "ns0,ns1");
    client.set("dfs.client.failover.sleep.base.millis", "50");
    for (int i = 0; i < 4; i++) {
      String nameservice = "ns" + i / 2;
      client.set("dfs.ha.namenodes." + nameservice, "nn0,nn1");
      client.set(
          "dfs.namenode.rpc-address." + nameservice + ".nn" + i % 2,
          "127.0.0.1:" + cluster.getNameNodePort(i));
      client.set(
          "dfs.client.failover.proxy.provider." + nameservice,
          ConfiguredFailoverProxyProvider.class.getName());
    }
    site = folder.resolve("site.xml");
    try (OutputStream out = Files.newOutputStream(site)) {
      client.writeXml(out);
    }
    client.addResource("core-default.xml");
    fs = (DistributedFileSystem) FileSystem.newInstance(URI.create("hdfs://ns0"), client);
  }

  @AfterAll
  static void stop() throws IOException {
    fs.close();
    cluster.shutdown();
  }

  @Test
  void aDaemonKeepsItsLockAndItsMoveThroughAFailoverAndFollowsTheOtherLog() throws Exception {
    Writes.onFirstNodes(cluster, fs, FILES, XOR_2_1, BYTES);
    StripeState before = StripeState.of(cluster, fs, FILES);
    logReads("nn0.log", FILES.subList(0, 2));
    Copies.hold(cluster);

    try (Readers readers = new Readers(fs, FILES, BYTES);
        RunningDaemon daemon =
            RunningDaemon.inThisJvm(
                "-conf",
                site,
                "-fs",
                "hdfs://ns0",
                "--audit-log",
                folder.resolve("nn0.log"),
                folder.resolve("nn1.log"),
                "--algorithm",
                "lbm",
                "--window",
                "10m",
                "--log-time-zone",
                "UTC")) {
      daemon.await("a copy is under way", Copies::isOneHeld);
      cluster.transitionToStandby(0);
      cluster.transitionToActive(1);
      reportBlocks();
      Copies.release();
      daemon.await("the move is confirmed", () -> daemon.metric("moves_done_total") == 1);

      logReads("nn1.log", FILES.subList(2, 4));
      daemon.await(
          "the files of the other log have moved", () -> daemon.metric("moves_done_total") >= 2);
      assertThat(
              Cli.run("report", "-conf", site, "-fs", "hdfs://ns0", "--out", folder.resolve("page"))
                  .exit())
          .isZero();
      assertThat(folder.resolve("page")).content().containsPattern("/[cd]</td>\\s*<td[^>]*>done");
      readers.awaitReads(8);
      assertThat(daemon.log()).doesNotContain("standby");
      assertThat(daemon.metric("moves_failed_total") + daemon.metric("moves_unconfirmed_total"))
          .isZero();

      assertThat(run("status", "ns1").json().get("daemons")).isEmpty();
      assertThat(
              run("run", "ns1", "--audit-log", folder.resolve("nn0.log"))
                  .json()
                  .get("round")
                  .asInt())
          .isOne();
      assertThat(run("pause", "ns1").json().get("paused").asBoolean()).isTrue();
      assertThat(run("status", "ns0").json().get("paused").asBoolean()).isFalse();
    }
    LiveCluster.awaitUnharmed(before, () -> StripeState.of(cluster, fs, FILES));
  }

  /**
   * A new active keeps spare copies until it has had a heartbeat, and then a report, from each
   * node.
   */
  private static void reportBlocks() throws IOException {
    cluster.triggerHeartbeats();
    cluster.triggerBlockReports();
  }

  /** The NameNodes of one JVM share a logger, so their logs are written here. */
  private static void logReads(String name, List<String> files) throws IOException {
    AuditLines lines =
        new AuditLines().at(Duration.between(AuditLines.START, Instant.now()).toMillis() / 1000.0);
    files.forEach(file -> lines.open(file, 50));
    lines.writeTo(folder.resolve(name));
  }

  private static Cli run(String command, String nameservice, Object... options) {
    return Cli.run(
            Stream.concat(
                    Stream.of(
                        command,
                        "-conf",
                        site,
                        "-fs",
                        "hdfs://" + nameservice,
                        LiveCluster.BY_LOAD,
                        "--format",
                        "json"),
                    Arrays.stream(options))
                .toArray())
        .assertOk();
  }
}
