package io.hdfslbm.counters;

import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.MultimapBuilder;
import com.google.common.math.Quantiles;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.profile.UsualDisk;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Turns samples into what the DataNodes served, and leaves out what cannot be believed.
 * docs/measuring.md lists the checks.
 */
public final class CounterCheck {
  /** A sample that was left out. */
  private record Doubt(String node, Instant time) {}

  /** A cold JVM and a cold cache make a node slow for about this long after a restart. */
  private static final long WARM_UP_MILLIS = Duration.ofMinutes(10).toMillis();

  /** No source of samples is taken to be updated less often than this. */
  private static final long LONGEST_UPDATE_MILLIS = Duration.ofMinutes(5).toMillis();

  /**
   * A lone rise is doubted at this many times all others, if the next sample can soon bear it out.
   */
  private static final double OUTLIER = 3;

  /** The same for samples that are far apart, and for a rise that later samples have borne out. */
  private static final double GROSS_OUTLIER = 30;

  private static final int MOST_BAD_IN_A_ROW = 100;

  private final ListMultimap<String, Interval> intervals =
      MultimapBuilder.treeKeys().arrayListValues().build();
  private final List<Doubt> doubts = new ArrayList<>();
  private final Set<String> erratic = new TreeSet<>();
  private final Map<String, Instant> restarts = new TreeMap<>();

  private CounterCheck() {}

  /** The samples may be in any order. */
  public static CounterCheck of(Collection<Sample> samples) {
    CounterCheck check = new CounterCheck();
    Map<String, NavigableMap<Long, Sample>> byNode = new TreeMap<>();
    for (Sample sample : samples) {
      byNode
          .computeIfAbsent(sample.node(), node -> new TreeMap<>())
          .put(sample.timeMillis(), sample);
    }
    byNode.values().forEach(own -> check.add(List.copyOf(own.values())));
    check.dropOutliers();
    return check;
  }

  /** Each node's intervals are in the order of time. */
  public Served served() {
    return new Served(List.copyOf(intervals.values()));
  }

  /** Warns of the samples since this time that were left out. */
  public void warnOfDoubts(Instant since, UnaryOperator<String> nameOfNode, Progress progress) {
    List<Doubt> recent = doubts.stream().filter(doubt -> !doubt.time.isBefore(since)).toList();
    if (!recent.isEmpty()) {
      progress.warn(
          Units.format(
              "left out %s of the counters for being out of line with the others. The first is of %s at %s.",
              Units.count(recent.size(), "sample"),
              nameOfNode.apply(recent.get(0).node),
              Units.time(recent.get(0).time)));
    }
  }

  /** The nodes whose totals fall too often for restarts. Nothing is known of what they served. */
  public Set<String> erratic() {
    return Collections.unmodifiableSet(erratic);
  }

  /** When each node that has restarted was first seen again. */
  public Map<String, Instant> restarts() {
    return Collections.unmodifiableMap(restarts);
  }

  private void add(List<Sample> own) {
    List<List<Sample>> lives = new ArrayList<>();
    int falls = 0;
    int changes = 0;
    for (int i = 0; i < own.size(); i++) {
      Sample sample = own.get(i);
      if (i > 0 && !sample.hasTotalsOf(own.get(i - 1))) {
        changes++;
        falls += sample.continues(own.get(i - 1)) ? 0 : 1;
      }
      if (lives.isEmpty() || !joins(lives.get(lives.size() - 1), own.subList(i, own.size()))) {
        lives.add(new ArrayList<>(List.of(sample)));
      }
    }
    String node = own.get(0).node();
    if (falls > 1 && 5 * falls > changes) {
      erratic.add(node);
      return;
    }
    for (int life = 0; life < lives.size(); life++) {
      List<Sample> fresh = withoutRepeats(lives.get(life));
      long start = fresh.get(0).timeMillis();
      if (life > 0) {
        restarts.put(node, Instant.ofEpochMilli(start));
      }
      for (int i = 1; i < fresh.size(); i++) {
        Interval each = Interval.between(fresh.get(i - 1), fresh.get(i));
        intervals.put(
            node, life > 0 && each.middle() < start + WARM_UP_MILLIS ? each.untimed() : each);
      }
    }
  }

