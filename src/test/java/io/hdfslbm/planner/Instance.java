package io.hdfslbm.planner;

import static io.hdfslbm.testing.Clusters.MIB;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.NodeInfo.Storage;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.lbm.DenseLbm;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.ReaderKind;
import io.hdfslbm.load.Series;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A random planning problem, in the planner's terms and in the paper's. */
public record Instance(Cluster cluster, Demand demand, Settings settings) {
  private static final List<EcPolicy> POLICIES =
      Stream.of(
              "RS-6-3-1024k",
              "RS-3-2-1024k",
              "XOR-2-1-1024k",
              "RS-LEGACY-6-3-1024k",
              "RS-10-4-1024k",
              "replication")
          .map(Clusters::policy)
          .toList();

  /** A block, numbered by its position in {@link #blocks}. */
  public record Block(HdfsFile file, BlockGroup group, InternalBlock stored) {}

  /** Every policy and size of file, on a healthy cluster with a rack for each node. */
  public static Instance mixed(Random random) {
    int nodes = 15 + random.nextInt(6);
    return withFiles(random, Clusters.nodes(nodes, nodes), POLICIES, 2 + random.nextInt(14), 3);
  }

  /** Small enough for brute force. */
  public static Instance tiny(Random random) {
    int nodes = 4 + random.nextInt(2);
    return withFiles(random, Clusters.nodes(nodes, nodes), List.of(Clusters.XOR_2_1), 3, 1);
  }

  /** Small enough to try every disk that each of a few moves could land on. */
  public static Instance small(Random random) {
    return withFiles(
        random, Clusters.nodes(6, 6), List.of(Clusters.XOR_2_1, EcPolicy.REPLICATION), 9, 1);
  }

  public Instance on(Cluster other) {
    return new Instance(other, demand, settings);
  }

  /** Few racks, small uneven disks, and nodes out of service, so that every rule bites. */
  public static Instance troubled(Random random) {
    List<NodeInfo> nodes = Clusters.nodes(16 + random.nextInt(10), 1 + random.nextInt(6));
    List<NodeInfo.State> states = List.of(NodeInfo.State.values());
    boolean domains = random.nextInt(4) == 0;
    nodes.replaceAll(
        node ->
            Clusters.withStorage(
                node,
                Map.of(
                    "DISK",
                    new Storage(
                        100 * MIB, (28 + random.nextInt(25)) * MIB, random.nextInt(20) * MIB))));
    nodes.replaceAll(
        node -> domains ? Clusters.withUpgradeDomain(node, "ud" + random.nextInt(8)) : node);
    nodes.set(0, Clusters.withState(nodes.get(0), states.get(random.nextInt(states.size()))));
    Instance instance = withFiles(random, nodes, POLICIES, 25, 3);
    return new Instance(
        instance.cluster,
        instance.demand,
        instance
            .settings
            .with(Keys.MAX_MOVES, "" + random.nextInt(40))
            .with(Keys.MAX_BYTES, random.nextInt(60) + "m")
            .with(Keys.EXCLUDE, "host1"));
  }

  private static Instance withFiles(
      Random random, List<NodeInfo> nodes, List<EcPolicy> policies, int fileCount, int mostGroups) {
    int slots = 1 + random.nextInt(12);
    List<Integer> positions =
        IntStream.range(0, nodes.size()).boxed().collect(Collectors.toCollection(ArrayList::new));
    HdfsFile[] files = new HdfsFile[fileCount];
    Map<String, long[]> reads = new HashMap<>();
    for (int file = 0; file < fileCount; file++) {
      EcPolicy policy = policies.get(random.nextInt(policies.size()));
      BlockGroup[] groups = new BlockGroup[1 + random.nextInt(mostGroups)];
      for (int i = 0; i < groups.length; i++) {
        Collections.shuffle(positions, random);
        long bytes = 1 + random.nextLong(random.nextBoolean() ? MIB : 2 * MIB * policy.dataUnits());
        groups[i] =
            Clusters.group(
                10L * file + i,
                policy,
                bytes,
                positions.stream()
                    .limit(policy.isStriped() ? policy.width() : 3)
                    .mapToInt(node -> node)
                    .toArray());
      }
      files[file] = Clusters.file("/f" + file, groups);
      int most = 2 + 30 / (file + 1);
      long[] series =
          IntStream.range(0, slots)
              .mapToLong(slot -> random.nextBoolean() ? random.nextInt(most) : 0)
              .toArray();
      series[random.nextInt(slots)]++;
      reads.put("/f" + file, series);
    }
    Settings settings =
        Settings.defaults()
            .with(Keys.ALGORITHM, "lbm")
            .with(Keys.MAX_MOVES, "1000")
            .with(Keys.DEGRADED_RATE, random.nextBoolean() ? "0" : "0.05");
    return new Instance(Clusters.cluster(nodes, files), Clusters.demand(reads), settings);
  }

