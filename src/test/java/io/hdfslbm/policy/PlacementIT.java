package io.hdfslbm.policy;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static io.hdfslbm.testing.LiveCluster.path;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.demo.StripeState;
import io.hdfslbm.policy.ProfileState.Kind;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.LiveCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.protocol.BlockType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicies;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/**
 * 15 DataNodes in 3 racks with only the replicator key set: first with no profile, then with one.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("own-jvm")
class PlacementIT {
  private static LiveCluster cluster;
  private static BlockPlacementPolicy ours;
  private static BlockPlacementPolicy stock;

  @TempDir Path folder;

  @BeforeAll
  static void start() throws IOException {
    cluster = new LiveCluster(Placements.configuration(), 15, 3);
    ours = Placements.striped(cluster.hadoop().getNamesystem());
    stock =
        new BlockPlacementPolicies(
                LiveCluster.configuration(),
                null,
                cluster.dataNodeManager().getNetworkTopology(),
                null)
            .getPolicy(BlockType.STRIPED);
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  @Order(1)
  void theMetricsSayThatThereIsNoProfileEvenAfterAnFsck() throws Exception {
    Placements.awaitProfile(cluster.hadoop().getNamesystem(), Kind.MISSING);

    cluster.fsck("/");

    assertThat(Placements.metric("ProfileState")).isEqualTo("MISSING");
    assertThat(Placements.metric("PlacementsWithProfile")).isEqualTo(0L);
  }

  @Test
  @Order(2)
  void indexZeroIsNotTiedToTheWriter() {
    DatanodeDescriptor writer =
        cluster.descriptor(cluster.hadoop().getDataNodes().get(0).getDatanodeUuid());
    Function<BlockPlacementPolicy, Long> onWriter =
        policy ->
            IntStream.range(0, 200)
                .filter(
                    i ->
                        Topology.place(policy, "/f", 9, writer)
                            .get(0)
                            .getDatanodeDescriptor()
                            .equals(writer))
                .count();

    long withOurs = onWriter.apply(ours);

    assertThat(onWriter.apply(stock)).isEqualTo(200);
    assertThat(withOurs).isLessThanOrEqualTo(50);
  }

  @Test
  @Order(3)
  void aPartitionStartsOffTheHotNodesAndIsThenDealtEvenly() throws Exception {
    Set<String> hot = Placements.heat(cluster, 3, folder);
    DatanodeDescriptor writer = cluster.descriptor(hot.iterator().next());
    Map<String, Integer> blocks = new HashMap<>();
    List<String> firstBlocks = new ArrayList<>();

    for (int i = 0; i < 3000; i++) {
      String file = "/table/_temporary/0/attempt_" + i + "/day=2/part";
      List<DatanodeStorageInfo> group = Topology.place(ours, file, 9, writer);
      assertThat(
              group.stream()
                  .collect(
                      Collectors.groupingBy(
                          storage -> storage.getDatanodeDescriptor().getNetworkLocation(),
                          Collectors.counting()))
                  .values())
          .containsExactly(3L, 3L, 3L);
      ids(group).forEach(node -> blocks.merge(node, 1, Integer::sum));
      firstBlocks.add(ids(group).findFirst().orElseThrow());
    }

    assertThat(firstBlocks.subList(0, 3)).doesNotContainAnyElementsOf(hot);
    // The mean is 200, and chance alone would leave each node about 14 away from it.
    assertThat(blocks.keySet())
        .hasSize(15)
        .allMatch(node -> Collections.frequency(firstBlocks, node) <= 210);
    assertThat(Collections.max(blocks.values()) / (3000 * 9 / 15.0)).isLessThanOrEqualTo(1.08);
  }

  @Test
  @Order(4)
  void favouredNodesAndReplicatedFilesAreAsInStockHdfs() throws Exception {
    cluster.write("/favoured", RS_6_3, 6 * MIB);
    DFSTestUtil.createFile(cluster.fs(), path("/replicated"), 1000, (short) 3, 1);
    cluster.embedded().awaitQuiet();

    assertThat(cluster.holder("/favoured", 0))
        .isEqualTo(cluster.hadoop().getDataNodes().get(0).getDatanodeUuid());
    assertThat(
            Arrays.stream(
                    cluster
                        .fs()
                        .getClient()
                        .getLocatedFileInfo("/replicated", false)
                        .getLocatedBlocks()
                        .get(0)
                        .getLocations())
                .map(DatanodeInfo::getNetworkLocation)
                .distinct())
        .hasSize(2);
  }

  @Test
  @Order(5)
  void decommissioningAndReconstructionWorkAsBefore() throws Exception {

    cluster.writeAnywhere("/mended", RS_6_3, 6 * MIB);
    DatanodeDescriptor leaving = cluster.descriptor(cluster.holder("/mended", 0));
    DatanodeDescriptor dying = cluster.descriptor(cluster.holder("/mended", 1));
    StripeState before = cluster.stripes(List.of("/mended"));

    cluster.dataNodeManager().getDatanodeAdminManager().startDecommission(leaving);
    Await.until("its block has been copied", () -> cluster.locations("/mended").size() == 10);
    for (DatanodeDescriptor gone : List.of(leaving, dying)) {
      cluster.stop(gone.getDatanodeUuid());
      cluster.hadoop().setDataNodeDead(gone);
    }
    Await.until("the lost block has been rebuilt", () -> cluster.locations("/mended").size() == 9);
    cluster.embedded().awaitQuiet();

    assertThat(cluster.stripes(List.of("/mended")).lastingHarmSince(before)).isEmpty();
    assertThat(Placements.metric("Faults")).isEqualTo(0L);
  }

  private static Stream<String> ids(List<DatanodeStorageInfo> group) {
    return group.stream().map(storage -> storage.getDatanodeDescriptor().getDatanodeUuid());
  }
}
