package io.hdfslbm.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.policy.ProfileState.Kind;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyRackFaultTolerant;
import org.apache.hadoop.hdfs.tools.DFSAdmin;
import org.apache.hadoop.util.ToolRunner;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Switching on and off with {@code dfsadmin -reconfig}, by editing a site file. */
@Tag("own-jvm")
class ReconfigurationIT {
  private static final String SITE = "reconfiguration-site.xml";

  @Test
  void oneKeySwitchesBothPoliciesOnAndOffAndNoThreadIsLeft(@TempDir Path folder) throws Exception {
    Path site = Path.of(getClass().getResource("/").toURI()).resolve(SITE);
    HdfsConfiguration.init();
    Configuration.addDefaultResource(SITE);
    try (LiveCluster cluster = new LiveCluster(LiveCluster.configuration(), 3, 3)) {
      cluster.write("/a", Clusters.XOR_2_1, 10);
      cluster
          .run(
              "run",
              "--publish-only",
              "--audit-log",
              new AuditLines().open("/a").writeTo(folder.resolve("log")))
          .assertOk();
      Set<Thread> before = Thread.getAllStackTraces().keySet();

      for (int turn = 0; turn < 3; turn++) {
        reconfigure(
            cluster,
            site,
            Map.of(
                DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY,
                LbmBlockPlacementPolicy.class.getName()));
        assertThat(Placements.striped(cluster.hadoop().getNamesystem()))
            .isInstanceOf(LbmStripedBlockPlacementPolicy.class);
        Placements.awaitProfile(cluster.hadoop().getNamesystem(), Kind.USABLE);

        reconfigure(cluster, site, Map.of());
        assertThat(Placements.striped(cluster.hadoop().getNamesystem()))
            .isExactlyInstanceOf(BlockPlacementPolicyRackFaultTolerant.class);
      }

      // The DataNodes share this JVM, and their threads come and go.
      Await.until(
          "the policies' threads have ended",
          () ->
              Thread.getAllStackTraces().keySet().stream()
                  .filter(thread -> !before.contains(thread))
                  .noneMatch(
                      thread -> thread.getName().matches("(?i).*(lbm|cache|lease|ipc client).*")));
    } finally {
      Files.deleteIfExists(site);
    }
  }

  private static void reconfigure(LiveCluster cluster, Path site, Map<String, String> keys)
      throws Exception {
    Configuration conf = new Configuration(false);
    conf.set(FileSystem.FS_DEFAULT_NAME_KEY, cluster.fs().getUri().toString());
    conf.setBoolean(DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_CONSIDERLOAD_KEY, false);
    conf.set(DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_KEY, "1");
    keys.forEach(conf::set);
    try (OutputStream out = Files.newOutputStream(site)) {
      conf.writeXml(out);
    }
    assertThat(
            ToolRunner.run(
                new DFSAdmin(),
                new String[] {
                  "-reconfig", "namenode", cluster.hadoop().getNameNode().getHostAndPort(), "start"
                }))
        .isZero();
    Await.until(
        "the reconfiguration has ended",
        () -> cluster.hadoop().getNameNode().getReconfigurationTaskStatus().stopped());
  }
}
