package io.hdfslbm.policy;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Settings;
import io.hdfslbm.profile.Folders;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.profile.LoadProfile.Folder;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.AddBlockFlag;
import org.apache.hadoop.hdfs.protocol.BlockType;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.net.Node;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mockito.MockedStatic;
import org.mockito.Mockito;

/** The striped policy on topologies that are too large, or faults too rare, for a real cluster. */
class StripedPolicyTest {
  private static final float[] FULL_STRIPES = {1, 1, 1, 1, 1, 1};

  @TempDir Path folder;

  @Test
  void aNewFileAvoidsTheNodesThatAreBusyWhenItsSiblingsAreRead() throws Exception {
    Topology topology = new Topology(9, i -> "/r" + i % 3);
    // Nodes 0 to 2 are busy by day, and 3 to 5 by night.
    BlockPlacementPolicy policy =
        topology.oursWith(
            folder.resolve("p"),
            i -> new float[] {i < 3 ? 9 : 1, i >= 3 && i < 6 ? 9 : 1},
            Map.of(
                "/day",
                new Folder(new float[] {1, 0}, FULL_STRIPES, 0),
                "/night",
                new Folder(new float[] {0, 1}, FULL_STRIPES, 0)));

    assertThat(Topology.place(policy, "/day/date=new/f", 9, null).subList(6, 9))
        .containsExactlyInAnyOrderElementsOf(topology.storages.subList(0, 3));
    assertThat(Topology.place(policy, "/night/_temporary/0/attempt_1/f", 9, null).subList(6, 9))
        .containsExactlyInAnyOrderElementsOf(topology.storages.subList(3, 6));
  }

  @Test
  void slowNodesGetTheParityEvenOnceTheirBlocksHaveMovedOff() throws Exception {
    Nodes nodes =
        Nodes.of(Clusters.nodes(9, 3))
            .with(node -> node.with(node.state(), node.id().compareTo("dn03") < 0 ? 0.25 : 1));
    Cluster cluster =
        Cluster.of(
            null,
            nodes,
            List.of(
                Clusters.file(
                    "/a", Clusters.group(1, Clusters.RS_6_3, 6 << 20, 3, 4, 5, 6, 7, 8, 0, 1, 2))));
    LoadProfile profile =
        Planning.with(Settings.defaults(), Clock.systemUTC())
            .input(
                nodes, Planning.workloadOf(cluster, Clusters.demand(Map.of("/a", new long[] {9}))))
            .profile();
    Topology topology = new Topology(9, i -> "/r" + i % 3);
    BlockPlacementPolicy policy = topology.oursWith(folder.resolve("p"), profile);

    Multiset<Integer> dataBlocks = HashMultiset.create();
    for (int i = 0; i < 30; i++) {
      Topology.place(policy, "/b", 9, null)
          .subList(0, 6)
          .forEach(storage -> dataBlocks.add(topology.numberOf(storage)));
    }

    // An even deal would give each 20, and one by speed 7.
    assertThat(List.of(0, 1, 2)).allMatch(slow -> dataBlocks.count(slow) <= 9);
    assertThat(profile.nodes().get("dn00")).as("its load, with no speed in it").containsOnly(0);
  }

  @Test
  void heatThatWasSpentStaysSpentWhenAQuickRoundPublishesTheSameLoads() {
    LoadProfile profile =
        new LoadProfile(
            1,
            Map.of("hot", new float[] {3}, "cool", new float[] {1}),
            Map.of(),
            new int[0],
            Collections.emptyMap());
    Forecast first = new Forecast(profile);
    assertThat(first.of(List.of("/")).heatOf("hot", 0)).isPositive();
    first.of(List.of("/")).spare("hot", 100);

    assertThat(
            first.updatedTo(profile.withHottest(new int[] {7})).of(List.of("/")).heatOf("hot", 0))
        .isZero();
    LoadProfile later =
        new LoadProfile(
            1,
            Map.of("hot", new float[] {4}, "cool", new float[] {1}),
            Map.of(),
            new int[0],
            Collections.emptyMap());
    assertThat(first.updatedTo(later).of(List.of("/")).heatOf("hot", 0)).isPositive();
  }

