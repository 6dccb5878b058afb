package io.hdfslbm.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.demo.EmbeddedCluster;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Writes;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.protocol.BlockType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicies;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.net.NetworkTopology;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which DataNodes the policy takes the Balancer to hide. Node i is in rack i mod 3. */
@Tag("slow")
class HiddenNodesIT {
  @Test
  void theDataNodesOfAnotherNameserviceDoNotHoldTheBalancerUp() throws Exception {
    LiveCluster.closeShared();
    try (EmbeddedCluster other = new EmbeddedCluster(LiveCluster.configuration(), 3, 3, 1);
        LiveCluster cluster =
            new LiveCluster(LiveCluster.forBalancer(LiveCluster.configuration()), 6, 3)) {
      // Each group is on nodes 0 to 4, so the first node's blocks can go only to another rack.
      List<String> files = IntStream.range(0, 4).mapToObj(i -> "/f" + i).toList();
      Writes.onFirstNodes(cluster.hadoop(), cluster.fs(), files, Clusters.RS_3_2, 3 * Clusters.MIB);
      StripeState before = cluster.stripes(files);
      cluster.setCapacity(256 * Clusters.MIB);
      cluster.setCapacity(cluster.holder("/f0", 0), 8 * Clusters.MIB);
      cluster.hadoop().triggerHeartbeats();
      Configuration conf = new Configuration(cluster.fs().getConf());
      conf.set(
          DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY,
          LbmBlockPlacementPolicy.class.getName());
      conf.set("dfs.nameservices", "ours,other");
      conf.unset(DFSConfigKeys.DFS_NAMENODE_RPC_ADDRESS_KEY);
      conf.set("dfs.namenode.rpc-address.ours", cluster.hadoop().getURI().getAuthority());
      conf.set("dfs.namenode.rpc-address.other", other.hadoop().getURI().getAuthority());

      assertThat(cluster.balance(conf, "-threshold", "30", "-idleiterations", "2")).isZero();

      assertThat(
              cluster
                  .descriptor(cluster.hadoop().getDataNodes().get(0).getDatanodeUuid())
                  .numBlocks())
          .isLessThan(4);
      cluster.awaitUnharmed(before, files);
    }
  }

  @Test
  void aNodeThatTheBalancerNamesForOneStorageTypeMayStillBeHiddenForAnother(@TempDir Path folder)
      throws Exception {
    LiveCluster.closeShared();
    String command = System.setProperty("sun.java.command", "Balancer -source dn1");
    try (MiniDFSCluster cluster =
        new MiniDFSCluster.Builder(LiveCluster.configuration(), folder.toFile())
            .numDataNodes(7)
            .storageTypes(new StorageType[] {StorageType.DISK, StorageType.ARCHIVE})
            .hosts(IntStream.range(0, 7).mapToObj(i -> "dn" + i).toArray(String[]::new))
            .racks(IntStream.range(0, 7).mapToObj(i -> "/r" + i % 3).toArray(String[]::new))
            .build()) {
      cluster.waitActive();
      List<DatanodeInfo> nodes =
          Arrays.stream(cluster.getFileSystem().getDataNodeStats())
              .sorted(Comparator.comparing(DatanodeInfo::getHostName))
              .toList();
      Configuration conf = new Configuration(cluster.getFileSystem().getConf());
      conf.set(
          DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY,
          LbmBlockPlacementPolicy.class.getName());
      NetworkTopology topology = NetworkTopology.getInstance(conf);
      nodes.forEach(topology::add);
      BlockPlacementPolicy policy =
          new BlockPlacementPolicies(conf, null, topology, null).getPolicy(BlockType.CONTIGUOUS);

      // It asks about an archived block, and so names node 3.
      assertThat(isMovable(policy, nodes, 4, 1, 3)).isTrue();

      // This group also has a block on the DISK of node 3, so its racks would become 3, 1 and 1.
      assertThat(isMovable(policy, nodes, 6, 1, 4, 0, 2)).isFalse();
      assertThat(isMovable(policy, nodes, 5, 2, 0, 1, 4)).as("within a rack").isTrue();
    } finally {
      System.setProperty("sun.java.command", command);
    }
  }

  /** The first holder is the source. */
  private static boolean isMovable(
      BlockPlacementPolicy policy, List<DatanodeInfo> nodes, int target, int... holders) {
    return policy.isMovable(
        IntStream.concat(Arrays.stream(holders), IntStream.of(target))
            .mapToObj(nodes::get)
            .toList(),
        nodes.get(holders[0]),
        nodes.get(target));
  }
}
