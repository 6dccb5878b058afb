package io.hdfslbm.queue;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.load.Queue;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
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
 * @param spots the queues that were measured, the longest wait first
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
    List<Spot> spots,
    Map<String, Spot> nodes) {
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

  /** It is unknown without any waits. */
  public static Waiting of(Optional<Waits> waits, Duration least) {
    return waits.map(known -> of(known, least)).orElse(UNKNOWN);
  }

  public static Waiting of(Waits waits, Duration least) {
    List<Queue> queues = waits.queues();
    Map<Queue, Waits.Level> levels =
        waits
            .sites()
            .allDisks()
            .filter(waits::isMeasured)
            .boxed()
            .collect(
                Collectors.toMap(
                    queues::get,
                    disk -> waits.of(IntStream.of(disk)),
                    Waits.Level::plus,
                    LinkedHashMap::new));
    if (levels.isEmpty()) {
      return UNKNOWN;
    }
    double leastMillis = (double) least.toMillis();
    List<Waits.Level> waiting =
        levels.values().stream().filter(level -> level.waitMillis() >= leastMillis).toList();
    Waits.Level inQueues = waiting.stream().reduce(Waits.Level.IDLE, Waits.Level::plus);
    Waits.Level even = waits.ifEven(1);
    // A disk that is slow, or far busier than the rest, would hide in the mean of many that wait a
    // little.
    boolean isEven =
        levels.entrySet().stream()
            .allMatch(
                each ->
                    each.getValue().utilisation() < Yardsticks.HOT * even.utilisation()
                        && (each.getValue().waitMillis() * RELIEF < even.waitMillis()
                            || waits
                                    .nodes()
                                    .get(each.getKey().node())
                                    .speedOf(each.getKey().volume())
                                >= 1));
    BiFunction<Queue, Waits.Level, Spot> spot =
        (queue, level) ->
            Spot.of(
                queue,
                waits.nodes().get(queue.node()),
                level,
                waits.cachedShareOf(waits.disksOf(queue)));
    Map<String, Waits.Level> byNode =
        levels.entrySet().stream()
            .collect(
                Collectors.toMap(
                    each -> each.getKey().node(), Map.Entry::getValue, Waits.Level::plus));
    return new Waiting(
        waiting.isEmpty()
            ? Case.NOBODY
            : isEven && even.waitMillis() >= Math.max(leastMillis, RELIEF * inQueues.waitMillis())
                ? Case.EVERYWHERE
                : Case.FEW,
        leastMillis,
        (int)
            queues.stream().filter(queue -> waits.nodes().isAlive(queue.node())).distinct().count(),
        waiting.size(),
        levels.values().stream().reduce(Waits.Level.IDLE, Waits.Level::plus).waitMillis(),
        even.waitMillis(),
        waits.cachedShareOf(waits.sites().allDisks()),
        levels.entrySet().stream()
            .map(each -> spot.apply(each.getKey(), each.getValue()))
            .sorted(Spot.LONGEST_FIRST)
            .toList(),
        Maps.toMap(
            byNode.keySet(),
            node -> spot.apply(new Queue(node, null), requireNonNull(byNode.get(node)))));
  }

  /** The queues at which readers wait, the longest wait first. */
  public List<Spot> queuesWithWaiting() {
    return spots.subList(0, waiting);
  }

  public Optional<Spot> on(String node) {
    return Optional.ofNullable(nodes.get(node));
  }

  /** The sentences with which every answer opens. */
  public String summary() {
    if (state == Case.UNKNOWN) {
      return "There is too little evidence, so hdfs-lbm cannot tell whether readers wait. That takes the DataNodes' counters, the plugin or a client trace, from a time with reads.";
    }
    Spot worst = spots.get(0);
    String where =
        Units.format(
            "The longest wait is %s, at %s, which is %.0f%% busy.",
            millis(worst.waitMillis()), worst.name(), 100 * worst.utilisation());
    String some = Units.format("Readers wait at %,d of %s.", waiting, Units.count(queues, "queue"));
    return switch (state) {
          case FEW ->
              Units.format(
                  "%s %s Other disks have time to spare: if all were equally busy, a read would wait %s.",
                  some, where, millis(evenMillis));
          case EVERYWHERE ->
              Units.format(
                  "%s %s The whole cluster is busy: if all disks were equally busy, a read would still wait %s. Only more disks or fewer reads help.",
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
                    "At %s the mean read waits %s, and finds its disk %.0f%% busy.",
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
            .putEach("longest", spots.subList(0, Math.min(LISTED, spots.size())), Spot::toJson);
  }

  public static String millis(double millis) {
    return Units.format(millis < 10 ? "%.1f ms" : "%,.0f ms", millis);
  }
}
