package io.hdfslbm.queue;

import com.google.common.collect.ListMultimap;
import com.google.common.math.Quantiles;
import com.google.common.primitives.Longs;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import io.hdfslbm.counters.Timings;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.Sites;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.SlotRange;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.profile.UsualDisk;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The time that each DataNode and each of its disks spent on reads in each period, since a block
 * last moved to or from it.
 */
final class MeasuredTimes {
  /**
   * All reads wait alike at one disk. So a block whose misses take this many times as long as the
   * median block's has a slow client.
   */
  private static final double SLOW_CLIENT = 4;

  /** One DataNode. The arrays are by period. */
  final class Node {
    /** The share of the period that was measured. */
    final double[] covered = new double[grid.periods];

    /** In MiB, seeks included. */
    final double[] load = new double[grid.periods];

    final double[] seconds = new double[grid.periods];
    double reads;
    double bytes;

    /**
     * So many periods in a row can be judged only together, since the samples are that far apart.
     */
    int stride = 1;

    boolean isEnough() {
      return reads >= Yardsticks.SOME_READS;
    }

    /** It grows with the time that a read takes, and with the number of readers who suffer that. */
    double trouble() {
      return Math.pow(Arrays.stream(seconds).sum(), 2)
          / Arrays.stream(load).sum()
          / Arrays.stream(covered).sum();
    }
  }

  final List<Node> nodes;

  /**
   * By disk and then period. Only the proportions within a node count. They are 0 where the disks
   * were not timed.
   */
  final double[][] ofDisks;

  private final TimeGrid grid;
  private final Blocks blocks;
  private final Sites sites;
  private final long[] since;
  private final long seekBytes;
  private boolean anyTimed;

  /** Takes the blocks with all their reads, and by a node's id, the time of its last move. */
  MeasuredTimes(
      Blocks blocks,
      Workload workload,
      TimeGrid grid,
      Timings timings,
      Map<String, Long> lastMoves,
      long seekBytes) {
    this.grid = grid;
    this.blocks = blocks;
    this.seekBytes = seekBytes;
    sites = blocks.sites();
    List<NodeInfo> all = blocks.nodes().all();
    since =
        all.stream().mapToLong(node -> lastMoves.getOrDefault(node.id(), Long.MIN_VALUE)).toArray();
    nodes =
        Stream.generate(Node::new)
            .limit(all.size())
            .collect(Collectors.toCollection(ArrayList::new));
    ofDisks = new double[(int) sites.allDisks().count()][grid.periods];
    addCounters(timings, (double) workload.reads());
    blocks
        .loads()
        .filter(load -> load.traced().isTimed())
        .collect(Collectors.groupingBy(load -> sites.node(load.site())))
        .forEach((node, loads) -> addTrace(node, loads, workload.exactOn(all.get(node).id())));
  }

  /** Whether times are known, if only from before the last moves. */
  boolean areKnown() {
    return anyTimed;
  }

  double secondsCovered(Node node) {
    return IntStream.range(0, grid.periods)
        .mapToDouble(period -> node.covered[period] * grid.busySeconds(period))
        .sum();
  }

  double sum(ToDoubleFunction<Node> figure) {
    return nodes.stream().mapToDouble(figure).sum();
  }

  private void addCounters(Timings timings, double logged) {
    Served usable =
        new Served(
            timings.ofNodes().intervals().stream()
                .filter(each -> blocks.nodes().positionOf(each.node()) >= 0 && isUsable(each))
                .toList());
    double reads = usable.sum(Interval::reads);
    double opens =
        logged * (double) usable.length().toMillis() / (double) grid.window.length().toMillis();
    // Few reads are all that there is to time, if the log has about as few.
    boolean areAll = reads > 0 && reads + Yardsticks.ERRORS * Math.sqrt(opens) >= opens / 2;
    anyTimed =
        areAll || (usable.canStandFor(grid.window.length()) && reads >= Yardsticks.SOME_READS);
    for (Interval each : usable.intervals()) {
      int position = blocks.nodes().positionOf(each.node());
      if (each.startMillis() >= since[position]) {
        add(each, nodes.get(position));
      }
    }
    ListMultimap<String, Interval> byDisk = timings.ofDisks().byDisk();
    sites
        .allDisks()
        .forEach(
            disk ->
                sites.volume(disk).stream()
                    .flatMap(volume -> byDisk.get(volume.id()).stream())
                    .filter(each -> isUsable(each) && each.startMillis() >= since[sites.node(disk)])
                    .forEach(
                        each ->
                            Arrays.setAll(
                                ofDisks[disk],
                                period ->
                                    ofDisks[disk][period]
                                        + shareIn(each, period) * each.readMillis())));
  }

