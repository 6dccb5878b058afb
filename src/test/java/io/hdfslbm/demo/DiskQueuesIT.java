package io.hdfslbm.demo;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import io.hdfslbm.testing.LiveCluster;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The benchmarks are only as true as this rig. */
@Tag("slow")
class DiskQueuesIT {
  @TempDir Path folder;

  @Test
  void eachMibThatIsReadOrCopiedHoldsItsDiskUnlessItIsCached() throws Exception {
    try (LiveCluster cluster = new LiveCluster(LiveCluster.withSmallBlocks(8 << 20), 4, 1)) {
      cluster.write("/f", XOR_2_1, 16 * MIB);
      Multiset<String> charged = ConcurrentHashMultiset.create();
      DiskQueues disks = DiskQueues.on(cluster.hadoop());
      disks.charge(disk -> charged.add(disk, 1));
      String source = cluster.firstGroup("/f").copiesOf(0).get(0).volume();

      cluster
          .run(
              "apply",
              LiveCluster.savePlan(folder.resolve("plan"), null, cluster.move("/f", 0, true)))
          .assertOk();

      String target = cluster.firstGroup("/f").copiesOf(0).get(0).volume();
      assertThat(charged.elementSet()).containsExactlyInAnyOrder(source, target);
      assertThat(charged.count(source)).isEqualTo(8);
      assertThat(charged.count(target)).as("the checksums begin another MiB").isEqualTo(9);

      charged.clear();
      disks.cache(1);
      assertThat(cluster.read("/f")).isEqualTo(cluster.read("/f"));

      assertThat(charged.count(target)).isEqualTo(8);
      assertThat(disks.takeTally().cachedShare()).isEqualTo(0.5);
    }
  }
}
