package io.hdfslbm.hdfs;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.cluster.Redundancy;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** There are only as many DataNodes as the stripe is wide, so nothing is ever reconstructed. */
@Tag("slow")
class RedundancyIT {
  @Test
  @Tag("hadoop-behaviour")
  void aDrainingNodeDoesNotHideAGroupThatLostItsParity() throws Exception {
    try (LiveCluster cluster = new LiveCluster(LiveCluster.configuration(), 5, 1);
        NameNodeClient nameNode = cluster.connect()) {
      cluster.write("/f", Clusters.RS_3_2, 3 * Clusters.MIB);
      String draining = cluster.holder("/f", 0);
      for (DatanodeID lost : cluster.locations("/f").subList(1, 3)) {
        cluster.stop(lost.getDatanodeUuid());
        cluster.hadoop().setDataNodeDead(lost);
      }
      cluster.descriptor(draining).startDecommission();
      Await.until("the group is counted", () -> nameNode.redundancy().endangered() == 1);

      assertThat(nameNode.redundancy()).isEqualTo(new Redundancy(1, 1, 1, 1, 3));
    }
  }
}
