package io.hdfslbm.verdict;

import com.google.common.collect.Comparators;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.PlannedMove;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Finds the moved groups that streams now decode, because they missed a block and never ask for it
 * again. Each group is judged by itself, so that the size of the cluster hides nothing.
 */
final class Decoding {
  /** How sure it is. */
  enum Sign {
    NONE,
    /** The counters fit decoding, but also readers who have followed the block. */
    POSSIBLE,
    CLEAR
  }

  /**
   * A healthy group's parity is never read, so this share of its moved blocks' reads is no
   * accident.
   */
  private static final double LEAST_SHARE = 0.1;

  /** Finds a group whose file may not have been opened. */
  interface Groups {
    Optional<BlockGroup> of(PlannedMove move) throws IOException;
  }

  /** What a trace or the plugin shows of one group. */
  private record Reads(double parity, double parityBytes, double ofMoved, double all) {
    static final Reads NONE = new Reads(0, 0, 0, 0);

    double decodedShare() {
      return parity / Math.max(1, parity + ofMoved);
    }

    double forEachWanted() {
      return all / (parity + ofMoved);
    }
  }

  /**
   * The reads of a node that no open explains, in a second, and how much they would differ by
   * chance.
   */
  private record Rate(double unexplained, double variance) {}

  private final Optional<Stretch> before;

  /** A task's stream may have been open during a move, but has ended by the later half. */
  private final Workload later;

  private final Predicate<String> wasUp;
  private final Groups groups;
  private final Map<String, Rate> ratesBefore;
  private final Map<String, Rate> ratesAfter;

  /**
   * Takes whether a node has run throughout. Readers decode around one that has not, whatever we
   * moved.
   */
  Decoding(Optional<Stretch> before, Stretch after, Predicate<String> wasUp, Groups groups) {
    this.before = before;

    this.wasUp = wasUp;
    this.groups = groups;
    Window window = after.workload().window();
    later =
        after.workload().since(window.start().plus(window.slot().multipliedBy(window.slots() / 2)));
    ratesBefore =
        before.map(stretch -> ratesOf(stretch.workload(), stretch.served())).orElse(Map.of());
    ratesAfter = ratesOf(later, after.served());
  }

  /** Takes the moves of one round, and all that were made since the time before. */
  Sign of(List<PlannedMove> moves, List<PlannedMove> all) throws IOException {
    Set<String> targets = all.stream().map(PlannedMove::to).collect(Collectors.toSet());
    ListMultimap<Long, PlannedMove> byGroup = Multimaps.index(moves, PlannedMove::group);
    Map<Long, Reads> earlier =
        before
            .map(stretch -> traced(stretch.workload(), byGroup))
            .map(Decoding::byId)
            .orElse(Map.of());
    double decoded = 0;
    for (Map.Entry<BlockGroup, Reads> group : traced(later, byGroup).entrySet()) {
      if (isWhole(group.getKey())
          && costsMore(
              group.getKey(),
              group.getValue(),
              earlier.getOrDefault(group.getKey().id(), Reads.NONE))) {
        decoded += group.getValue().parity;
      }
    }
    Sign sign = decoded >= Yardsticks.SOME_READS ? Sign.CLEAR : Sign.NONE;
    for (PlannedMove move : moves) {
      sign = Comparators.max(sign, inCounters(move, targets));
    }
    return sign;
  }

  /** A reader of whole stripes reads as many blocks either way. */
  private static boolean costsMore(BlockGroup group, Reads now, Reads earlier) {
    return now.decodedShare() >= earlier.decodedShare() + LEAST_SHARE
        && (now.parityBytes <= now.parity * group.policy().cellBytes() / 2
            || now.forEachWanted() > Yardsticks.HOT * earlier.forEachWanted());
  }

  private boolean isWhole(BlockGroup group) {
    return group.dataBlocks() > 1
        && group.blocks().size() == group.width()
        && group.blocks().stream().map(InternalBlock::node).allMatch(wasUp);
  }

  /**
   * To decode a block, a stream reads the other data blocks and the first of parity. So reads that
   * no open explains leave the source, appear on every one of those holders, and pass the target
   * by.
   */
  private Sign inCounters(PlannedMove move, Set<String> targets) throws IOException {
    double left = change(move.from(), -1);
    Optional<BlockGroup> group =
        left > 0 ? groups.of(move).filter(this::isWhole) : Optional.empty();
    if (group.isEmpty() || move.index() >= group.get().dataBlocks()) {
      return Sign.NONE;
    }
    List<String> holders =
        group.get().blocks().stream()
            .filter(
                block ->
                    block.index() != move.index()
                        && block.index() <= group.get().policy().dataUnits())
            .map(InternalBlock::node)
            .toList();
    double everywhere =
        holders.stream().mapToDouble(node -> change(node, 1)).reduce(left, Math::min);
    if (everywhere == 0) {
      return Sign.NONE;
    }
    // A holder that is a target may have got the readers of another block.
    return change(move.to(), 1) < everywhere / 2 && !targets.containsAll(holders)
        ? Sign.CLEAR
        : Sign.POSSIBLE;
  }

  /**
   * How far a node's unexplained reads went in this direction, or 0 if chance could have done it.
   */
  private double change(String node, int direction) {
    Rate first = ratesBefore.get(node);
    Rate second = ratesAfter.get(node);
    if (first == null || second == null) {
      return 0;
    }
    double change = direction * (second.unexplained - first.unexplained);
    return change > Yardsticks.ERRORS * Math.sqrt(first.variance + second.variance) ? change : 0;
  }

  private static Map<String, Rate> ratesOf(Workload workload, Served served) {
    double seconds = workload.window().length().toMillis() / 1000.0;
    Map<String, Traffic> background = workload.backgroundByNode();
    return served.byNode().stream()
        .collect(
            Collectors.toMap(
                Interval::node,
                node ->
                    new Rate(
                        background.getOrDefault(node.node(), Traffic.NONE).reads().total()
                            / seconds,
                        1000 * Math.max(1, node.reads()) / (double) node.millis() / seconds)));
  }

  private static Map<Long, Reads> byId(Map<BlockGroup, Reads> reads) {
    return reads.entrySet().stream()
        .collect(Collectors.toMap(each -> each.getKey().id(), Map.Entry::getValue));
  }

  private static Map<BlockGroup, Reads> traced(
      Workload workload, ListMultimap<Long, PlannedMove> moves) {
    Map<BlockGroup, Reads> reads = new HashMap<>();
    for (FileLoad file : workload.files()) {
      for (BlockGroup group :
          Iterables.filter(file.file().groups(), each -> moves.containsKey(each.id()))) {
        Traffic parity = Traffic.NONE;
        double ofMoved = 0;
        double all = 0;
        for (InternalBlock block : group.blocks()) {
          Traffic own = file.trafficOf(group, block);
          all += own.reads().total();
          if (block.index() >= group.policy().dataUnits()) {
            parity = parity.plus(own);
          } else if (moves.get(group.id()).stream()
              .anyMatch(move -> move.index() == block.index())) {
            ofMoved += own.reads().total();
          }
        }
        reads.put(group, new Reads(parity.reads().total(), parity.bytes().total(), ofMoved, all));
      }
    }
    return reads;
  }
}
