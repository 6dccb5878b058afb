package io.hdfslbm.counters;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Multiset;
import com.google.common.math.Quantiles;
import io.hdfslbm.config.Yardsticks;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * What the DataNodes served, as far as their counters show it. A restart or a silent node leaves a
 * gap.
 */
public record Served(List<Interval> intervals) {
  public static final Served NOTHING = new Served(List.of());

  public Served {
    intervals = List.copyOf(intervals);
  }

  /** As far as they can be believed. The samples may be in any order. */
  public static Served of(Collection<Sample> samples) {
    return CounterCheck.of(samples).served();
  }

  /** The totals of these samples, each as one interval from the epoch. */
  public static Served sinceStart(Collection<Sample> samples) {
    return new Served(
        samples.stream()
            .map(sample -> Interval.between(Sample.of(sample.node(), 0, name -> 0, 0, 0), sample))
            .toList());
  }

  public double sum(ToDoubleFunction<Interval> figure) {
    return intervals.stream().mapToDouble(figure).sum();
  }

  /** The intervals of which at most this share lies outside these times. */
  public Served within(Instant from, Instant to, double mostOutside) {
    return new Served(
        intervals.stream()
            .filter(
                each ->
                    (double) each.overlap(from.toEpochMilli(), to.toEpochMilli())
                        >= (1 - mostOutside) * (double) each.millis())
            .toList());
  }

  /** The time that is covered on the median node. */
  public Duration length() {
    return intervals.isEmpty()
        ? Duration.ZERO
        : Duration.ofMillis(
            (long) Quantiles.median().compute(byNode().stream().map(Interval::millis).toList()));
  }

  /** A few reads in a moment say nothing of a window. */
  public boolean canStandFor(Duration window) {
    return sum(Interval::reads) >= Yardsticks.MANY_READS
        || length().multipliedBy(2).compareTo(window) >= 0;
  }

  /** The last intervals: as few as have this length and these reads, or else all. */
  public Served last(Duration length, double reads) {
    long end = intervals.stream().mapToLong(Interval::endMillis).max().orElse(0);
    Served last = NOTHING;
    for (long back = length.toMillis();
        last.intervals.size() < intervals.size()
            && (last.length().compareTo(length) < 0 || last.sum(Interval::reads) < reads);
        back += 1 + back / 4) {
      last = endingAfter(Instant.ofEpochMilli(end - back), 1);
    }
    return last;
  }

  /**
   * Without the bytes of some copies, which their sources count as read.
   *
   * @param copies each as an interval of no length
   */
  public Served without(List<Interval> copies) {
    ListMultimap<String, Interval> bySource = Multimaps.index(copies, Interval::node);
    return new Served(
        intervals.stream()
            .map(
                each ->
                    each.withoutCopy(
                        bySource.get(each.node()).stream()
                            .filter(
                                copy ->
                                    copy.startMillis() >= each.startMillis()
                                        && copy.startMillis() < each.endMillis())
                            .mapToDouble(Interval::bytes)
                            .sum()))
            .toList());
  }

  /** The intervals that end after this time, and at least the last few of each node. */
  public Served endingAfter(Instant time, int least) {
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
