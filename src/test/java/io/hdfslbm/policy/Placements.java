package io.hdfslbm.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.policy.ProfileState.Kind;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.namenode.FSNamesystem;
import org.apache.hadoop.metrics2.MetricsRecord;
import org.apache.hadoop.metrics2.impl.MetricsCollectorImpl;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;

/** What the placement tests do with a real NameNode. */
public final class Placements {
  private Placements() {}

  /** The one key that an admin sets. */
  static Configuration configuration() {
    Configuration conf = LiveCluster.configuration();
    conf.set(
        DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY, LbmBlockPlacementPolicy.class.getName());
    return conf;
  }

  /** Gives a running NameNode a new policy that has placed nothing yet: ours, or the stock one. */
  public static void switchTo(LiveCluster cluster, boolean ours) throws IOException {
    Configuration conf = new Configuration(cluster.fs().getConf());
    if (ours) {
      conf.set(
          DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY,
          LbmBlockPlacementPolicy.class.getName());
    }
    cluster.hadoop().getNamesystem().getBlockManager().refreshBlockPlacementPolicy(conf);
  }

  static BlockPlacementPolicy striped(FSNamesystem names) {
    return names.getBlockManager().getStriptedBlockPlacementPolicy();
  }

  /** As monitoring sees it. */
  static Object metric(String name) {
    MetricsCollectorImpl collector = new MetricsCollectorImpl();
    DefaultMetricsSystem.instance().getSource(PlacementMetrics.NAME).getMetrics(collector, true);
    MetricsRecord record = collector.getRecords().get(0);
    Map<String, Object> values = new HashMap<>();
    record.tags().forEach(tag -> values.put(tag.name(), tag.value()));
    record.metrics().forEach(metric -> values.put(metric.name(), metric.value()));
    return values.get(name);
  }

  /**
   * Asks for no nodes, which makes the policy look and deals nothing, until its profile is in this
   * state.
   */
  static void awaitProfile(FSNamesystem names, Kind kind) throws Exception {
    Await.until(
        "the profile is " + kind,
        () ->
            Topology.place(striped(names), "/f", 0, null).isEmpty()
                && kind.name().equals(metric("ProfileState")));
  }

  public static void awaitUsableProfile(FSNamesystem names) throws Exception {
    awaitProfile(names, Kind.USABLE);
  }

  /** Publishes a profile in which these many nodes are hot, and returns their ids. */
  static Set<String> heat(LiveCluster cluster, int nodes, Path folder) throws Exception {
    Set<String> hot = new HashSet<>();
    AuditLines log = new AuditLines();
    for (int i = 0; hot.size() < nodes; i++) {
      String file = "/table/day=1/part-" + i;
      cluster.writeAnywhere(file, Clusters.RS_6_3, 1000);
      log.open(file, hot.add(cluster.holder(file, 0)) ? 50 : 1);
    }
    assertThat(
            cluster
                .run("run", "--publish-only", "--audit-log", log.writeTo(folder.resolve("log")))
                .assertOk()
                .out())
        .contains("/system/lbm/profile.json");
    awaitProfile(cluster.hadoop().getNamesystem(), Kind.USABLE);
    return hot;
  }
}
