package io.hdfslbm.evidence;

import com.google.common.collect.Multimaps;
import com.google.common.primitives.Longs;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.counters.BlockCounts;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Timings;
import io.hdfslbm.load.LoadLevel;
import io.hdfslbm.load.Queue;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.reads.Demand;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** The workload as the DataNodes alone show it: on which disk it lies, but not on which file. */
public final class UnnamedLoad {
  private UnnamedLoad() {}

  /**
   * The counters must have at least one interval. The plugin's counts take their place where there
   * are any.
   */
  public static Workload of(
      Counters counters, List<BlockCounts> counts, Nodes nodes, ReadCost cost) {
    Timings timings = counters.timings();
    List<Interval> intervals = timings.ofNodes().intervals();
    Instant start =
        Instant.ofEpochMilli(
            intervals.stream().mapToLong(Interval::startMillis).min().orElseThrow());
    long millis =
        intervals.stream().mapToLong(Interval::endMillis).max().orElseThrow()
            - start.toEpochMilli();
    int slots = (int) Longs.constrainToRange(millis / 1000, 1, LoadLevel.BUCKETS);
    Demand none =
        Demand.ofOpens(
            new Window(start, Duration.ofMillis(Math.max(1, millis / slots)), slots), List.of(), 0);
    Workload counted =
        Sources.NONE.workloadOf(
            Cluster.of(null, nodes, List.of()),
            PluginCounts.of(none, counts, none.window().length(), false),
            cost);
    Map<Queue, Traffic> background = new HashMap<>(counted.background());
    Multimaps.asMap(timings.ofDisks().byDisk())
        .forEach(
            (disk, own) ->
                add(new Queue(timings.ofDisks().nodeOf(disk), disk), own, counted, background));
    Set<String> byDisk = background.keySet().stream().map(Queue::node).collect(Collectors.toSet());
    Multimaps.asMap(Multimaps.index(intervals, Interval::node))
        .forEach(
            (node, own) -> {
              if (!byDisk.contains(node)) {
                add(new Queue(node, null), own, counted, background);
              }
            });
    return new Workload(
        counted.window(),
        List.of(),
        background,
        counted.exact(),
        0,
        0,
        counted.basis(),
        Cautions.NONE);
  }

  private static void add(
      Queue queue, List<Interval> intervals, Workload counted, Map<Queue, Traffic> background) {
    if (!counted.exact().containsKey(queue.node())) {
      background.put(
          queue,
          Traffic.untimed(
              bySlot(intervals, Interval::reads, counted.window()),
              bySlot(intervals, Interval::bytes, counted.window())));
    }
  }

  private static Series bySlot(
      List<Interval> intervals, ToDoubleFunction<Interval> figure, Window window) {
    long slot = window.slot().toMillis();
    return Series.of(
        LongStream.iterate(window.start().toEpochMilli(), from -> from + slot)
            .limit(window.slots())
            .mapToDouble(
                from ->
                    intervals.stream()
                        .mapToDouble(
                            each ->
                                figure.applyAsDouble(each)
                                    * (double) each.overlap(from, from + slot)
                                    / (double) each.millis())
                        .sum())
            .toArray());
  }
}
