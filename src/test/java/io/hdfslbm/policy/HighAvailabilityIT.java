package io.hdfslbm.policy;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.config.Keys;
import io.hdfslbm.policy.ProfileState.Kind;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Writes;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;
import org.apache.hadoop.hdfs.server.namenode.ha.HATestUtil;
import org.apache.hadoop.hdfs.server.namenode.ha.ObserverReadProxyProvider;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A pair of NameNodes with the policy on. */
@Tag("slow")
class HighAvailabilityIT {
  private static MiniDFSCluster cluster;
  private static DistributedFileSystem fs;
  private static Path clientConf;

  @TempDir static Path folder;

  @BeforeAll
  static void start() throws Exception {
    LiveCluster.closeShared();
    Configuration conf = Placements.configuration();
    conf.set(Keys.PROFILE_REFRESH.key(), "200ms");
    cluster =
        new MiniDFSCluster.Builder(conf, folder.resolve("dfs").toFile())
            .nnTopology(MiniDFSNNTopology.simpleHATopology())
            .numDataNodes(4)
            .build();
    cluster.transitionToActive(1);
    fs = HATestUtil.configureFailoverFs(cluster, conf);
    Configuration client = new Configuration(false);
    HATestUtil.setFailoverConfigurations(
        client,
        HATestUtil.getLogicalHostname(cluster),
        List.of(
            cluster.getNameNode(0).getNameNodeAddress(),
            cluster.getNameNode(1).getNameNodeAddress()),
        ObserverReadProxyProvider.class);
    client.set("dfs.client.failover.sleep.base.millis", "50");
    clientConf = folder.resolve("client.xml");
    try (OutputStream out = Files.newOutputStream(clientConf)) {
      client.writeXml(out);
    }
  }

  @AfterAll
  static void stop() {
    cluster.shutdown();
  }

  @Test
  void nameNodesStartLeaveSafeModeAndFailOverWithTheProfileAbsentOrInHdfs() throws Exception {
    write("/first", 2 * MIB);
    restartAndFailOverTo(0, Kind.MISSING);

    AuditLines log = new AuditLines();
    for (int i = 0; i < 8; i++) {
      write("/f" + i, MIB);
      log.open("/f" + i, 1 << i);
    }
    Cli round =
        Cli.run(
                "run",
                "-conf",
                clientConf,
                "--algorithm",
                "lbm",
                "--audit-log",
                log.writeTo(folder.resolve("log")),
                "--format",
                "json")
            .assertOk();
    assertThat(round.json().findValuesAsText("status")).containsOnly("done");

    restartAndFailOverTo(1, Kind.USABLE);
    restartAndFailOverTo(0, Kind.USABLE);

    // Without block reports no move can be confirmed, and here nothing tells of that beforehand.
    List<String> files = IntStream.range(0, 8).mapToObj(i -> "/g" + i).toList();
    Writes.onFirstNodes(cluster, fs, files, XOR_2_1, 1000);
    AuditLines more = new AuditLines();
    files.forEach(more::open);
    cluster.transitionToStandby(0);
    cluster.transitionToActive(1);
    Cli stale =
        Cli.run(
            "run",
            "-conf",
            clientConf,
            "--algorithm",
            "lbm",
            "--audit-log",
            more.writeTo(folder.resolve("more")),
            "--moves-per-source",
            8,
            "--moves-per-target",
            8,
            "--move-timeout",
            "2s",
            "--format",
            "json");
    assertThat(stale.json().findValuesAsText("status"))
        .contains("skipped")
        .filteredOn("unconfirmed"::equals)
        .hasSize(3);
  }

  private static void write(String path, long bytes) throws IOException {
    Writes.anywhere(cluster, fs, path, XOR_2_1, LiveCluster.content(path, bytes));
  }

  private static void restartAndFailOverTo(int next, Kind profile) throws Exception {
    cluster.restartNameNode(next, true);
    cluster.transitionToStandby(1 - next);
    cluster.transitionToActive(next);
    cluster.triggerBlockReports();
    Await.until("safe mode has ended", () -> !cluster.getNameNode(next).isInSafeMode());

    Placements.awaitProfile(cluster.getNamesystem(next), profile);
    write("/after", 2 * MIB);
    assertThat(fs.getFileStatus(LiveCluster.path("/after")).getLen()).isEqualTo(2 * MIB);
  }
}
