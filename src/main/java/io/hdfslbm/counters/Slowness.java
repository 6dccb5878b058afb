package io.hdfslbm.counters;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import com.google.common.math.Quantiles;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * How much longer each DataNode took than others that served at least as much in the same time. A
 * node that is merely the busiest has no such peers, so nothing is said of it. The same goes for
 * disks.
 */
enum Slowness {
  OF_NODES(10, 2),

  /** A disk's figures are for each packet, of which a usual read has many. */
  OF_DISKS(30, 0.125);

  /** A DataNode's totals can be this old. */
  private static final long LEAST_MILLIS = 10_000;

  private static final int LEAST_PEERS = 3;
  private static final int MOST_PEERS = 9;
  private static final int MOST_TRIED = 200;

  private final int leastReads;

  /**
   * Added to each read, since a DataNode counts whole milliseconds and a few of them do not matter.
   */
  private final double grainMillis;

  /** One node over a stretch of time. */
  record Reading(Interval interval, double ratio) {}

  Slowness(int leastReads, double grainMillis) {
    this.leastReads = leastReads;
    this.grainMillis = grainMillis;
  }

  /** By node. */
  ListMultimap<String, Reading> in(Served served) {
    List<Interval> byRate =
        longEnough(served).stream()
            .sorted(Comparator.comparingDouble(each -> each.bytes() / (double) each.millis()))
            .toList();
    ListMultimap<String, Reading> readings = ArrayListMultimap.create();
    for (int i = 0; i < byRate.size(); i++) {
      Interval own = byRate.get(i);
      List<Interval> peers =
          byRate.subList(i + 1, Math.min(byRate.size(), i + MOST_TRIED)).stream()
              .filter(
                  peer ->
                      !peer.node().equals(own.node())
                          && peer.reads() / (double) peer.millis()
                              >= 0.8 * own.reads() / (double) own.millis())
              .limit(MOST_PEERS)
              .toList();
      if (peers.size() >= LEAST_PEERS
          && peers.stream().map(Interval::node).distinct().count() > 1) {
        // Long reads take more time each, and short ones more for each byte. A slow node does both.
        readings.put(
            own.node(),
            new Reading(
                own,
                Math.min(ratio(own, peers, Interval::reads), ratio(own, peers, Interval::bytes))));
      }
    }
    // Slowness is relative, so if it seems to be the rule, the whole cluster has changed.
    long seemSlow =
        Multimaps.asMap(readings).values().stream()
            .filter(
                own -> Quantiles.median().compute(own.stream().map(Reading::ratio).toList()) >= 2)
            .count();
    if (seemSlow >= LEAST_PEERS && 2 * seemSlow >= readings.keySet().size()) {
      readings.clear();
    }
    return readings;
  }

  /** The time for a read over that of the median, for each that has reads enough. */
  Map<String, Double> overMedian(Served served) {
    List<Interval> timed =
        served.byNode().stream().filter(each -> each.reads() >= leastReads).toList();
    if (timed.isEmpty()) {
      return Map.of();
    }
    ToDoubleFunction<Interval> time = each -> each.readMillis() / each.reads() + grainMillis;
    double median = Quantiles.median().compute(timed.stream().mapToDouble(time).toArray());
    return timed.stream()
        .collect(Collectors.toMap(Interval::node, each -> time.applyAsDouble(each) / median));
  }

  private double ratio(Interval own, List<Interval> peers, ToDoubleFunction<Interval> work) {
    ToDoubleFunction<Interval> time =
        each ->
            (each.readMillis() + grainMillis * each.reads())
                / Math.max(1, work.applyAsDouble(each));
    return time.applyAsDouble(own)
        / Quantiles.median().compute(peers.stream().mapToDouble(time).toArray());
  }

  /** Joins each node's intervals until they have the time and the reads to mean something. */
  private List<Interval> longEnough(Served served) {
    List<Interval> joined = new ArrayList<>();
    Map<String, Interval> growing = new HashMap<>();
    for (Interval each : Iterables.filter(served.intervals(), Interval::isTimed)) {
      Interval sum = growing.merge(each.node(), each, Interval::plus);
      if (sum.millis() >= LEAST_MILLIS && sum.reads() >= leastReads) {
        joined.add(sum);
        growing.remove(each.node());
      }
    }
    return joined;
  }
}
