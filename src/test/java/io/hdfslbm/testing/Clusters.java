package io.hdfslbm.testing;

import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.NodeInfo.State;
import io.hdfslbm.cluster.NodeInfo.Storage;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Window;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Made-up clusters. Node i is {@code dn00}, {@code dn01} and so on. */
public final class Clusters {
  public static final long MIB = Units.MIB;
  public static final long TIB = MIB << 20;
  public static final EcPolicy RS_6_3 = policy("RS-6-3-1024k");
  public static final EcPolicy RS_3_2 = policy("RS-3-2-1024k");
  public static final EcPolicy XOR_2_1 = policy("XOR-2-1-1024k");

  private Clusters() {}

  public static EcPolicy policy(String name) {
    return EcPolicy.named(name).orElseThrow();
  }

  public static String id(int node) {
    return (node < 10 ? "dn0" : "dn") + node;
  }

  /** Node i is in rack {@code i mod racks}, and 40% full. */
  public static List<NodeInfo> nodes(int count, int racks) {
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                new NodeInfo(
                    id(i),
                    "host" + i + ":9866",
                    "192.0.2." + i + ":9866",
                    "/r" + i % racks,
                    null,
                    State.IN_SERVICE,
                    Map.of("DISK", new Storage(10 * TIB, 4 * TIB, 6 * TIB)),
                    1,
                    0,
                    List.of()))
        .collect(Collectors.toCollection(ArrayList::new));
  }

  public static NodeInfo withState(NodeInfo node, State state) {
    return new NodeInfo(
        node.id(),
        node.name(),
        node.address(),
        node.rack(),
        node.upgradeDomain(),
        state,
        node.storage(),
        1,
        0,
        List.of());
  }

  public static NodeInfo withStorage(NodeInfo node, Map<String, Storage> storage) {
    return new NodeInfo(
        node.id(),
        node.name(),
        node.address(),
        node.rack(),
        node.upgradeDomain(),
        node.state(),
        storage,
        1,
        0,
        List.of());
  }

  public static String volume(String node, int disk) {
    return node + "-d" + disk;
  }

  /** Disk i is at {@code /data/i}, and 40% full. */
  public static NodeInfo withDisks(NodeInfo node, int disks) {
    return node.withVolumes(
        IntStream.range(0, disks)
            .mapToObj(
                i -> new Volume(volume(node.id(), i), "DISK", 10 * TIB, 4 * TIB, "/data/" + i, 1))
            .toList());
  }

  /** With each block on a random one. */
  public static Cluster withDisks(Cluster cluster, int disks, Random random) {
    return landed(
        cluster.on(cluster.nodes().with(node -> withDisks(node, disks))), group -> group, random);
  }

  /** After this change to the groups, with each block that has no disk on a random one. */
  public static Cluster landed(Cluster cluster, UnaryOperator<BlockGroup> change, Random random) {
    UnaryOperator<InternalBlock> land =
        block -> {
          List<Volume> volumes = cluster.nodes().get(block.node()).volumes();
          return block.volume() != null
              ? block
              : block.on(volumes.get(random.nextInt(volumes.size())).id());
        };
    return Cluster.of(
        null,
        cluster.nodes(),
        cluster.files().stream()
            .map(file -> file.withGroups(group -> change.apply(group).withBlocks(land)))
            .toList());
  }

  public static NodeInfo withUpgradeDomain(NodeInfo node, String domain) {
    return new NodeInfo(
        node.id(),
        node.name(),
        node.address(),
        node.rack(),
        domain,
        node.state(),
        node.storage(),
        1,
        0,
        List.of());
  }

  /** Puts the indices that hold bytes on the given nodes, in order; -1 leaves one missing. */
  public static BlockGroup group(long id, EcPolicy policy, long bytes, int... nodes) {
    int[] indices =
        IntStream.range(0, policy.width())
            .filter(index -> policy.blockBytes(bytes, index) > 0)
            .toArray();
    List<InternalBlock> blocks =
        IntStream.range(0, policy.isStriped() ? indices.length : nodes.length)
            .filter(i -> nodes[i] >= 0)
            .mapToObj(
                i ->
                    new InternalBlock(
                        policy.isStriped() ? indices[i] : 0, id(nodes[i]), "DISK", null))
            .toList();
    return new BlockGroup(id, bytes, policy, BlockGroup.State.CLOSED, blocks, 0);
  }

  /** Full stripes with consecutive ids, each on random nodes. */
  public static BlockGroup[] randomGroups(
      long firstId, int count, EcPolicy policy, int nodes, Random random) {
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                group(
                    firstId + i,
                    policy,
                    (long) policy.dataUnits() * policy.cellBytes(),
                    random.ints(0, nodes).distinct().limit(policy.width()).toArray()))
        .toArray(BlockGroup[]::new);
  }

  public static HdfsFile file(String path, BlockGroup... groups) {
    return new HdfsFile(
        path,
        HdfsFile.UNKNOWN_ID,
        List.of(),
        Arrays.stream(groups).mapToLong(BlockGroup::bytes).sum(),
        groups[0].policy(),
        List.of(groups),
        0);
  }

  public static Cluster cluster(List<NodeInfo> nodes, HdfsFile... files) {
    return Cluster.of(null, Nodes.of(nodes), List.of(files));
  }

  /** In real time, and silent. */
  public static RunContext context(Settings settings) {
    return RunContext.of(settings, Clock.systemUTC(), Progress.NONE, new Stop());
  }

  /** Demand in slots of one second. */
  public static Demand demand(Map<String, long[]> readsByPath) {
    int slots = readsByPath.values().stream().mapToInt(reads -> reads.length).max().orElse(1);
    return Demand.ofOpens(
        new Window(Instant.EPOCH, Duration.ofSeconds(1), slots),
        new TreeMap<>(readsByPath)
            .entrySet().stream()
                .map(
                    file ->
                        new FileReads(file.getKey(), null, Series.of(file.getValue()), false, 0))
                .toList(),
        0);
  }
}
