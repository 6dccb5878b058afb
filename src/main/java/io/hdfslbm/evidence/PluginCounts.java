package io.hdfslbm.evidence;

import com.google.common.base.Strings;
import com.google.common.primitives.Longs;
import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.counters.BlockCounts;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.SlotRange;
import io.hdfslbm.load.StreamReads;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Window;
import io.hdfslbm.profile.UsualDisk;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Adds the plugins' counts to the demand of the logs, as if they were a client trace. */
public final class PluginCounts {
  /** The slots are made longer until those of all counted blocks together are no more than this. */
  static final int MOST_CELLS = 4_000_000;

  private static final int LEAST_SLOTS = 20;

  private final Window window;

  /** All counts end with the earliest answer, or that node would look idle afterwards. */
  private final long end;

  private PluginCounts(Window window, long end) {
    this.window = window;
    this.end = end;
  }

  /**
   * A node that has a client trace keeps it. The log's window stands, unless its opens are far too
   * few for the counts. A log of streams that stay open may be silent, so the window then grows to
   * the time that the counts cover.
   *
   * @param longest that the window may become
   * @param ofAllNodes whether no live DataNode lacks counts. Only then may the window begin before
   *     the log does.
   */
  public static Demand of(
      Demand logs, List<BlockCounts> answers, Duration longest, boolean ofAllNodes) {
    Set<String> traced =
        logs.traffic().keySet().stream().map(BlockRead.Replica::node).collect(Collectors.toSet());
    boolean opensWillDo = explains(logs, answers);
    List<BlockCounts> counts =
        answers.stream()
            .filter(
                each ->
                    !traced.contains(each.node())
                        && (namesEnough(each, answers.size()) || !opensWillDo))
            .toList();
    if (counts.isEmpty()) {
      return logs;
    }
    Window old = logs.window();
    long end = counts.stream().mapToLong(BlockCounts::to).min().orElseThrow();
    boolean grows = !explains(logs, counts);
    long last = Math.max(old.slots() - 1, grows ? old.slotAt(end - 1) : 0);
    long knownOfAll = old.slotAt(counts.stream().mapToLong(BlockCounts::from).max().orElseThrow());
    long first =
        Math.max(
            grows && ofAllNodes ? Math.min(0, knownOfAll) : 0,
            last - (longest.toMillis() - 1) / old.slot().toMillis());
    long rows = counts.stream().mapToLong(each -> each.rows().size()).sum();
    long inOne = 1 + (last - first) / Math.max(LEAST_SLOTS, MOST_CELLS / Math.max(1, rows));
    long slots = (last - first + 1) / inOne;
    Window window =
        new Window(
            old.start().plus(old.slot().multipliedBy(last + 1 - slots * inOne)),
            old.slot().multipliedBy(inOne),
            (int) slots);
    return new PluginCounts(window, Math.min(end, window.end().toEpochMilli())).join(logs, counts);
  }

  /**
   * A disk or a node can be kept busy by more lukewarm blocks than the plugin's list holds. The
   * opens then say more. A list with much room lacks only blocks that cannot move.
   */
  private static boolean namesEnough(BlockCounts node, int nodes) {
    return 2 * node.rows().size() < BlockCounts.mostBlocksOfEach(nodes)
        || node.rows().stream()
                .mapToLong(row -> row.pool().isEmpty() ? -costOf(row) : costOf(row))
                .sum()
            >= 0;
  }

  private static long costOf(BlockCounts.Row row) {
    return IntStream.range(0, row.size())
        .mapToLong(i -> row.reads(i) + UsualDisk.MISS_OVER_HIT * row.misses(i))
        .sum();
  }

  /** It compares rates, since the two may be of different times. */
  private static boolean explains(Demand logs, List<BlockCounts> counts) {
    double opens = (double) (logs.ofEveryone().reads() + logs.readsLeftOut());
    double millis = (double) logs.window().length().toMillis();
    double reads =
        counts.stream()
            .mapToDouble(
                node -> node.reads() * millis / (double) Math.max(1, node.to() - node.from()))
            .sum();
    return opens > 0 && !StreamReads.exceedOpens(reads, opens);
  }

  private Demand join(Demand logs, List<BlockCounts> counts) {
    Window old = logs.window();
    UnaryOperator<Series> recut =
        series ->
            series.recut(
                slot -> window.slotAt(old.start().toEpochMilli() + slot * old.slot().toMillis()));
    Map<BlockRead.Replica, Traffic> traffic = new HashMap<>();
    logs.traffic().forEach((replica, each) -> traffic.put(replica, each.with(recut)));
    Map<String, SlotRange> covered = new HashMap<>();
    for (BlockCounts node : counts) {
      long from = Math.max(node.from(), window.start().toEpochMilli());
      if (from < end) {
        covered.put(
            node.node(), new SlotRange((int) window.slotAt(from), (int) window.slotAt(end - 1)));
        for (BlockCounts.Row row : node.rows()) {
          traffic.merge(
              new BlockRead.Replica(
                  row.pool(), row.block(), node.node(), Strings.emptyToNull(row.volume())),
              spread(node, row, from),
              Traffic::plus);
        }
      }
    }
    traffic.values().removeIf(each -> each.reads().size() == 0);
    return covered.isEmpty()
        ? logs
        : new Demand(
            window,
            FileReads.recut(logs.files(), recut),
            logs.readsLeftOut(),
            traffic,
            FileReads.recut(logs.ofOthers(), recut),
            covered,
            logs.renames());
  }

  private Traffic spread(BlockCounts node, BlockCounts.Row row, long from) {
    return new Traffic(
        spread(node, row, from, row::reads),
        spread(node, row, from, row::bytes),
        spread(node, row, from, row::misses),
        spread(node, row, from, row::micros));
  }

  /** The reads of each of the plugin's slots are taken to be even over it. */
  private Series spread(
      BlockCounts node, BlockCounts.Row row, long from, IntToLongFunction figure) {
    double[] bySlot = new double[window.slots()];
    for (int i = 0; i < row.size(); i++) {
      long start = node.startOf(row.slot(i));
      long stop = node.endOf(row.slot(i));
      for (long time = Math.max(start, from); time < Math.min(stop, end); ) {
        int slot = (int) window.slotAt(time);
        long next =
            Longs.min(
                stop, end, window.start().toEpochMilli() + (slot + 1) * window.slot().toMillis());
        bySlot[slot] +=
            (double) (next - time) / (double) (stop - start) * (double) figure.applyAsLong(i);
        time = next;
      }
    }
    return Series.of(bySlot);
  }
}
