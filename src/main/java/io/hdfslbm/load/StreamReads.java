package io.hdfslbm.load;

import com.google.common.collect.Comparators;
import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.Maps;
import com.google.common.math.LongMath;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Finds the blocks that are read on streams which stay open, and the load that such streams cause.
 */
public final class StreamReads {
  /** An engine's task makes a few block reads for each open, and a scan about a dozen. */
  private static final int MOST_READS_FOR_AN_OPEN = 50;

  /** A task has read its split within this time. A short window has a shorter limit. */
  public static final Duration AFTER_AN_OPEN = Duration.ofMinutes(1);

  /** A task on a busy node can take this long, however short the window. */
  private static final Duration LEAST_LONG = Duration.ofSeconds(10);

  private final Workload workload;
  private final long longSlots;
  private final ImmutableSetMultimap.Builder<Long, String> streamed =
      ImmutableSetMultimap.builder();

  /** The nodes whose reads are far more than the opens could cause. */
  private final Set<String> unexplained;

  private double tracedReads;
  private double lateReads;

  public StreamReads(Workload workload) {
    this.workload = workload;
    Window window = workload.window();
    Duration limit =
        Comparators.max(LEAST_LONG, Comparators.min(AFTER_AN_OPEN, window.length().dividedBy(4)));
    longSlots = LongMath.divide(limit.toMillis(), window.slot().toMillis(), RoundingMode.CEILING);
    unexplained = workload.background().isEmpty() ? Set.of() : unexplainedNodes();
    for (FileLoad file : workload.files()) {
      if (file instanceof TracedFile traced) {
        hold(file.file(), nodesReadLate(traced));
      } else if (!unexplained.isEmpty() && wasOpenedOnlyLongAgo(file.activity())) {
        // No trace says which file those reads are of, and it may well be this one.
        hold(file.file(), unexplained);
      }
    }
  }

  /** Whether so many block reads can have come only from streams that stay open. */
  public static boolean exceedOpens(double blockReads, double opens) {
    return blockReads > MOST_READS_FOR_AN_OPEN * Math.max(2, opens);
  }

  public Cautions cautions() {
    return Cautions.ofStreams(streamed.build());
  }

  /** Whether such streams make a good part of the reads that a trace shows on known blocks. */
  public boolean areTraced() {
    return lateReads > tracedReads / 10;
  }

  /** Whether they seem to be the load of a node whose files are not known. */
  public boolean areUntraced() {
    return !unexplained.isEmpty();
  }

  private Set<String> unexplainedNodes() {
    Map<String, Double> opens = new HashMap<>();
    for (FileLoad file : workload.files()) {
      double each =
          file.opens().map(FileLoad::reads).orElse(0.0) / Math.max(1, file.file().groups().size());
      for (BlockGroup group : file.file().groups()) {
        group.blocks().stream()
            .filter(block -> block.index() < group.dataBlocks())
            .forEach(block -> opens.merge(block.node(), each, Double::sum));
      }
    }
    return Set.copyOf(
        Maps.filterEntries(
                workload.backgroundByNode(),
                node ->
                    !(workload.basis().source().isComplete()
                            && workload.exact().containsKey(node.getKey()))
                        && exceedOpens(
                            node.getValue().reads().total(),
                            opens.getOrDefault(node.getKey(), 0.0)))
            .keySet());
  }

  private boolean wasOpenedOnlyLongAgo(Series opens) {
    if (opens.size() == 0) {
      return false;
    }
    int last = opens.slot(opens.size() - 1);
    return last - opens.slot(0) <= longSlots && workload.window().slots() - 1 - last > longSlots;
  }

  private Set<String> nodesReadLate(TracedFile file) {
    Set<String> nodes = new HashSet<>();
    for (BlockGroup group : file.file().groups()) {
      for (InternalBlock block : group.blocks()) {
        TracedBlock traced = file.blocks().get(TracedBlock.Key.of(group, block));
        Series reads = traced == null ? Series.EMPTY : traced.traffic().reads();
        double late = lateOf(reads, file.guess().series());
        Series sharp = reads.where(slot -> blurOf(slot) < longSlots);
        tracedReads += reads.total();
        if (late > reads.total() / 2 || lateOf(sharp, file.guess().series()) > sharp.total() / 2) {
          lateReads += late;
          nodes.add(block.node());
        }
      }
    }
    return nodes;
  }

  /** The first reads of the window may follow an open just before it, if the file has any. */
  private double lateOf(Series reads, Series opens) {
    if (opens.size() == 0) {
      return reads.total();
    }
    double late = 0;
    int lastOpen = -1;
    for (int i = 0, next = 0; i < reads.size(); i++) {
      // A DataNode's clock may be a little behind the NameNode's.
      while (next < opens.size() && opens.slot(next) <= reads.slot(i) + 1 + blurOf(reads.slot(i))) {
        lastOpen = opens.slot(next++);
      }
      late += reads.slot(i) - lastOpen > longSlots + blurOf(reads.slot(i)) ? reads.reads(i) : 0;
    }
    return late;
  }

  private int blurOf(int slot) {
    return workload.basis().source().blur(workload.window(), slot);
  }

  /** A stream that misses one block takes its node for dead in every group of the file. */
  private void hold(HdfsFile file, Set<String> nodes) {
    for (BlockGroup group : file.groups()) {
      group.blocks().stream()
          .filter(block -> nodes.contains(block.node()))
          .forEach(block -> streamed.put(group.id(), block.node()));
    }
  }
}