  public PlanningInput input() {
    return Planning.with(settings, Clock.systemUTC())
        .input(cluster.nodes(), Planning.workloadOf(cluster, demand));
  }

  public Proposal plan() {
    return Planning.with(settings, Clock.systemUTC()).plan(cluster, demand);
  }

  public List<Block> blocks() {
    return cluster.files().stream()
        .flatMap(
            file ->
                file.groups().stream()
                    .flatMap(
                        group ->
                            group.blocks().stream().map(block -> new Block(file, group, block))))
        .toList();
  }

  public int blockOf(PlannedMove move) {
    List<Block> blocks = blocks();
    return IntStream.range(0, blocks.size())
        .filter(
            i ->
                blocks.get(i).group.id() == move.group()
                    && blocks.get(i).stored.index() == move.index())
        .findAny()
        .orElseThrow();
  }

  public int[] placement() {
    return blocks().stream()
        .mapToInt(block -> cluster.nodes().positionOf(block.stored.node()))
        .toArray();
  }

  /** Each block's demand in each slot, in MiB. */
  public double[][] denseDemand() {
    Map<String, Series> series =
        demand.files().stream().collect(Collectors.toMap(FileReads::path, FileReads::series));
    return blocks().stream()
        .map(
            block -> {
              ReadCost prices = ReadCost.from(settings);
              double[] wanted =
                  ReaderKind.SPLIT.of(block.file, block.file.groups().indexOf(block.group), prices);
              double cost =
                  prices
                      .spread(wanted, block.group, cluster.nodes())[
                      block.group.blocks().indexOf(block.stored)];
              double[] dense = new double[demand.window().slots()];
              Series reads = series.get(block.file.path());
              IntStream.range(0, reads.size())
                  .forEach(i -> dense[reads.slot(i)] = reads.reads(i) * cost / MIB);
              return dense;
            })
        .toArray(double[][]::new);
  }

  public DenseLbm dense() {
    int[] groups =
        blocks().stream()
            .mapToInt(block -> block.group.policy().isStriped() ? (int) block.group.id() : -1)
            .toArray();
    return new DenseLbm(denseDemand(), groups, placement(), cluster.nodes().all().size());
  }

  /**
   * The rule for open streams, restated: would the move be safe after those that led to this
   * placement?
   */
  public boolean sparesOpenStreams(
      List<Block> blocks, int[] start, int[] now, int block, int target) {
    int[] own =
        IntStream.range(0, blocks.size())
            .filter(i -> blocks.get(i).file.path().equals(blocks.get(block).file.path()))
            .toArray();
    Set<Integer> sources =
        Arrays.stream(own)
            .filter(i -> start[i] != now[i])
            .mapToObj(i -> start[i])
            .collect(Collectors.toSet());
    IntUnaryOperator worstIfDead =
        node ->
            Arrays.stream(own)
                .filter(i -> start[i] == node || now[i] == node)
                .map(
                    i ->
                        (int)
                            Arrays.stream(own)
                                .filter(j -> blocks.get(j).group.id() == blocks.get(i).group.id())
                                .filter(
                                    j ->
                                        j == i
                                            || sources.contains(start[j])
                                            || sources.contains(now[j])
                                            || !cluster.nodes().all().get(now[j]).isInService())
                                .count())
                .max()
                .orElse(0);
    int parity = blocks.get(block).group.policy().parityUnits();
    return worstIfDead.applyAsInt(now[block]) <= Math.max(1, parity - 1)
        && worstIfDead.applyAsInt(target) <= parity;
  }

  public int widestGroup() {
    return blocks().stream()
        .map(Block::group)
        .filter(group -> group.policy().isStriped())
        .mapToInt(BlockGroup::width)
        .max()
        .orElse(1);
  }
}
