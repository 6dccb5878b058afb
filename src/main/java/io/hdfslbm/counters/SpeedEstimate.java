package io.hdfslbm.counters;

import com.google.common.collect.Maps;
import com.google.common.primitives.Doubles;
import io.hdfslbm.io.JsonObject;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/**
 * Which DataNodes and disks have been found slow, and by how much. All others have the speed 1.
 *
 * @param slow by the node's id
 * @param slowDisks by the volume's id
 */
public record SpeedEstimate(Map<String, Finding> slow, Map<String, Finding> slowDisks) {
  public static final SpeedEstimate EQUAL = new SpeedEstimate(Map.of(), Map.of());

  /**
   * Behind a limit on its rate, a node can look any number of times as slow as the others. If it
   * counted so, its blocks would hide all other load.
   */
  public static final double LEAST_SPEED = 0.2;

  /**
   * What one node or disk showed.
   *
   * @param since when it last did so
   */
  public record Finding(double speed, Instant since) {
    public Finding {
      speed = Doubles.constrainToRange(speed, LEAST_SPEED, 1);
    }

    public static Finding read(JsonObject json) {
      return new Finding(json.number("speed"), json.time("since"));
    }

    /**
     * A drained queue may look quick whatever it is. So its speed only doubles with each day that
     * has not shown it slow.
     */
    double speedAt(Instant now) {
      return Math.min(
          1, speed * Math.pow(2, (double) Math.max(0, Duration.between(since, now).toDays())));
    }
  }

  public SpeedEstimate {
    slow = Map.copyOf(slow);
    slowDisks = Map.copyOf(slowDisks);
  }

  public double speedOf(String node, Instant now) {
    return speedIn(slow, node, now);
  }

  public double speedOfDisk(String volume, Instant now) {
    return speedIn(slowDisks, volume, now);
  }

  /** With later findings, and without those that have worn off. */
  public SpeedEstimate plus(SpeedEstimate later, Instant now) {
    return new SpeedEstimate(plus(slow, later.slow, now), plus(slowDisks, later.slowDisks, now));
  }

  private static Map<String, Finding> plus(
      Map<String, Finding> old, Map<String, Finding> later, Instant now) {
    Map<String, Finding> all = new HashMap<>(Maps.filterValues(old, each -> each.speedAt(now) < 1));
    all.putAll(later);
    return all;
  }

  private static double speedIn(Map<String, Finding> findings, String id, Instant now) {
    Finding known = findings.get(id);
    return known == null ? 1 : known.speedAt(now);
  }
}