  @Test
  void smallFilesDoNotHerdOnTheCoolestNode() throws Exception {
    Topology topology = new Topology(9, i -> "/r" + i % 3);
    BlockPlacementPolicy policy =
        topology.oursWith(
            folder.resolve("p"),
            i -> new float[] {i == 0 ? 0.8f : 1},
            Map.of("/", new Folder(new float[] {1}, new float[] {1}, 0)));

    long onCoolest =
        IntStream.range(0, 900)
            .filter(
                i -> Topology.place(policy, "/f", 9, null).get(0).equals(topology.storages.get(0)))
            .count();

    assertThat(onCoolest).isBetween(95L, 110L);
  }

  @Test
  void mendingKeepsToTheRackThatNeedsTheBlockAndDoesNotHerdOnItsCoolNodes() throws Exception {
    Topology topology = new Topology(30, i -> "/r" + i % 3);
    topology.seed(1);
    BlockPlacementPolicy ours =
        topology.oursWith(folder.resolve("p"), i -> new float[] {i >= 18 ? 10 : 1}, Map.of());
    List<DatanodeStorageInfo> survivors = topology.storages.subList(0, 8);

    Map<Integer, Long> blocksByNode =
        IntStream.range(0, 800)
            .mapToObj(i -> topology.numberOf(Topology.mend(ours, survivors)))
            .collect(Collectors.groupingBy(node -> node, Collectors.counting()));

    assertThat(blocksByNode).containsOnlyKeys(8, 11, 14, 17, 20, 23, 26, 29);
    assertThat(blocksByNode.values()).allMatch(blocks -> blocks < 140);
  }

  @Test
  void writersAtTheSameTimeShareOneDeal() {
    Topology topology = new Topology(9, i -> "/r" + i % 3);
    BlockPlacementPolicy ours = topology.ours(BlockType.STRIPED);
    long faults = PlacementMetrics.INSTANCE.faults.sum();
    AtomicIntegerArray firstBlocks = new AtomicIntegerArray(9);
    Runnable writer =
        () -> {
          for (int i = 0; i < 450; i++) {
            firstBlocks.incrementAndGet(
                topology.numberOf(Topology.place(ours, "/t/f", 9, null).get(0)));
          }
        };

    Stream.generate(() -> CompletableFuture.runAsync(writer, task -> new Thread(task).start()))
        .limit(8)
        .toList()
        .forEach(CompletableFuture::join);

    // Chance alone would leave each about 19 away from 400.
    assertThat(IntStream.range(0, 9).map(firstBlocks::get))
        .allMatch(blocks -> Math.abs(blocks - 400) <= 12);
    assertThat(PlacementMetrics.INSTANCE.faults.sum()).isEqualTo(faults);
  }

  @Test
  void remembersHundredsOfFoldersAndForgetsThoseThatWereWrittenLongestAgo() {
    Tallies tallies = new Tallies();
    String[] nodes = IntStream.range(0, 100).mapToObj(Clusters::id).toArray(String[]::new);
    ToLongFunction<String> remembered =
        name ->
            Arrays.stream(tallies.rowsOf(name, 6, nodes))
                .filter(row -> tallies.get(row, 0) == 1)
                .count();
    for (int i = 0; i < 200; i++) {
      Arrays.stream(tallies.rowsOf("/t/day=" + i, 6, nodes)).forEach(row -> tallies.add(row, 0, 1));
    }
    assertThat(IntStream.range(0, 200).mapToLong(i -> remembered.applyAsLong("/t/day=" + i)).sum())
        .isGreaterThan(19_900);
    long busy = remembered.applyAsLong("/t/day=0");

    for (int i = 0; i < 5 * Tallies.ROWS / nodes.length; i++) {
      tallies.rowsOf("/u/day=" + i, 6, nodes);
      tallies.rowsOf("/t/day=0", 6, nodes);
    }

    assertThat(remembered.applyAsLong("/t/day=0")).isEqualTo(busy);
    assertThat(remembered.applyAsLong("/t/day=1")).isZero();
  }

