package io.hdfslbm.evidence;

import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.audit.parse.BlockRead.Replica;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.LoadBasis;
import io.hdfslbm.load.Queue;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.ReaderKind;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.SlotRange;
import io.hdfslbm.load.StreamReads;
import io.hdfslbm.load.TracedBlock;
import io.hdfslbm.load.TracedFile;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.reads.Demand;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Puts the DataNodes' own record of reads in the place of the opens, on the nodes and at the times
 * that their logs or their plugins cover.
 */
public final class TraceEvidence implements Evidence {

  private final Cluster cluster;
  private final Window window;
  private final ReadCost cost;
  private final Whereabouts whereabouts;
  private final Map<Replica, Traffic> traffic;
  private final LoadBasis.Source source;
  private final Map<Long, HdfsFile> filesByGroup = new HashMap<>();

  /** Each DataNode rotates its own log, so each covers another stretch. */
  private final Map<String, SlotRange> spans = new HashMap<>();

  public TraceEvidence(Cluster cluster, Demand demand, List<Relocation> moves, ReadCost cost) {
    this.cost = cost;
    window = demand.window();
    whereabouts = new Whereabouts(moves);
    this.cluster = cluster;
    this.traffic = demand.traffic();
    cluster
        .files()
        .forEach(file -> file.groups().forEach(group -> filesByGroup.put(group.id(), file)));
    int lead = (int) Math.max(1, StreamReads.AFTER_AN_OPEN.dividedBy(demand.window().slot()));
    // A log that is shipped late ends early, which must not blank out much of a short window.
    int trail = Math.min(lead, demand.window().slots() / 10);
    traffic.forEach(
        (replica, each) -> {
          SlotRange read = SlotRange.of(each.reads());
          spans.merge(
              replica.node(),
              new SlotRange(read.first() - lead, read.last() + trail),
              SlotRange::with);
        });
    spans.putAll(demand.counted());
    source = demand.source();
  }

  /** Warns of the live DataNodes that have no read in the trace, if there is one. */
  public static void warnOfSilentNodes(Workload workload, Nodes nodes, Progress progress) {
    List<NodeInfo> silent =
        nodes.all().stream()
            .filter(node -> !node.isDead() && !workload.exact().containsKey(node.id()))
            .toList();
    if (workload.basis().source() == LoadBasis.Source.TRACE && !silent.isEmpty()) {
      progress.warn(
          Units.format(
              "the client trace has no read from %,d of %s, such as %s. The load of such a node is an estimate.",
              silent.size(), Units.count(nodes.liveCount(), "DataNode"), silent.get(0)));
    }
  }

  /**
   * A file with no read in a trace keeps its opens, since a read by short circuit is not traced.
   * Under the plugin, only a replicated file does, and only if no remainder can have its reads. A
   * read that fits no known block is background where it was served.
   */
  @Override
  public Workload refine(Workload soFar, Nodes nodes) {
    Map<String, FileLoad> entries = new HashMap<>();
    soFar.files().forEach(entry -> entries.put(entry.file().path(), entry));
    Map<String, Map<TracedBlock.Key, Traffic>> byFile = new HashMap<>();
    Map<Queue, Traffic> background = new HashMap<>(soFar.background());
    if (source.isComplete()) {
      boolean hasRest = traffic.keySet().stream().anyMatch(Replica::standsForTheRest);
      soFar.files().stream()
          .map(FileLoad::file)
          .filter(file -> hasRest || file.policy().isStriped())
          .forEach(file -> byFile.put(file.path(), new HashMap<>()));
    }
    traffic.forEach(
        (replica, each) -> {
          HdfsFile file = fileOf(replica);
          Map<TracedBlock.Key, Traffic> blocks =
              file == null ? null : byFile.computeIfAbsent(file.path(), path -> new HashMap<>());
          if (file != null && blocks != null && (replica.blockId() < 0 || isHeld(replica, file))) {
            blocks.merge(
                TracedBlock.Key.of(replica.blockId(), replica.node()), each, Traffic::plus);
          } else if (nodes.find(replica.node()).isPresent()) {
            background.merge(new Queue(replica.node(), replica.volume()), each, Traffic::plus);
          }
        });
    SlotRange all = spans.values().stream().reduce(SlotRange::with).orElseThrow();
    byFile.forEach(
        (path, blocks) -> {
          HdfsFile file = cluster.file(path).orElseThrow();
          FileLoad.Opens unopened = FileLoad.Opens.of(file, Series.EMPTY, ReaderKind.SPLIT);
          TracedFile covered =
              covered(entries.getOrDefault(path, unopened).opens().orElseThrow(), blocks, all);
          if (covered.hasLoad()) {
            entries.put(path, covered);
          } else {
            entries.remove(path);
          }
        });
    return new Workload(
        soFar.window(),
        Workload.inOrder(GuessLimit.applyTo(entries.values(), nodes, cost)),
        background,
        spans,
        soFar.goneFiles(),
        soFar.readsLeftOut(),
        new LoadBasis(source, null),
        soFar.cautions());
  }

  /** Each block keeps the opens from the times that its node's log does not cover. */
  private TracedFile covered(
      FileLoad.Opens estimate, Map<TracedBlock.Key, Traffic> served, SlotRange all) {
    HdfsFile file = estimate.file();
    Series opens = estimate.series();
    Map<TracedBlock.Key, TracedBlock> blocks = new HashMap<>();
    for (BlockGroup group : file.groups()) {
      for (InternalBlock block : group.blocks()) {
        TracedBlock.Key key = TracedBlock.Key.of(group, block);
        Traffic own = served.getOrDefault(key, Traffic.NONE);
        blocks.put(key, new TracedBlock(own, untraced(opens, group, block, own)));
      }
    }
    return new TracedFile(estimate, opens.outside(all), blocks);
  }

  private Series untraced(Series opens, BlockGroup group, InternalBlock block, Traffic own) {
    List<Whereabouts.Stay> stays = whereabouts.of(group.id(), block);
    if (stays.isEmpty()) {
      // Before a move that we do not know of, another node's log covered it.
      return opens.outside(spanOf(block.node()).with(SlotRange.of(own.reads())));
    }
    return opens.where(
        slot -> {
          long millis = window.start().toEpochMilli() + slot * window.slot().toMillis();
          return stays.stream()
              .noneMatch(
                  stay ->
                      millis >= stay.fromMillis()
                          && millis < stay.toMillis()
                          && spanOf(stay.node()).has(slot));
        });
  }

  private SlotRange spanOf(String node) {
    return spans.getOrDefault(node, SlotRange.NONE);
  }

  /** A DataNode's trace has the blocks of every nameservice. */
  private boolean isOurs(Replica replica) {
    return cluster.blockPool() == null || cluster.blockPool().equals(replica.blockPool());
  }

  private @Nullable HdfsFile fileOf(Replica replica) {
    return isOurs(replica) && !replica.standsForTheRest()
        ? filesByGroup.get(Demand.groupOf(replica))
        : null;
  }

  private static boolean isHeld(Replica replica, HdfsFile file) {
    return file.group(replica.blockId()).stream()
        .flatMap(group -> group.blocks().stream())
        .anyMatch(block -> block.node().equals(replica.node()));
  }
}
