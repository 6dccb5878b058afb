package io.hdfslbm.demand;

import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.audit.parse.BlockRead.Replica;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Puts the DataNodes' own record of reads in the place of the estimate from opens. */
public final class TracedDemand {
  /** An open and the reads that it leads to are a little apart. */
  private static final Duration LEAD = Duration.ofMinutes(1);

  /** The slots that a log covers, both ends included. */
  private record Span(int first, int last) {
    Span with(Span other) {
      return new Span(Math.min(first, other.first), Math.max(last, other.last));
    }
  }

  private final Cluster cluster;
  private final Map<Replica, Traffic> traffic;
  private final Map<Long, HdfsFile> filesByGroup = new HashMap<>();

  /** Each DataNode rotates its own log, so each covers another stretch. */
  private final Map<String, Span> spans = new HashMap<>();

  public TracedDemand(Cluster cluster, Demand demand) {
    this.cluster = cluster;
    this.traffic = demand.traffic();
    cluster
        .files()
        .forEach(file -> file.groups().forEach(group -> filesByGroup.put(group.id(), file)));
    int lead = (int) Math.max(1, LEAD.dividedBy(demand.window().slot()));
    traffic.forEach(
        (replica, each) ->
            spans.merge(
                replica.node(),
                new Span(
                    each.reads().slot(0) - lead, each.reads().slot(each.reads().size() - 1) + lead),
                Span::with));
  }

  /** The traced striped groups that are in none of the cluster's files, the most read first. */
  public List<Long> unknownGroups() {
    Map<Long, Double> reads = new TreeMap<>();
    traffic.forEach(
        (replica, each) -> {
          if (isOurs(replica) && replica.blockId() < 0 && fileOf(replica) == null) {
            reads.merge(groupOf(replica), each.reads().total(), Double::sum);
          }
        });
    return reads.entrySet().stream()
        .sorted(Map.Entry.<Long, Double>comparingByValue().reversed())
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Warns of the live DataNodes that have no read in the trace. */
  public void warnOfSilentNodes(Progress progress) {
    List<NodeInfo> silent =
        cluster.nodes().all().stream()
            .filter(node -> !node.isDead() && !spans.containsKey(node.id()))
            .toList();
    if (!silent.isEmpty()) {
      progress.warn(
          Units.format(
              "the client trace has no read from %,d of %s, such as %s. A node whose log is missing looks idle.",
              silent.size(), Units.count(cluster.nodes().liveCount(), "DataNode"), silent.get(0)));
    }
  }

  /**
   * Takes the estimates by path, and keeps those of the files that the trace does not cover. A read
   * that fits no known block is load on the node that served it.
   */
  Collection<FileDemand> replacing(Map<String, FileDemand.Opens> estimates) {
    Map<String, FileDemand> entries = new HashMap<>(estimates);
    Map<String, Map<TracedBlock.Key, Traffic>> byFile = new HashMap<>();
    Map<String, Traffic> byNode = new HashMap<>();
    traffic.forEach(
        (replica, each) -> {
          HdfsFile file = fileOf(replica);
          Map<TracedBlock.Key, Traffic> blocks =
              file == null ? null : byFile.computeIfAbsent(file.path(), path -> new HashMap<>());
          if (file != null && blocks != null && (replica.blockId() < 0 || isHeld(replica, file))) {
            blocks.merge(
                TracedBlock.Key.of(replica.blockId(), replica.node()), each, Traffic::plus);
          } else {
            byNode.merge(replica.node(), each, Traffic::plus);
          }
        });
    Span all = spans.values().stream().reduce(Span::with).orElseThrow();
    byFile.forEach(
        (path, blocks) -> {
          HdfsFile file = cluster.file(path).orElseThrow();
          FileDemand.Opens unopened = new FileDemand.Opens(file, Series.EMPTY, ReaderKind.SPLIT);
          entries.put(path, covered(estimates.getOrDefault(path, unopened), blocks, all));
        });
    byNode.forEach(
        (id, each) ->
            cluster
                .nodes()
                .find(id)
                .map(node -> FixedLoad.on(id, each))
                .ifPresent(entry -> entries.put(entry.file().path(), entry)));
    return entries.values();
  }

  /** Each block keeps the opens from before and after its node's log. */
  private FileDemand covered(
      FileDemand.Opens estimate, Map<TracedBlock.Key, Traffic> served, Span all) {
    HdfsFile file = estimate.file();
    Series opens = estimate.series();
    Map<TracedBlock.Key, TracedBlock> blocks = new HashMap<>();
    for (BlockGroup group : file.groups()) {
      for (InternalBlock block : group.blocks()) {
        TracedBlock.Key key = TracedBlock.Key.of(group, block);
        Traffic own = served.getOrDefault(key, Traffic.NONE);
        Span span = spans.getOrDefault(block.node(), all);
        if (own.reads().size() > 0) {
          // Before a move, another node's log covered it.
          span = span.with(new Span(own.reads().slot(0), own.reads().slot(own.reads().size() - 1)));
        }
        blocks.put(key, new TracedBlock(own, opens.outside(span.first, span.last)));
      }
    }
    return new TracedFile(
        new FileDemand.Opens(file, opens.outside(all.first, all.last), estimate.price()), blocks);
  }

  /** A DataNode's trace has the blocks of every nameservice. */
  private boolean isOurs(Replica replica) {
    return cluster.blockPool() == null || cluster.blockPool().equals(replica.blockPool());
  }

  private @Nullable HdfsFile fileOf(Replica replica) {
    return isOurs(replica) ? filesByGroup.get(groupOf(replica)) : null;
  }

  private static boolean isHeld(Replica replica, HdfsFile file) {
    return file.group(replica.blockId()).stream()
        .flatMap(group -> group.blocks().stream())
        .anyMatch(block -> block.node().equals(replica.node()));
  }

  /** Striped blocks have negative ids, with the index in the low bits. */
  static long groupOf(Replica replica) {
    return replica.blockId() < 0 ? replica.blockId() & -EcPolicy.MAX_WIDTH : replica.blockId();
  }
}
