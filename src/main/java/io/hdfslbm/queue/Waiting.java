package io.hdfslbm.queue;

import com.google.common.collect.Comparators;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.lbm.Sites;
import io.hdfslbm.load.Queue;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Whether readers wait, where, and for how long.
 *
 * @param queues the disks, with a node whose disks are not known as one
 * @param waiting those of them at which a read waits for {@code leastMillis} or longer
 * @param meanMillis the wait of the mean read that reaches a disk
 * @param evenMillis the same if all disks were equally busy
 * @param cachedShare NaN if it is not known
 * @param longest the longest waits, in that order
 * @param nodes by the id of each node that was measured
 */
public record Waiting(
    Case state,
    double leastMillis,
    int queues,
    int waiting,
    double meanMillis,
    double evenMillis,
    double cachedShare,
    List<Spot> longest,
    Map<String, Waits.Level> nodes) {
  public static final Waiting UNKNOWN =
      new Waiting(Case.UNKNOWN, 0, 0, 0, 0, 0, Double.NaN, List.of(), Map.of());

  /**
   * A move or a plan is worth making only if it can cut a wait to this share. A queue is also
   * relieved down to this share of the least wait, or chance would soon carry it back over.
   */
  public static final double RELIEF = 0.5;

  private static final int LISTED = 24;

  /** What an admin can do about it. */
  public enum Case {
    UNKNOWN,
    NOBODY,
    FEW,
    EVERYWHERE;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** One queue. */
  public record Spot(Queue queue, String name, Waits.Level level) {}

  public static Waiting of(Waits waits, QueueModel model, Duration least) {
    Sites sites = waits.sites();
    Map<Queue, Waits.Level> levels =
        sites
            .allDisks()
            .filter(waits::isMeasured)
            .boxed()
            .collect(
                Collectors.toMap(
                    sites::queue,
                    disk -> waits.of(IntStream.of(disk)),
                    Waits.Level::plus,
                    LinkedHashMap::new));
    if (levels.isEmpty()) {
      return UNKNOWN;
    }
    double leastMillis = (double) least.toMillis();
    int waiting =
        (int) levels.values().stream().filter(level -> level.waitMillis() >= leastMillis).count();
    Waits.Level inQueues =
        levels.values().stream()
            .filter(level -> level.waitMillis() >= leastMillis)
            .reduce(Waits.Level.IDLE, Waits.Level::plus);
    Waits.Level even = waits.ifEven();
    // A disk that is far busier than the rest would hide in the mean of many that wait a little.
    boolean isEven =
        levels.values().stream()
            .allMatch(level -> level.utilisation() < Yardsticks.HOT * even.utilisation());
    return new Waiting(
        waiting == 0
            ? Case.NOBODY
            : isEven && even.waitMillis() >= Math.max(leastMillis, RELIEF * inQueues.waitMillis())
                ? Case.EVERYWHERE
                : Case.FEW,
        leastMillis,
        (int)
            sites
                .allDisks()
                .mapToObj(sites::queue)
                .filter(queue -> waits.nodes().isAlive(queue.node()))
                .distinct()
                .count(),
        waiting,
        waits.of(sites.allDisks().filter(waits::isMeasured)).waitMillis(),
        even.waitMillis(),
        model.cachedShare(),
        levels.entrySet().stream()
            .map(
                each ->
                    new Spot(
                        each.getKey(),
                        waits.nodes().nameOf(each.getKey().node(), each.getKey().volume()),
                        each.getValue()))
            .collect(
                Comparators.greatest(
                    LISTED,
                    Comparator.<Spot>comparingDouble(spot -> spot.level.waitMillis())
                        .thenComparing(Spot::name, Comparator.reverseOrder()))),
        levels.entrySet().stream()
            .collect(
                Collectors.toMap(
                    each -> each.getKey().node(), Map.Entry::getValue, Waits.Level::plus)));
  }

  public Optional<Waits.Level> on(String node) {
    return Optional.ofNullable(nodes.get(node));
  }

  /** The sentences with which every answer opens. */
  public String summary() {
    if (state == Case.UNKNOWN) {
      return "There is too little evidence, so hdfs-lbm cannot tell whether readers wait. That takes the DataNodes' counters, the plugin or a client trace, from a time with reads.";
    }
    Spot worst = longest.get(0);
    String where =
        Units.format(
            "The longest wait is %s, at %s, which is %.0f%% busy.",
            millis(worst.level.waitMillis()), worst.name, 100 * worst.level.utilisation());
    String some = Units.format("Readers wait at %,d of %s.", waiting, Units.count(queues, "queue"));
    return switch (state) {
          case FEW ->
              Units.format(
                  "%s %s Moves can relieve that: with the load spread evenly, a read would wait %s.",
                  some, where, millis(evenMillis));
          case EVERYWHERE ->
              Units.format(
                  "%s %s The whole cluster is busy: with the load spread evenly, a read would still wait %s. Only more disks or fewer reads help.",
                  some, where, millis(evenMillis));
          default -> Units.format("No reader waits as long as %s. %s", millis(leastMillis), where);
        }
        + (cachedShare > 0
            ? Units.format(
                " The page cache serves about %.0f%% of the reads, and those do not wait.",
                100 * cachedShare)
            : "");
  }

  /** The same for one node. */
  public Optional<String> summaryOf(NodeInfo node) {
    return on(node.id())
        .map(
            level ->
                Units.format(
                    "At %s a read waits %s, and finds its disk %.0f%% busy.",
                    node, millis(level.waitMillis()), 100 * level.utilisation()));
  }

  public JsonFields toJson() {
    JsonFields json = JsonFields.of("state", state.toString()).put("summary", summary());
    return state == Case.UNKNOWN
        ? json
        : json.put("queues", queues)
            .put("waiting", waiting)
            .put("meanMillis", meanMillis)
            .put("evenMillis", evenMillis)
            .put("cachedShare", Double.isNaN(cachedShare) ? null : cachedShare)
            .putEach(
                "longest",
                longest,
                spot ->
                    JsonFields.of("node", spot.queue.node())
                        .put("volume", spot.queue.volume())
                        .put("name", spot.name)
                        .putAll(toJson(Optional.of(spot.level))));
  }

  public static JsonFields toJson(Optional<Waits.Level> level) {
    return JsonFields.of("utilisation", level.map(Waits.Level::utilisation))
        .put("waitMillis", level.map(Waits.Level::waitMillis));
  }

  public static String millis(double millis) {
    return Units.format(millis < 10 ? "%.1f ms" : "%,.0f ms", millis);
  }
}
