package io.hdfslbm.daemon;

import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.ExitCode;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Launcher;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Readers;
import io.hdfslbm.testing.Writes;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManagerTestUtil;
import org.apache.hadoop.hdfs.server.namenode.ha.HATestUtil;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Kerberos and a pair of NameNodes together, with hdfs-lbm in its own process. */
@Tag("own-jvm")
class SecureFailoverIT extends SecureFixture {
  private static final long BYTES = 200_000;
  private static final List<String> FILES = List.of("/a", "/b", "/c", "/d");

  @Test
  void movesBeforeAndAfterAFailoverButNotUntilTheBlockReportsAreIn() throws Exception {
    Configuration conf = startKdc();
    conf.setBoolean(DFSConfigKeys.DFS_HA_STANDBY_CHECKPOINTS_KEY, false);
    try (MiniDFSCluster cluster =
        new MiniDFSCluster.Builder(conf, folder.resolve("dfs").toFile())
            .nnTopology(MiniDFSNNTopology.simpleHATopology())
            .numDataNodes(7)
            .storagesPerDatanode(1)
            .build()) {
      cluster.transitionToActive(0);
      cluster.triggerHeartbeats();
      cluster.triggerBlockReports();
      DistributedFileSystem fs = HATestUtil.configureFailoverFs(cluster, conf);
      Writes.onFirstNodes(cluster, fs, FILES, XOR_2_1, BYTES);
      StripeState before = StripeState.of(cluster, fs, FILES);
      writeClientSettings(cluster);

      try (Readers readers = new Readers(fs, FILES, BYTES)) {
        assertThat(run().assertOk().json().findValuesAsText("status")).containsExactly("done");

        cluster.transitionToStandby(0);
        cluster.transitionToActive(1);
        countStaleStorages(cluster);
        run()
            .assertFails(
                ExitCode.CLUSTER_UNSAFE,
                "7 volumes have sent no block report",
                "-triggerBlockReport");

        cluster.triggerHeartbeats();
        cluster.triggerBlockReports();
        countStaleStorages(cluster);
        assertThat(run().assertOk().json().findValuesAsText("status")).containsExactly("done");
        readers.awaitReads(8);
      }
      LiveCluster.awaitUnharmed(before, () -> StripeState.of(cluster, fs, FILES));
    }
  }

  /** The NameNode does so by itself only every five minutes. */
  private static void countStaleStorages(MiniDFSCluster cluster) {
    for (int i = 0; i < 2; i++) {
      BlockManagerTestUtil.checkHeartbeat(cluster.getNamesystem(i).getBlockManager());
    }
  }

  private static void writeClientSettings(MiniDFSCluster cluster) throws IOException {
    Configuration client = new Configuration(false);
    String name = HATestUtil.getLogicalHostname(cluster);
    HATestUtil.setFailoverConfigurations(cluster, client, name);
    for (int i = 0; i < 2; i++) {
      client.set(
          "dfs.namenode.https-address."
              + name
              + "."
              + List.copyOf(DFSUtilClient.getNameNodeIds(client, name)).get(i),
          "localhost:" + cluster.getNameNode(i).getHttpsAddress().getPort());
    }
    client.set("dfs.client.failover.sleep.base.millis", "50");
    try (OutputStream out = Files.newOutputStream(folder.resolve("ha.xml"))) {
      client.writeXml(out);
    }
  }

  private static Cli run() throws Exception {
    AuditLines log = new AuditLines();
    FILES.forEach(log::open);
    return Launcher.run(
        folder,
        Map.of("HADOOP_CONF_DIR", folder.toString(), "HDFS_LBM_OPTS", kerberosOption()),
        Launcher.SCRIPT,
        "run",
        "-conf",
        site,
        "-conf",
        folder.resolve("ha.xml"),
        "--audit-log",
        log.writeTo(folder.resolve("log")),
        "--algorithm",
        "lbm",
        "--max-moves",
        1,
        "--datanode-metrics",
        "off",
        "--format",
        "json");
  }
}
