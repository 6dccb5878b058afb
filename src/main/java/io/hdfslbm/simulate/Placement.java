package io.hdfslbm.simulate;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.evidence.EarlierEvidence;
import io.hdfslbm.evidence.Sources;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.OpenPrice;
import io.hdfslbm.load.ReaderKind;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.rule.HistoryLimits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Where a trace's objects are stored. Immutable: a move gives a new store. */
public final class Placement {
  /** For an object that is a whole file. */
  static final int WHOLE_FILE = -1;

  /** How objects become blocks on a made-up cluster. */
  public enum Layout {
    /** Each object is one block, and k objects share a group. HDFS does not do this. */
    PAPER,
    /** Each object is a file of one full stripe. */
    STRIPE,
    /** Each object is a file of one cell. */
    CELL
  }

  private final Nodes nodes;
  private final List<HdfsFile> files;
  private final int[] fileOf;
  private final int[] indexOf;

  private final EarlierEvidence model;

  private Placement(
      Nodes nodes, List<HdfsFile> files, int[] fileOf, int[] indexOf, EarlierEvidence model) {
    this.model = model;
    this.nodes = nodes;
    this.files = files;
    this.fileOf = fileOf;
    this.indexOf = indexOf;
  }

  /** The cluster must have every object of the trace. */
  public static Placement of(Cluster cluster, Trace trace, EarlierEvidence model) {
    List<HdfsFile> files =
        trace.names().stream().map(name -> cluster.file(name).orElseThrow()).toList();
    return ofWholeFiles(cluster.nodes(), files, model).withGroups(group -> group);
  }

  /** Empty, equal nodes, and random placement that is even over the racks. */
  public static Placement madeUp(
      int objects, Layout layout, int nodeCount, int racks, EcPolicy policy, Random random) {
    Map<String, NodeInfo.Storage> disk =
        Map.of(NodeInfo.DEFAULT_STORAGE_TYPE, new NodeInfo.Storage(1L << 50, 0, 1L << 50));
    Nodes nodes =
        Nodes.of(
            IntStream.range(0, nodeCount)
                .mapToObj(
                    i ->
                        new NodeInfo(
                            "dn" + i,
                            "dn" + i,
                            "dn" + i,
                            "/r" + i % racks,
                            null,
                            NodeInfo.State.IN_SERVICE,
                            disk,
                            1,
                            0,
                            List.of()))
                .toList());
    int k = policy.dataUnits();
    long bytes = (long) policy.cellBytes() * (layout == Layout.CELL ? 1 : k);
    List<HdfsFile> files =
        IntStream.range(0, layout == Layout.PAPER ? (objects + k - 1) / k : objects)
            .mapToObj(
                i ->
                    new HdfsFile(
                        "/f" + i,
                        HdfsFile.UNKNOWN_ID,
                        List.of(),
                        bytes,
                        policy,
                        List.of(
                            new BlockGroup(
                                i, bytes, policy, BlockGroup.State.CLOSED, List.of(), 0)),
                        0))
            .toList();
    if (layout != Layout.PAPER) {
      return ofWholeFiles(nodes, files, EarlierEvidence.NONE).placedAtRandom(random);
    }
    List<Integer> places =
        IntStream.range(0, objects).boxed().collect(Collectors.toCollection(ArrayList::new));
    Collections.shuffle(places, random);
    return new Placement(
            nodes,
            files,
            places.stream().mapToInt(place -> place / k).toArray(),
            places.stream().mapToInt(place -> place % k).toArray(),
            EarlierEvidence.NONE)
        .placedAtRandom(random);
  }

  private static Placement ofWholeFiles(Nodes nodes, List<HdfsFile> files, EarlierEvidence model) {
    return new Placement(
        nodes,
        files,
        IntStream.range(0, files.size()).toArray(),
        IntStream.range(0, files.size()).map(i -> WHOLE_FILE).toArray(),
        model);
  }

  public Nodes nodes() {
    return nodes;
  }

  HdfsFile fileOf(int object) {
    return files.get(fileOf[object]);
  }

  OpenPrice priceOf(int object) {
    return model.priceOf(fileOf(object)).orElseGet(() -> ReaderKind.of(fileOf(object), false));
  }

  EarlierEvidence model() {
    return model;
  }

  /** The one data block that the object is, or {@link #WHOLE_FILE}. */
  int indexOf(int object) {
    return indexOf[object];
  }

  /** Every striped group placed anew, where there are nodes enough for it. */
  Placement placedAtRandom(Random random) {
    List<List<NodeInfo>> racks =
        new ArrayList<>(
            nodes.all().stream()
                .filter(NodeInfo::isInService)
                .collect(Collectors.groupingBy(NodeInfo::rack, TreeMap::new, Collectors.toList()))
                .values());
    int inService = racks.stream().mapToInt(List::size).sum();
    return withGroups(
        group ->
            group.policy().isStriped() && group.width() <= inService
                ? placedAtRandom(group, racks, random)
                : group);
  }

