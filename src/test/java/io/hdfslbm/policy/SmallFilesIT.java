package io.hdfslbm.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Small files as they are written: this NameNode never gets round to mending their racks. */
@Tag("hadoop-behaviour")
class SmallFilesIT {
  @Test
  void fsckFindsNoUnsatisfactoryPlacementWhereTheStockPolicyHasSixty() throws Exception {
    Configuration conf = Placements.configuration();
    conf.set(DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_KEY, "1h");
    try (LiveCluster cluster = new LiveCluster(conf, 15, 3)) {
      assertThat(writeAndCheck(cluster, "/ours"))
          .containsPattern("Unsatisfactory placement block groups:\\s+0 ");

      cluster
          .hadoop()
          .getNamesystem()
          .getBlockManager()
          .refreshBlockPlacementPolicy(LiveCluster.configuration());
      assertThat(writeAndCheck(cluster, "/stock"))
          .containsPattern("Unsatisfactory placement block groups:\\s+60 ");
    }
  }

  private static String writeAndCheck(LiveCluster cluster, String folder) throws Exception {
    for (int i = 0; i < 60; i++) {
      cluster.writeAnywhere(folder + "/" + i, Clusters.RS_6_3, 1000L * (i + 1));
    }
    return cluster.fsck(folder);
  }
}
