package io.hdfslbm.reads;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.load.LoadBasis;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.SlotRange;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Window;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Which files were read, and when.
 *
 * @param files in the order of their paths
 * @param readsLeftOut reads of rarely read files, dropped because there were too many files to keep
 * @param traffic what the DataNodes traced, or their plugins counted
 * @param ofOthers the reads that the user filters leave out, in the same order
 * @param counted by a node's id, the slots that its plugin covers
 */
public record Demand(
    Window window,
    List<FileReads> files,
    long readsLeftOut,
    Map<BlockRead.Replica, Traffic> traffic,
    List<FileReads> ofOthers,
    Map<String, SlotRange> counted,
    Renames renames) {
  public Demand {
    counted = Map.copyOf(counted);
    ofOthers = List.copyOf(ofOthers);
    files = List.copyOf(files);
    traffic = Map.copyOf(traffic);
  }

  public static Demand ofOpens(Window window, List<FileReads> files, long readsLeftOut) {
    return new Demand(window, files, readsLeftOut, Map.of(), List.of(), Map.of(), Renames.NONE);
  }

  /** One empty slot, for counts to be added to. */
  public static Demand ofNoLog(Instant start, Duration slot) {
    return Demand.ofOpens(new Window(start, slot, 1), List.of(), 0);
  }

  /** As if there were no user filters. */
  public Demand ofEveryone() {
    if (ofOthers.isEmpty()) {
      return this;
    }
    Map<String, FileReads> all = new TreeMap<>();
    for (FileReads file : Iterables.concat(files, ofOthers)) {
      all.merge(
          file.path(),
          file,
          (a, b) ->
              new FileReads(
                  a.path(),
                  a.otherPath(),
                  a.series().plus(1, b.series()),
                  (a.series().total() >= b.series().total() ? a : b).openedSingly(),
                  31 * a.generation() + b.generation()));
    }
    return new Demand(
        window, List.copyOf(all.values()), readsLeftOut, traffic, List.of(), counted, renames);
  }

  public long reads() {
    return files.stream().mapToLong(file -> (long) file.series().total()).sum();
  }

  public long tracedReads() {
    return Math.round(traffic.values().stream().mapToDouble(each -> each.reads().total()).sum());
  }

  /** The best of what it has. */
  public LoadBasis.Source source() {
    return !counted.isEmpty()
        ? LoadBasis.Source.PLUGIN
        : traffic.isEmpty() ? LoadBasis.Source.OPENS : LoadBasis.Source.TRACE;
  }

  /** Striped blocks have negative ids, with the index in the low bits. */
  public static long groupOf(BlockRead.Replica replica) {
    return replica.blockId() < 0 ? replica.blockId() & -EcPolicy.MAX_WIDTH : replica.blockId();
  }

  /** The reads of each striped group of this block pool, or of any if it is null. */
  public Map<Long, Double> readsByGroup(@Nullable String blockPool) {
    Map<Long, Double> reads = new HashMap<>();
    traffic.forEach(
        (replica, each) -> {
          if (replica.blockId() < 0
              && (blockPool == null || blockPool.equals(replica.blockPool()))) {
            reads.merge(groupOf(replica), each.reads().total(), Double::sum);
          }
        });
    return reads;
  }

  /** The reads of these slots alone. */
  public Demand within(SlotRange span) {
    UnaryOperator<Series> cut = series -> series.where(span::has).from(span.first());
    Map<BlockRead.Replica, Traffic> kept =
        new HashMap<>(Maps.transformValues(traffic, each -> each.with(cut)));
    kept.values().removeIf(each -> each.reads().size() == 0);
    int slots = span.last() - span.first() + 1;
    return new Demand(
        new Window(
            window.start().plus(window.slot().multipliedBy(span.first())), window.slot(), slots),
        FileReads.recut(files, cut),
        readsLeftOut * slots / window.slots(),
        kept,
        FileReads.recut(ofOthers, cut),
        Maps.transformValues(
            Maps.filterValues(
                counted,
                covered -> covered.first() <= span.last() && covered.last() >= span.first()),
            covered ->
                new SlotRange(
                    Math.max(0, covered.first() - span.first()),
                    Math.min(slots - 1, covered.last() - span.first()))),
        renames);
  }
}
