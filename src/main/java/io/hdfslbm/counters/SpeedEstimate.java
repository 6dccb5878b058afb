package io.hdfslbm.counters;

import com.google.common.collect.Comparators;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Sets;
import com.google.common.primitives.Doubles;
import io.hdfslbm.io.JsonObject;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Which DataNodes and disks are slow, and by how much. All others have the speed 1.
 * docs/algorithm.md gives the reasons.
 *
 * @param slow by the node's id
 * @param slowDisks by the volume's id
 */
public record SpeedEstimate(Map<String, SlowNode> slow, Map<String, SlowNode> slowDisks) {
  public static final SpeedEstimate EQUAL = new SpeedEstimate(Map.of(), Map.of());

  private static final double LEAST_SPEED = 0.2;

  /**
   * A node is slow if it takes this many times as long as its peers, three quarters of the time.
   */
  private static final double SLOW = 3;

  /** The same for a node that the NameNode reports as slow. */
  private static final double SLOW_IF_REPORTED = 2;

  /** It has recovered if it takes at most this many times as long, as much of the time. */
  private static final double QUICK = 1.5;

  private static final double RISE = 1.5;
  private static final int MOST_RELAPSES = 5;
  private static final Duration LEAST_EVIDENCE = Duration.ofSeconds(30);

  /**
   * A node or a disk that is slow, or was so a short while ago.
   *
   * @param since when its speed last changed
   * @param rose whether that was a rise
   * @param relapses how often it turned out slow again after a rise
   */
  public record SlowNode(double speed, Instant since, boolean rose, int relapses) {
    public static SlowNode read(JsonObject json) {
      return new SlowNode(
          Doubles.constrainToRange(json.number("speed"), LEAST_SPEED, 1),
          json.time("since"),
          json.flag("rose", false),
          json.index("relapses", MOST_RELAPSES + 1));
    }
  }

  public SpeedEstimate {
    slow = Map.copyOf(slow);
    slowDisks = Map.copyOf(slowDisks);
  }

  /** From a recording as a whole, with nothing known before. */
  public static SpeedEstimate of(Served served, DiskTimings disks, Set<String> reported) {
    return new SpeedEstimate(
        slowIn(readingsOfNodes(served, disks), unlessHot(reported, served)),
        slowIn(disks.readings(), Set.of()));
  }

  private static Map<String, SlowNode> slowIn(
      ListMultimap<String, Slowness.Reading> readings, Set<String> suspects) {
    Map<String, SlowNode> slow = new HashMap<>();
    for (String node : Sets.union(readings.keySet(), suspects)) {
      speedShown(readings.get(node), suspects.contains(node))
          .ifPresent(speed -> slow.put(node, new SlowNode(speed, Instant.EPOCH, false, 0)));
    }
    return slow;
  }

  public double speedOf(String node) {
    SlowNode known = slow.get(node);
    return known == null ? 1 : known.speed;
  }

  public double speedOfDisk(String volume) {
    SlowNode known = slowDisks.get(volume);
    return known == null ? 1 : known.speed;
  }

  /** Forgets what these nodes have shown so far, since it was their disks that took long. */
  public SpeedEstimate excusing(Set<String> nodes, Instant now) {
    return new SpeedEstimate(
        Maps.transformEntries(
            slow, (node, old) -> nodes.contains(node) ? new SlowNode(1, now, false, 0) : old),
        slowDisks);
  }

  /**
   * A node's speed falls by at most a half in an eighth of a window. A disk's falls at once, since
   * few blocks leave it. Either rises by at most a half in a whole window.
   */
  public SpeedEstimate next(
      Served all, DiskTimings allDisks, Set<String> reported, Duration window, Instant now) {
    Duration span =
        Comparators.max(window.dividedBy(8), LEAST_EVIDENCE.multipliedBy(3).dividedBy(2));
    Served recent = all.endingAfter(now.minus(span), 3);
    DiskTimings disks = allDisks.only(served -> served.endingAfter(now.minus(span), 3));
    return new SpeedEstimate(
        next(
            slow,
            readingsOfNodes(recent, disks),
            unlessHot(reported, recent),
            0.5,
            span,
            window,
            now),
        next(slowDisks, disks.readings(), Set.of(), 0, span, window, now));
  }

