package io.hdfslbm.metrics;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What the DataNodes served, as far as their counters show it. A restart or a silent node leaves a
 * gap.
 */
public record Served(List<Interval> intervals) {
  public static final Served NOTHING = new Served(List.of());

  /** The size of a packet, unless the transfer is encrypted. */
  private static final long PACKET_BYTES = 64 << 10;

  /** Clients do not abandon this much, so packets that suggest it must be smaller than usual. */
  private static final double MOST_ABANDONED = 6;

  public Served {
    intervals = List.copyOf(intervals);
  }

  /** The samples may be in any order. */
  public static Served of(Collection<Sample> samples) {
    List<Sample> sorted =
        samples.stream()
            .sorted(Comparator.comparing(Sample::node).thenComparingLong(Sample::timeMillis))
            .toList();
    Served byPackets = between(sorted, PACKET_BYTES);
    Served byBytes = between(sorted, 0);
    return byPackets.sum(Interval::bytes) <= MOST_ABANDONED * byBytes.sum(Interval::bytes)
        ? byPackets
        : byBytes;
  }

  /** The totals of these samples, each as one interval from the epoch. */
  public static Served sinceStart(Collection<Sample> samples) {
    return of(
        samples.stream()
            .flatMap(sample -> Stream.of(new Sample(sample.node(), 0, 0, 0, 0, 0), sample))
            .toList());
  }

  private static Served between(List<Sample> sorted, long packetBytes) {
    List<Interval> intervals = new ArrayList<>();
    for (int i = 1; i < sorted.size(); i++) {
      Sample from = sorted.get(i - 1);
      Sample to = sorted.get(i);
      if (to.node().equals(from.node())
          && to.timeMillis() > from.timeMillis()
          && to.continues(from)) {
        double reads = (double) (to.reads() - from.reads());
        // Each read that runs to its end has a partial packet and an empty one.
        double inPackets =
            ((double) (to.packets() - from.packets()) - 2 * reads) * (double) packetBytes;
        intervals.add(
            new Interval(
                to.node(),
                from.timeMillis(),
                to.timeMillis(),
                reads,
                Math.max((double) (to.bytes() - from.bytes()), inPackets),
                (double) Math.max(0, to.readMillis() - from.readMillis())));
      }
    }
    return new Served(intervals);
  }

  public double sum(ToDoubleFunction<Interval> figure) {
    return intervals.stream().mapToDouble(figure).sum();
  }

  /** The intervals that lie mostly between these times. */
  public Served within(Instant from, Instant to) {
    return new Served(
        intervals.stream()
            .filter(
                each -> each.middle() >= from.toEpochMilli() && each.middle() <= to.toEpochMilli())
            .toList());
  }

  /**
   * The intervals that lie mostly after some moves.
   *
   * @param copied the bytes that each node sent in those moves, which its counters include
   */
  public Served after(Instant moves, Map<String, Long> copied) {
    long end = moves.toEpochMilli();
    return new Served(
        intervals.stream()
            .filter(each -> each.middle() >= end)
            .map(
                each ->
                    each.startMillis() < end
                        ? each.withoutCopy(copied.getOrDefault(each.node(), 0L))
                        : each)
            .toList());
  }

  /** The intervals that end after this time, and at least the last few of each node. */
  Served endingAfter(Instant time, int least) {
    Multiset<String> later = HashMultiset.create();
    return new Served(
        Lists.reverse(
            Lists.reverse(intervals).stream()
                .filter(
                    each ->
                        later.add(each.node(), 1) < least || each.endMillis() > time.toEpochMilli())
                .toList()));
  }

  /** How much of that time the intervals cover, summed over the nodes. */
  public double millisIn(Instant from, Instant to) {
    return sum(each -> (double) each.overlap(from.toEpochMilli(), to.toEpochMilli()));
  }

  /** One interval for each node, as long as all of its own together. */
  public Collection<Interval> byNode() {
    return intervals.stream()
        .collect(Collectors.toMap(Interval::node, each -> each, Interval::plus, TreeMap::new))
        .values();
  }
}