  /**
   * Takes the first of the rest into the samples since the node's last start. Returns false if it
   * shows a restart. Totals that fall and then return to their course do not.
   */
  private boolean joins(List<Sample> life, List<Sample> rest) {
    Sample sample = rest.get(0);
    Sample last = life.get(life.size() - 1);
    if (sample.continues(last)) {
      if (!sample.repeats(last)) {
        life.add(sample);
      }
      return true;
    }
    if (life.size() > 1 && sample.continues(life.get(life.size() - 2))) {
      doubt(last.node(), last.timeMillis());
      life.set(life.size() - 1, sample);
      return true;
    }
    boolean returns =
        rest.stream()
            .limit(MOST_BAD_IN_A_ROW)
            .filter(later -> !later.hasTotalsOf(sample))
            .findFirst()
            .filter(next -> next.continues(last))
            .isPresent();
    if (returns) {
      doubt(sample.node(), sample.timeMillis());
    }
    return returns;
  }

  /**
   * If the totals never change from one sample to the very next, their source is updated less often
   * than it is sampled. A change then belongs to the whole time since the last update.
   */
  private static List<Sample> withoutRepeats(List<Sample> life) {
    List<Integer> changes =
        IntStream.range(1, life.size())
            .filter(i -> !life.get(i).hasTotalsOf(life.get(i - 1)))
            .boxed()
            .toList();
    long period = LONGEST_UPDATE_MILLIS;
    for (int i = 1; i < changes.size(); i++) {
      if (changes.get(i) == changes.get(i - 1) + 1) {
        return life;
      }
      period =
          Math.min(
              period,
              life.get(changes.get(i)).timeMillis() - life.get(changes.get(i - 1)).timeMillis());
    }
    if (changes.size() < 2 || life.get(0).heartbeats() > 0) {
      return life;
    }
    List<Sample> fresh = new ArrayList<>();
    int first = 0;
    for (int next : Iterables.concat(changes, List.of(life.size()))) {
      long end = life.get(Math.min(next, life.size() - 1)).timeMillis();
      // Over more than two periods, the node was really idle.
      long idleUntil =
          end - life.get(first).timeMillis() > 2 * period ? end - period : Long.MIN_VALUE;
      fresh.add(life.get(first));
      life.subList(first + 1, next).stream()
          .filter(each -> each.timeMillis() <= idleUntil)
          .forEach(fresh::add);
      first = next;
    }
    return fresh;
  }

  /** A bad first or last sample shows only as a rise that is unlike any other. */
  private void dropOutliers() {
    Map<String, Interval> highest = new TreeMap<>();
    intervals
        .values()
        .forEach(each -> highest.merge(each.node(), each, (a, b) -> rate(b) > rate(a) ? b : a));
    if (highest.isEmpty()) {
      return;
    }
    double usual =
        Quantiles.median().compute(highest.values().stream().map(CounterCheck::rate).toList());
    for (Interval top : highest.values()) {
      List<Interval> own = intervals.get(top.node());
      double second =
          own.stream()
              .filter(each -> !each.equals(top))
              .mapToDouble(CounterCheck::rate)
              .max()
              .orElse(rate(top));
      boolean atAnEnd = own.indexOf(top) == 0 || own.indexOf(top) == own.size() - 1;
      double limit =
          atAnEnd && own.size() > 3 && top.millis() <= LONGEST_UPDATE_MILLIS
              ? OUTLIER
              : GROSS_OUTLIER;
      double others = Math.max(own.size() > 3 || second > 0 ? usual : 0, second);
      // Beside nothing, any burst would be out of line.
      if (top.load(UsualDisk.SEEK_BYTES) > Yardsticks.MANY_READS * UsualDisk.SEEK_BYTES
          && others > 0
          && rate(top) > limit * others) {
        doubt(top.node(), own.indexOf(top) == 0 ? top.startMillis() : top.endMillis());
        own.remove(top);
      }
    }
  }

  /** The checks must not depend on a setting, so they use the usual cost of a seek. */
  private static double rate(Interval interval) {
    return interval.load(UsualDisk.SEEK_BYTES) / (double) interval.millis();
  }

  private void doubt(String node, long millis) {
    doubts.add(new Doubt(node, Instant.ofEpochMilli(millis)));
  }
}