  @Test
  void neverReturnsAnExcludedNodeWhereStockHdfsDoes() {
    Topology topology = new Topology(12, i -> i < 10 ? "/big" : "/small" + i);
    Set<Node> excluded = Set.of(topology.node(0), topology.node(1), topology.node(11));
    Function<BlockPlacementPolicy, List<Node>> place =
        policy ->
            Arrays.stream(
                    policy.chooseTarget(
                        "/f",
                        9,
                        null,
                        new ArrayList<>(),
                        false,
                        new HashSet<>(excluded),
                        1,
                        Topology.HOT,
                        null))
                .<Node>map(DatanodeStorageInfo::getDatanodeDescriptor)
                .toList();
    BlockPlacementPolicy stock = topology.stock();
    BlockPlacementPolicy ours = topology.ours(BlockType.STRIPED);

    assertThat(IntStream.range(0, 50).mapToObj(i -> place.apply(stock)).flatMap(List::stream))
        .containsAnyElementsOf(excluded);
    for (int i = 0; i < 50; i++) {
      assertThat(place.apply(ours))
          .hasSize(9)
          .doesNotHaveDuplicates()
          .doesNotContainAnyElementsOf(excluded);
    }
  }

  @Test
  void keepsToTheStoragePolicyThoughOtherStorageIsCooler() throws Exception {
    Topology topology =
        new Topology(30, i -> "/r" + i % 3, i -> i < 15 ? StorageType.DISK : StorageType.SSD);
    BlockPlacementPolicy ours =
        topology.oursWith(folder.resolve("p"), i -> new float[] {i < 15 ? 10 : 0}, Map.of());

    for (int i = 0; i < 50; i++) {
      List<DatanodeStorageInfo> group = Topology.place(ours, "/f", 9, null);
      assertThat(group)
          .extracting(DatanodeStorageInfo::getStorageType)
          .containsOnly(StorageType.DISK);
      assertThat(Topology.mend(ours, group.subList(0, 8)).getStorageType())
          .isEqualTo(StorageType.DISK);
    }
  }

  @Test
  void keepsOffTheWriterWhenAskedTo() {
    Topology topology = new Topology(12, i -> "/r" + i % 3);
    BlockPlacementPolicy ours = topology.ours(BlockType.STRIPED);

    for (int i = 0; i < 50; i++) {
      assertThat(
              ours.chooseTarget(
                  "/f",
                  9,
                  topology.node(0),
                  new ArrayList<>(),
                  false,
                  null,
                  1,
                  Topology.HOT,
                  EnumSet.of(AddBlockFlag.NO_LOCAL_WRITE)))
          .hasSize(9)
          .doesNotContain(topology.storages.get(0));
    }
  }

  @Test
  void withFewerNodesThanThePolicyIsWideStillPlacesWhatItCan() {
    for (int nodes = 1; nodes < 9; nodes++) {
      assertThat(
              Topology.place(
                  new Topology(nodes, i -> "/r" + i % 2).ours(BlockType.STRIPED), "/f", 9, null))
          .hasSize(nodes)
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void aFaultOfOursFallsBackOnTheStockAnswer() {
    BlockPlacementPolicy ours = new Topology(12, i -> "/r" + i % 3).ours(BlockType.STRIPED);
    long faults = PlacementMetrics.INSTANCE.faults.sum();

    try (MockedStatic<Folders> broken =
        Mockito.mockStatic(
            Folders.class,
            call -> {
              throw new IllegalStateException("a bug");
            })) {
      assertThat(Topology.place(ours, "/f", 9, null)).hasSize(9);
    }

    assertThat(PlacementMetrics.INSTANCE.faults.sum()).isEqualTo(faults + 1);
  }
}