  private static Map<String, SlowNode> next(
      Map<String, SlowNode> slow,
      ListMultimap<String, Slowness.Reading> readings,
      Set<String> suspects,
      double leastKept,
      Duration span,
      Duration window,
      Instant now) {
    Map<String, SlowNode> next = new HashMap<>();
    for (String node : Sets.union(slow.keySet(), Sets.union(readings.keySet(), suspects))) {
      SlowNode old = slow.getOrDefault(node, new SlowNode(1, Instant.EPOCH, false, 0));
      List<Slowness.Reading> fresh =
          readings.get(node).stream()
              .filter(each -> each.interval().middle() >= old.since.toEpochMilli())
              .toList();
      OptionalDouble shown = speedShown(fresh, suspects.contains(node));
      Duration age = Duration.between(old.since, now);
      if (shown.isPresent() && shown.getAsDouble() < old.speed && age.compareTo(span) >= 0) {
        next.put(
            node,
            new SlowNode(
                Math.max(old.speed * leastKept, shown.getAsDouble()),
                now,
                false,
                Math.min(MOST_RELAPSES, old.relapses + (old.rose ? 1 : 0))));
      } else if (age.compareTo(window.multipliedBy(1L << old.relapses)) < 0
          || shown.isPresent()
          || quantile(fresh, 0.75) > QUICK) {
        if (slow.containsKey(node)) {
          next.put(node, old);
        }
      } else if (old.speed < 1) {
        // A drained node looks quick whatever it is, so it is given more load only step by step.
        next.put(node, new SlowNode(Math.min(1, old.speed * RISE), now, true, old.relapses));
      }
    }
    return next;
  }

  /** The time of a node that a few disks hold back says nothing of the node. */
  private static ListMultimap<String, Slowness.Reading> readingsOfNodes(
      Served served, DiskTimings disks) {
    Set<String> heldBack = disks.nodesHeldBack();
    return Multimaps.filterKeys(Slowness.OF_NODES.in(served), node -> !heldBack.contains(node));
  }

  /** Empty unless the node is clearly slow. */
  private static OptionalDouble speedShown(List<Slowness.Reading> readings, boolean reported) {
    if (readings.size() < 2 || millisOf(readings) < LEAST_EVIDENCE.toMillis()) {
      return reported ? OptionalDouble.of(1 / SLOW_IF_REPORTED) : OptionalDouble.empty();
    }
    double ratio = quantile(readings, 0.25);
    return ratio >= (reported ? SLOW_IF_REPORTED : SLOW)
        ? OptionalDouble.of(Math.max(LEAST_SPEED, 1 / ratio))
        : OptionalDouble.empty();
  }

  /** Its peers also find a hot node slow. */
  private static Set<String> unlessHot(Set<String> reported, Served served) {
    return reported.isEmpty()
        ? reported
        : Sets.difference(
            reported,
            Activity.of(served, 0).nodes().stream()
                .filter(Activity.Node::isHot)
                .map(Activity.Node::id)
                .collect(Collectors.toSet()));
  }

  /** The ratio that this share of the time was at or below, or 0 without readings. */
  private static double quantile(List<Slowness.Reading> readings, double share) {
    double left = share * (double) millisOf(readings);
    for (Slowness.Reading each :
        readings.stream().sorted(Comparator.comparingDouble(Slowness.Reading::ratio)).toList()) {
      left -= (double) each.interval().millis();
      if (left <= 0) {
        return each.ratio();
      }
    }
    return 0;
  }

  private static long millisOf(List<Slowness.Reading> readings) {
    return readings.stream().mapToLong(each -> each.interval().millis()).sum();
  }
}
