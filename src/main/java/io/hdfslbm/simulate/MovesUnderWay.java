package io.hdfslbm.simulate;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.plan.PlannedMove;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.Stream;

/**
 * The moves that are under way. A copy waits its turn on both nodes, and readers use it once the
 * NameNode has heard.
 */
final class MovesUnderWay {
  /** Hadoop's default balancing bandwidth. */
  private static final double BYTES_PER_MILLI = 100.0 * Units.MIB / 1000;

  /** Hadoop's default heartbeat. */
  private static final double CONFIRM_MILLIS = 3000;

  private record Landing(double millis, PlannedMove move) {}

  private final Nodes nodes;
  private final Queues queues;
  private final long seekBytes;
  private final int perSource;
  private final List<PlannedMove> waiting = new ArrayList<>();
  private final Multiset<String> sending = HashMultiset.create();
  private final PriorityQueue<Landing> landings =
      new PriorityQueue<>(Comparator.comparingDouble(Landing::millis));

  MovesUnderWay(Nodes nodes, Queues queues, Settings settings) {
    this.nodes = nodes;
    this.queues = queues;
    seekBytes = settings.get(Keys.SEEK_COST);
    perSource = settings.get(Keys.MOVES_PER_SOURCE);
  }

  void start(List<PlannedMove> moves, double millis) {
    waiting.addAll(moves);
    for (Iterator<PlannedMove> each = waiting.iterator(); each.hasNext(); ) {
      PlannedMove move = each.next();
      if (sending.count(move.from()) < perSource) {
        each.remove();
        sending.add(move.from());
        double bytes = (double) (move.bytes() + seekBytes);
        String type =
            nodes
                .get(move.from())
                .volume(move.fromVolume())
                .map(Volume::type)
                .orElse(NodeInfo.DEFAULT_STORAGE_TYPE);
        double copied =
            Math.max(
                queues.serve(move.from(), move.fromVolume(), millis, bytes),
                queues.serve(
                    move.to(),
                    DiskChoice.of(nodes, move.to(), type, move.group(), move.index()),
                    millis,
                    bytes));
        landings.add(
            new Landing(Math.max(copied, millis + bytes / BYTES_PER_MILLI) + CONFIRM_MILLIS, move));
      }
    }
  }

  /** Those that have landed since the last call. */
  List<PlannedMove> landedBy(double millis) {
    List<PlannedMove> landed = new ArrayList<>();
    while (!landings.isEmpty() && requireNonNull(landings.peek()).millis <= millis) {
      Landing next = landings.remove();
      landed.add(next.move);
      sending.remove(next.move.from());
      start(List.of(), next.millis);
    }
    return landed;
  }

  List<PlannedMove> underWay() {
    return Stream.concat(waiting.stream(), landings.stream().map(Landing::move)).toList();
  }
}
