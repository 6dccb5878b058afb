package io.hdfslbm.history;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.Tables;
import io.hdfslbm.evidence.Relocation;
import io.hdfslbm.evidence.Whereabouts;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.load.Queue;
import io.hdfslbm.load.SlotRange;
import io.hdfslbm.load.Window;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.queue.Spot;
import io.hdfslbm.reads.UserShares;
import io.hdfslbm.rule.Departure;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Finds the tables and the users whose reads reached a queue at the time of a record. */
public final class Culprits {
  private static final int LISTED = 5;
  private static final String NO_FILE = "no known file";

  private final Blocks blocks;
  private final Window window;
  private final Whereabouts whereabouts;
  private final FolderUsers users;
  private final Tables tables;

  /** The loads that are on each node, or were earlier in the window. */
  private final ListMultimap<String, Blocks.Load> byNode = ArrayListMultimap.create();

  /** Takes the moves that lie within the input's window. */
  public Culprits(PlanningInput input, List<Relocation> moves, FolderUsers users) {
    this.users = users;
    blocks = input.blocksByMisses();
    window = input.workload().window();
    whereabouts = new Whereabouts(moves);
    tables = new Tables(input.workload().files().stream().map(file -> file.file().path()));
    blocks
        .loads()
        .forEach(
            load ->
                Stream.concat(
                        Stream.of(queueOf(load).node()),
                        staysOf(load).stream().map(Whereabouts.Stay::node))
                    .distinct()
                    .forEach(node -> byNode.put(node, load)));
  }

  public QueueRecord addTo(QueueRecord record) {
    return new QueueRecord(
        record.start(),
        record.end(),
        record.nodes(),
        record.worst().stream().map(each -> behind(each.spot(), record)).toList());
  }

  private QueueRecord.Worst behind(Spot spot, QueueRecord record) {
    SlotRange slots =
        new SlotRange(
            (int) window.slotAt(record.start().toEpochMilli()),
            (int) window.slotAt(record.end().toEpochMilli() - 1));
    Map<String, Double> byTable = new HashMap<>();
    Map<String, Double> byUser = new HashMap<>();
    for (Blocks.Load load : byNode.get(spot.queue().node())) {
      double there =
          load.weight()
              * load.series().where(slots::has).total()
              * chanceAt(spot.queue(), load, record.middle().toEpochMilli());
      if (there > 0) {
        String path = load.block() < 0 ? null : blocks.file(load.block()).path();
        byTable.merge(path == null ? NO_FILE : tables.of(path), there, Double::sum);
        UserShares.share(
            there,
            path == null
                ? Map.of()
                : users.of(HdfsPaths.parent(path), record.start(), record.end()),
            byUser);
      }
    }
    return new QueueRecord.Worst(
        spot, largest(byTable.isEmpty() ? Map.of(NO_FILE, 1.0) : byTable), largest(byUser));
  }

  /**
   * A block that has left the node since is taken to have been at this queue, since the moves were
   * for its sake.
   */
  private double chanceAt(Queue queue, Blocks.Load load, long millis) {
    Queue now = queueOf(load);
    String then =
        staysOf(load).stream()
            .filter(stay -> stay.fromMillis() <= millis && millis < stay.toMillis())
            .map(Whereabouts.Stay::node)
            .findAny()
            .orElse(now.node());
    if (!then.equals(queue.node())) {
      return 0;
    }
    if (queue.volume() == null || now.equals(queue) || !now.node().equals(then)) {
      return 1;
    }
    return now.volume() == null ? 1.0 / blocks.sites().width(load.site()) : 0;
  }

  private Queue queueOf(Blocks.Load load) {
    return blocks.sites().queue(load.site());
  }

  private List<Whereabouts.Stay> staysOf(Blocks.Load load) {
    if (load.block() < 0) {
      return List.of();
    }
    Departure block = blocks.departure(load.block());
    return whereabouts.of(block.group().id(), block.block());
  }

  private static List<QueueRecord.Share> largest(Map<String, Double> loads) {
    double all = loads.values().stream().mapToDouble(each -> each).sum();
    double largest = loads.values().stream().mapToDouble(each -> each).max().orElse(0);
    return loads.entrySet().stream()
        .filter(each -> each.getValue() >= largest / 20)
        .map(
            each ->
                new QueueRecord.Share(each.getKey(), Math.rint(100 * each.getValue() / all) / 100))
        .sorted(
            Comparator.comparingDouble(QueueRecord.Share::share)
                .reversed()
                .thenComparing(QueueRecord.Share::name))
        .limit(LISTED)
        .toList();
  }
}
