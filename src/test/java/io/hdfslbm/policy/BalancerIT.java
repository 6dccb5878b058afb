package io.hdfslbm.policy;

import static io.hdfslbm.testing.Clusters.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.OpenFile;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyDefault;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.SimulatedFSDataset;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * The real, stock Balancer. Disks are simulated, which is the only way to give each its own use.
 */
@Tag("slow")
class BalancerIT {
  private static final long CAPACITY = 40 * MIB;

  @Test
  void balancesWithoutMakingARackFullerWhereTheStockPolicyDoes() throws Exception {
    try (LiveCluster cluster = new LiveCluster(simulatedDisks(), 9, 3)) {
      List<String> files = IntStream.range(0, 16).mapToObj(i -> "/f" + i).toList();
      for (String file : files) {
        cluster.writeAnywhere(file, Clusters.RS_6_3, 6 * MIB);
      }
      addNodes(cluster, "/r0", "/r1", "/r2");

      assertThat(balance(cluster, LbmBlockPlacementPolicy.class, 10, 6))
          .as("the exit code")
          .isZero();
      // The mean is 12 MiB, and the threshold is worth 4.
      for (DataNode node : cluster.hadoop().getDataNodes()) {
        assertThat(node.getFSDataset().getDfsUsed())
            .as(node.toString())
            .isBetween(8 * MIB, 16 * MIB);
      }
      assertThat(fullestRack(cluster, files)).isEqualTo(3);

      // Free space in one rack alone tempts the Balancer to cross racks. The threshold stays above
      // one block, or it would hand a block back and forth for ever.
      addNodes(cluster, "/r0", "/r0", "/r0", "/r0");
      balance(cluster, LbmBlockPlacementPolicy.class, 5, 2);
      assertThat(fullestRack(cluster, files)).isEqualTo(3);
      balance(cluster, BlockPlacementPolicyDefault.class, 5, 2);
      assertThat(fullestRack(cluster, files)).isGreaterThan(3);
    }
  }

  /** Simulated blocks have made-up bytes, so this reads them without checking. */
  @Test
  void failsAStreamThatIsOpenOnAFileOfManyGroups() throws Exception {
    try (LiveCluster cluster = new LiveCluster(simulatedDisks(), 9, 3)) {
      cluster.writeAnywhere("/f", Clusters.RS_6_3, 16 * 6 * MIB);
      cluster.fs().setVerifyChecksum(false);
      try (FSDataInputStream old = cluster.fs().open(LiveCluster.path("/f"))) {
        old.transferTo(OutputStream.nullOutputStream());
        addNodes(cluster, "/r0", "/r1", "/r2");
        balance(cluster, BlockPlacementPolicyDefault.class, 10, 2);

        assertThat(cluster.read("/f")).hasSize(16 * 6 * (int) MIB);
        assertThatThrownBy(
                () -> {
                  for (int pass = 0; pass < 2; pass++) {
                    old.seek(0);
                    old.transferTo(OutputStream.nullOutputStream());
                  }
                })
            .hasMessageMatching(OpenFile.TOO_FEW_BLOCKS);
      }
    }
  }

  private static Configuration simulatedDisks() {
    Configuration conf = Placements.configuration();
    SimulatedFSDataset.setFactory(conf);
    conf.setLong(SimulatedFSDataset.CONFIG_PROPERTY_CAPACITY, CAPACITY);
    conf.setLong(DFSConfigKeys.DFS_BLOCK_SIZE_KEY, MIB);
    return LiveCluster.forBalancer(conf);
  }

  private static void addNodes(LiveCluster cluster, String... racks) throws IOException {
    int first = cluster.hadoop().getDataNodes().size();
    String[] hosts =
        IntStream.range(first, first + racks.length).mapToObj(i -> "dn" + i).toArray(String[]::new);
    cluster
        .hadoop()
        .startDataNodes(cluster.fs().getConf(), racks.length, true, null, racks, hosts, null);
    cluster.embedded().awaitQuiet();
  }

  private static int balance(
      LiveCluster cluster, Class<?> replicator, int threshold, int idleIterations)
      throws Exception {
    Configuration conf = new Configuration(cluster.fs().getConf());
    conf.set(DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY, replicator.getName());
    return cluster.balance(
        conf,
        "-threshold",
        Integer.toString(threshold),
        "-idleiterations",
        Integer.toString(idleIterations));
  }

  private static long fullestRack(LiveCluster cluster, List<String> files) throws IOException {
    long fullest = 0;
    for (String file : files) {
      List<DatanodeInfo> holders = cluster.locations(file);
      assertThat(holders).hasSize(9);
      fullest =
          Math.max(
              fullest,
              Collections.max(
                  holders.stream()
                      .collect(
                          Collectors.groupingBy(
                              DatanodeInfo::getNetworkLocation, Collectors.counting()))
                      .values()));
    }
    return fullest;
  }
}
