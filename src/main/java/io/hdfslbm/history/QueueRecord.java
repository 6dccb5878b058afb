package io.hdfslbm.history;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.hdfslbm.Units;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.load.Queue;
import io.hdfslbm.queue.Spot;
import io.hdfslbm.queue.Waiting;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * How the queues fared in a few minutes.
 *
 * @param nodes each DataNode that served enough reads to tell, with the figures of its worst disk
 * @param worst the queues at which readers waited longest, in that order
 */
public record QueueRecord(Instant start, Instant end, List<Spot> nodes, List<Worst> worst) {
  private static final int MOST_WORST = 10;

  /** Or the disks of one node would take every place. */
  private static final int WORST_OF_A_NODE = 2;

  /**
   * A queue at which readers waited.
   *
   * @param tables the largest shares of its load, in that order. It is empty until a round has
   *     looked the files up.
   */
  public record Worst(Spot spot, List<Share> tables, List<Share> users) {
    public JsonFields toJson() {
      return spot.toJson().put("tables", tables).put("users", users);
    }

    static Worst read(JsonObject json) {
      return new Worst(Spot.read(json), sharesIn(json, "tables"), sharesIn(json, "users"));
    }

    private static List<Share> sharesIn(JsonObject json, String field) {
      return json.objects(field).stream()
          .map(each -> new Share(each.text("name"), each.number("share")))
          .toList();
    }
  }

  /** A table or a user, with its part of a queue's load. */
  public record Share(String name, double share) {
    @Override
    public String toString() {
      return Units.format("%s (%.0f%%)", name, 100 * share);
    }
  }

  public static QueueRecord of(Instant start, Instant end, Waiting waiting) {
    Set<String> listed = new HashSet<>();
    Multiset<String> taken = HashMultiset.create();
    return new QueueRecord(
        start,
        end,
        waiting.spots().stream()
            .filter(spot -> listed.add(spot.queue().node()))
            .map(
                spot ->
                    new Spot(
                        new Queue(spot.queue().node(), null),
                        spot.nodeName(),
                        null,
                        spot.utilisation(),
                        spot.waitMillis(),
                        spot.cachedShare()))
            .toList(),
        waiting.queuesWithWaiting().stream()
            .filter(spot -> taken.add(spot.queue().node(), 1) < WORST_OF_A_NODE)
            .limit(MOST_WORST)
            .map(spot -> new Worst(spot, List.of(), List.of()))
            .toList());
  }

  public Instant middle() {
    return start.plus(Duration.between(start, end).dividedBy(2));
  }

  /** With nothing of the other DataNodes. */
  public QueueRecord of(String node) {
    return new QueueRecord(
        start,
        end,
        nodes.stream().filter(spot -> spot.queue().node().equals(node)).toList(),
        worst.stream().filter(each -> each.spot.queue().node().equals(node)).toList());
  }

  boolean lacksCauses() {
    return worst.stream().anyMatch(each -> each.tables.isEmpty());
  }
}