  private static BlockGroup placedAtRandom(
      BlockGroup group, List<List<NodeInfo>> racks, Random random) {
    Collections.shuffle(racks, random);
    List<NodeInfo> chosen = new ArrayList<>();
    for (int turn = 0; chosen.size() < group.width(); turn++) {
      for (int i = 0; i < racks.size() && chosen.size() < group.width(); i++) {
        List<NodeInfo> rack = racks.get(i);
        if (turn < rack.size()) {
          Collections.swap(rack, turn, turn + random.nextInt(rack.size() - turn));
          chosen.add(rack.get(turn));
        }
      }
    }
    Collections.shuffle(chosen, random);
    List<InternalBlock> blocks = new ArrayList<>();
    for (int index = 0; index < group.policy().width(); index++) {
      if (group.blockBytes(index) > 0) {
        blocks.add(
            new InternalBlock(
                index, chosen.get(blocks.size()).id(), NodeInfo.DEFAULT_STORAGE_TYPE, null));
      }
    }
    return new BlockGroup(group.id(), group.bytes(), group.policy(), group.state(), blocks, 0);
  }

  /** Splits each node whose disks are not known into so many, and deals its blocks to them. */
  public Placement withDisks(int disks, Random random) {
    Set<String> unknown =
        nodes.all().stream()
            .filter(node -> node.volumes().isEmpty() && !node.storage().isEmpty())
            .map(NodeInfo::id)
            .collect(Collectors.toSet());
    return on(same -> same.with(node -> unknown.contains(node.id()) ? split(node, disks) : node))
        .withGroups(
            group ->
                group.withBlocks(
                    block ->
                        unknown.contains(block.node())
                            ? block.on(nameOfDisk(block.storageType(), random.nextInt(disks)))
                            : block));
  }

  private static NodeInfo split(NodeInfo node, int disks) {
    List<Volume> volumes = new ArrayList<>();
    node.storage()
        .forEach(
            (type, all) ->
                IntStream.range(0, disks)
                    .forEach(
                        disk ->
                            volumes.add(
                                new Volume(
                                    nameOfDisk(type, disk),
                                    type,
                                    all.capacity() / disks,
                                    all.used() / disks,
                                    null,
                                    1))));
    return node.withVolumes(volumes);
  }

  private static String nameOfDisk(String type, int number) {
    return type.toLowerCase(Locale.ROOT) + number;
  }

  public Placement on(UnaryOperator<Nodes> change) {
    return new Placement(change.apply(nodes), files, fileOf, indexOf, model);
  }

  Placement after(List<PlannedMove> moves) {
    if (moves.isEmpty()) {
      return this;
    }
    Set<String> paths = moves.stream().map(PlannedMove::path).collect(Collectors.toSet());
    UnaryOperator<BlockGroup> change = new Plan(null, moves).groupMapper(nodes);
    return new Placement(
        nodes,
        files.stream()
            .map(
                file ->
                    paths.contains(file.path())
                        ? file.withGroups(group -> DiskChoice.settled(nodes, change.apply(group)))
                        : file)
            .toList(),
        fileOf,
        indexOf,
        model);
  }

  /** The length of each block that is elsewhere than in the earlier store. */
  LongStream movedSince(Placement earlier) {
    return IntStream.range(0, files.size())
        .boxed()
        .flatMapToLong(
            file ->
                IntStream.range(0, files.get(file).groups().size())
                    .boxed()
                    .flatMapToLong(
                        i -> {
                          BlockGroup now = files.get(file).groups().get(i);
                          List<InternalBlock> was =
                              earlier.files.get(file).groups().get(i).blocks();
                          return now.blocks().stream()
                              .filter(block -> !was.contains(block))
                              .mapToLong(block -> now.blockBytes(block.index()));
                        }));
  }

  /** The planner's input for these reads. The nodes have their speeds already. */
  PlanningInput input(Workload workload, HistoryLimits history, Settings settings) {
    return PlanningInput.ofLoad(nodes, workload, history, settings);
  }

  /** Joins the reads of each object to the files that hold them. */
  Workload workload(Window window, Map<Integer, Series> readsByObject, long readsLeftOut) {
    Map<Integer, FileLoad> demands = new TreeMap<>();
    Map<Integer, Series[]> blocksByFile = new HashMap<>();
    readsByObject.forEach(
        (object, series) -> {
          HdfsFile file = fileOf(object);
          if (indexOf[object] == WHOLE_FILE) {
            demands.put(fileOf[object], FileLoad.Opens.of(file, series, priceOf(object)));
          } else {
            Series[] blocks =
                blocksByFile.computeIfAbsent(
                    fileOf[object],
                    key ->
                        Collections.nCopies(file.policy().dataUnits(), Series.EMPTY)
                            .toArray(Series[]::new));
            blocks[indexOf[object]] = series;
            demands.put(fileOf[object], new ObjectGroup(file, List.of(blocks)));
          }
        });
    Workload guess = Workload.ofOpens(window, List.copyOf(demands.values()), 0, readsLeftOut);
    return Sources.ofEarlier(model, Counters.NONE, List.of()).refine(guess, nodes);
  }

  private Placement withGroups(UnaryOperator<BlockGroup> change) {
    return new Placement(
        nodes,
        files.stream()
            .map(file -> file.withGroups(group -> DiskChoice.settled(nodes, change.apply(group))))
            .toList(),
        fileOf,
        indexOf,
        model);
  }
}