  private boolean isUsable(Interval interval) {
    return interval.isTimed() && interval.speaksFor(grid.startOf(0), grid.startOf(grid.periods));
  }

  private double shareIn(Interval interval, int period) {
    return (double) interval.overlap(grid.startOf(period), grid.startOf(period + 1))
        / (double) interval.millis();
  }

  private void add(Interval interval, Node node) {
    for (int period = 0; period < grid.periods; period++) {
      double share = shareIn(interval, period);
      double periods =
          (double) interval.millis() / (double) (grid.startOf(period + 1) - grid.startOf(period));
      node.covered[period] += share * periods;
      node.load[period] += share * interval.load(seekBytes) / Units.MIB;
      node.seconds[period] += share * interval.readMillis() / 1000;
      node.reads += share * interval.reads();
      node.bytes += share * interval.bytes();
      node.stride = Math.max(node.stride, (int) Math.round(periods));
    }
  }

  /**
   * A trace knows each block's disk. But it includes the wait for clients, so the counters still
   * set a limit.
   */
  private void addTrace(int position, List<Blocks.Load> loads, SlotRange exact) {
    Window window = grid.window;
    SlotRange span =
        new SlotRange(
            (int)
                Longs.constrainToRange(
                    window.slotAt(Math.max(since[position], grid.startOf(0)) - 1) + 1,
                    Math.max(0, exact.first()),
                    Integer.MAX_VALUE),
            Math.min(exact.last(), window.slots() - 1));
    // Blocks bring their counts with them to a node that counts none itself.
    if (exact.equals(SlotRange.NONE)) {
      return;
    }
    Node counted = nodes.get(position);
    Node traced = new Node();
    for (int slot = span.first(); slot <= span.last(); slot++) {
      int period = grid.periodOf(slot);
      traced.covered[period] +=
          (double) window.slot().toMillis()
              / (double) (grid.startOf(period + 1) - grid.startOf(period));
    }
    anyTimed |=
        loads.stream().mapToDouble(load -> load.traced().reads().total()).sum()
            >= Yardsticks.SOME_READS;
    sites.disksOf(position).forEach(disk -> Arrays.fill(ofDisks[disk], 0));
    loads.stream()
        .collect(Collectors.groupingBy(Blocks.Load::site))
        .forEach(
            (site, own) -> {
              double[] paces =
                  own.stream()
                      .mapToDouble(load -> paceOf(load.traced()))
                      .filter(Double::isFinite)
                      .toArray();
              double slowest =
                  paces.length == 0 ? 0 : SLOW_CLIENT * Quantiles.median().computeInPlace(paces);
              double[] seconds = new double[grid.periods];
              for (Blocks.Load load : own) {
                Traffic reads = load.traced().with(series -> series.where(span::has));
                double pace = paceOf(load.traced());
                addByPeriod(
                    reads.micros(),
                    (Double.isFinite(pace) ? Math.min(1, slowest / pace) : 1) / 1e6,
                    seconds);
                addByPeriod(reads.reads(), (double) seekBytes / Units.MIB, traced.load);
                addByPeriod(reads.bytes(), 1.0 / Units.MIB, traced.load);
                traced.reads += reads.reads().total();
                traced.bytes += reads.bytes().total();
              }
              TimeGrid.spread(seconds, 1, sites, site, ofDisks);
              Arrays.setAll(traced.seconds, period -> traced.seconds[period] + seconds[period]);
            });
    for (int period = 0; period < grid.periods; period++) {
      if (counted.stride == 1
          && counted.load[period] >= traced.load[period] / 2
          && counted.load[period] > 0) {
        traced.seconds[period] =
            Math.min(
                traced.seconds[period],
                counted.seconds[period] * traced.load[period] / counted.load[period]);
      }
    }
    nodes.set(position, traced);
  }

  /** The time for a byte that missed. It is not finite without misses. */
  private static double paceOf(Traffic traffic) {
    return traffic.micros().total() / (traffic.missShare() * traffic.load(UsualDisk.SEEK_BYTES));
  }

  private void addByPeriod(Series series, double factor, double[] byPeriod) {
    for (int i = 0; i < series.size(); i++) {
      byPeriod[grid.periodOf(series.slot(i))] += factor * series.reads(i);
    }
  }
}
