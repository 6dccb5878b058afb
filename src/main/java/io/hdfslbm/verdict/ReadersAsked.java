package io.hdfslbm.verdict;

import com.google.common.primitives.Longs;
import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import io.hdfslbm.load.SlotRange;
import io.hdfslbm.load.StreamReads;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Window;
import io.hdfslbm.reads.Demand;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds in the logs how much more the readers asked for after some moves than before. */
public record ReadersAsked(Demand demand, String blockPool, List<HdfsFile> moved, long seekBytes) {

  /** By the best witness that covers both times. */
  public RoundJudge.Asked between(Served before, Served after, Set<String> affected) {
    Traced first = traced(sharp(spanOf(before)), affected);
    Traced second = traced(sharp(spanOf(after)), affected);
    boolean traced = Math.min(first.reads, second.reads) >= Yardsticks.MANY_READS;
    DoubleUnaryOperator byTrace = served -> served * second.askedShare / first.askedShare;
    if (traced && first.isExact && second.isExact) {
      return new RoundJudge.Asked(RoundJudge.Asked.Kind.EXACTLY, byTrace);
    }
    if (opensExplain(before) && opensExplain(after)) {
      Set<String> paths = moved.stream().map(HdfsFile::path).collect(Collectors.toSet());
      double growth =
          Math.max(
              growthOfOpens(before, after, path -> true),
              growthOfOpens(before, after, paths::contains));
      return new RoundJudge.Asked(RoundJudge.Asked.Kind.OPENS, served -> growth);
    }
    return traced
        ? new RoundJudge.Asked(RoundJudge.Asked.Kind.AT_LEAST, byTrace)
        : RoundJudge.Asked.NOTHING;
  }

  /**
   * What a trace shows of some time.
   *
   * @param askedShare the share of its load that readers asked for
   * @param isExact false if those who decoded may have wanted whole stripes, which costs no more
   */
  private record Traced(double reads, double askedShare, boolean isExact) {}

  /** To decode one block, a stream reads one parity block and all the other data blocks. */
  private Traced traced(SlotRange span, Set<String> nodes) {
    Map<Long, BlockGroup> groups = new HashMap<>();
    moved.forEach(file -> file.groups().forEach(group -> groups.put(group.id(), group)));
    double reads = 0;
    double served = 0;
    double extra = 0;
    double unnamed = 0;
    boolean isExact = true;
    for (Map.Entry<BlockRead.Replica, Traffic> each : demand.traffic().entrySet()) {
      if (nodes.contains(each.getKey().node())) {
        Traffic then = each.getValue().with(series -> series.where(span::has));
        // Another nameservice's blocks load the node too, but its ids are not ours.
        BlockGroup group =
            blockPool.equals(each.getKey().blockPool())
                ? groups.get(Demand.groupOf(each.getKey()))
                : null;
        reads += then.reads().total();
        served += then.load(seekBytes);
        if (each.getKey().standsForTheRest()) {
          unnamed += then.load(seekBytes);
          continue;
        }
        if (group != null && each.getKey().blockId() - group.id() >= group.policy().dataUnits()) {
          extra += (group.dataBlocks() - 1) * then.load(seekBytes);
          isExact &= then.bytes().total() <= then.reads().total() * group.policy().cellBytes() / 2;
        }
      }
    }
    // Reads of parity that went unseen would pass for what the readers asked.
    return unnamed > served / 10 || !arePluginsWhole(span, nodes)
        ? new Traced(0, 1, false)
        : new Traced(reads, Math.max(1.0 / EcPolicy.MAX_WIDTH, 1 - extra / served), isExact);
  }

  /** Without the slots at each end that may have counts from beyond it. */
  private SlotRange sharp(SlotRange span) {
    return new SlotRange(
        span.first() + demand.source().blur(demand.window(), span.first()),
        span.last() - demand.source().blur(demand.window(), span.last()));
  }

  /** Whether each of the nodes has a trace or counts of that time, if any has counts. */
  private boolean arePluginsWhole(SlotRange span, Set<String> nodes) {
    Set<String> lacking = new HashSet<>(nodes);
    demand.traffic().keySet().forEach(replica -> lacking.remove(replica.node()));
    demand
        .counted()
        .forEach(
            (node, covered) -> {
              if (covered.has(span.first())) {
                lacking.remove(node);
              } else {
                lacking.add(node);
              }
            });
    return !demand.source().isComplete() || Collections.disjoint(lacking, nodes);
  }

  /** Whether the log covers that time, with enough opens to stand for what was served. */
  private boolean opensExplain(Served served) {
    double opens = opensIn(served, path -> true);
    double share = millisOf(spanOf(served)) / (double) served.length().toMillis();
    return opens >= Yardsticks.MANY_READS
        && share >= 0.5
        && !StreamReads.exceedOpens(share * served.sum(Interval::reads), opens);
  }

  /** It is 0 if these files have too few opens to tell. */
  private double growthOfOpens(Served before, Served after, Predicate<String> paths) {
    double first = opensIn(before, paths);
    double second = opensIn(after, paths);
    return second < Yardsticks.MANY_READS / 5.0
        ? 0
        : second / millisOf(spanOf(after)) / (Math.max(1, first) / millisOf(spanOf(before)));
  }

  private double opensIn(Served served, Predicate<String> paths) {
    SlotRange span = spanOf(served);
    return Stream.concat(demand.files().stream(), demand.ofOthers().stream())
        .filter(file -> paths.test(file.path()))
        .mapToDouble(file -> file.series().where(span::has).total())
        .sum();
  }

  private double millisOf(SlotRange span) {
    return (double) demand.window().slot().toMillis() * (span.last() - span.first() + 1);
  }

  /** The slots that lie mostly within it. The window's last slot may not be over. */
  private SlotRange spanOf(Served served) {
    Window window = demand.window();
    long half = window.slot().toMillis() / 2;
    long from =
        window.slotAt(
            served.intervals().stream().mapToLong(Interval::startMillis).min().orElse(0) + half);
    long to =
        window.slotAt(
            served.intervals().stream().mapToLong(Interval::endMillis).max().orElse(0) - half);
    return new SlotRange(
        (int) Longs.constrainToRange(from, 0, window.slots()),
        (int) Longs.constrainToRange(to, -1, window.slots() - 2L));
  }
}
