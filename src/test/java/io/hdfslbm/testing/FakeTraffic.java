package io.hdfslbm.testing;

import com.google.common.collect.Maps;
import com.google.common.primitives.ImmutableLongArray;
import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.BlockCounts;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.SlotCounts;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Window;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.sampling.JmxSampler;
import io.hdfslbm.sampling.LiveCounters;
import io.hdfslbm.state.StateStore;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Readers on a {@link FakeCluster}, with the audit log, client trace and counters that they would
 * leave. Their files have one group each, and each block read is of 64 KiB.
 */
public final class FakeTraffic {
  public static final long READ_BYTES = 64 << 10;
  private static final int SLOT_SECONDS = 10;

  /** How a program reads. */
  public enum Habit {
    /** It opens the file for each read. */
    OPENS,
    /** It keeps the file open, and decodes a block that has moved. */
    STAYS_OPEN,
    /** It keeps the file open, and finds a moved block at once. */
    REFRESHES,
    /** It asks for locations, and reads nothing. */
    ONLY_LOOKS
  }

  private record Reader(
      HdfsFile file,
      Habit habit,
      boolean wholeStripes,
      IntToDoubleFunction rate,
      List<InternalBlock> known) {}

  private final FakeCluster cluster;
  private final ManualClock clock;
  private final Instant start;
  private final Random random;
  private final List<Reader> readers = new ArrayList<>();
  private final Map<String, Long> totals = new HashMap<>();
  private final Map<String, Double> millis = new HashMap<>();
  private final Map<String, SlotCounts> opens = new TreeMap<>();
  private final Map<BlockRead.Replica, SlotCounts> traced = new HashMap<>();
  private int second;

  /** The share of the streams that stay open which break the promise to refresh. */
  public double decodingShare = 1;

  /** By the node, the time that its disk takes for a read. */
  public ToDoubleFunction<String> missMillis = node -> 1;

  public int cachedBlocks;
  public final FakeDisks disks = new FakeDisks();

  /** The same reads, with each block where its reader first found it. */
  public final FakeDisks unmoved = new FakeDisks();

  public int sweeps;

  public Predicate<String> hasPlugin = node -> false;

  public FakeTraffic(FakeCluster cluster, ManualClock clock, Random random) {
    this.cluster = cluster;
    this.clock = clock;
    this.random = random;
    start = clock.instant();
    cluster.fate =
        move -> {
          catchUp();
          return FakeCluster.Fate.QUICK;
        };
  }

  /** A read takes one data block or all. The rate is in reads a second, by the second. */
  public void add(String path, Habit habit, boolean wholeStripes, IntToDoubleFunction rate) {
    catchUp();
    HdfsFile file = cluster.find(path).orElseThrow();
    readers.add(new Reader(file, habit, wholeStripes, rate, file.groups().get(0).blocks()));
  }

  /** The node counts so many more milliseconds as spent on reads. */
  public void spend(String node, double more) {
    millis.merge(node, more, Double::sum);
  }

  /** Its totals start again. */
  public void restart(String node) {
    catchUp();
    totals.remove(node);
    millis.remove(node);
  }

  public CounterSource counters(StateStore state, RunContext context) {
    return new LiveCounters(this::sweep, state, context) {
      @Override
      public boolean hasPlugins() {
        return cluster.nodeList.stream().map(NodeInfo::id).anyMatch(hasPlugin);
      }

      @Override
      public List<BlockCounts> blockCounts(Duration span) {
        catchUp();
        return cluster.nodeList.stream()
            .map(NodeInfo::id)
            .filter(hasPlugin)
            .map(node -> countsOf(node))
            .toList();
      }
    };
  }

  private BlockCounts countsOf(String node) {
    long from = start.toEpochMilli();
    long to = from + 1000L * second;
    return new BlockCounts(
        node,
        from,
        to,
        ImmutableLongArray.copyOf(
            LongStream.iterate(from, time -> time < to, time -> time + 1000 * SLOT_SECONDS)
                .flatMap(time -> LongStream.of(time, Math.min(to, time + 1000 * SLOT_SECONDS)))),
        Maps.filterKeys(traced, replica -> replica.node().equals(node)).entrySet().stream()
            .map(
                block ->
                    new BlockCounts.Row(
                        cluster.blockPool(),
                        block.getKey().blockId(),
                        "",
                        cellsOf(block.getValue().from(0)),
                        ImmutableLongArray.of()))
            .toList());
  }

  private static ImmutableLongArray cellsOf(Series reads) {
    return ImmutableLongArray.copyOf(
        IntStream.range(0, reads.size())
            .boxed()
            .flatMapToLong(
                i ->
                    LongStream.of(
                        reads.slot(i),
                        (long) reads.reads(i),
                        (long) (reads.reads(i) * READ_BYTES))));
  }

  /** Since the start. */
  public Demand demand(boolean withTrace) {
    return since(0, withTrace);
  }

  public Demand latest() {
    catchUp();
    return since(Math.max(0, (second - 1) / SLOT_SECONDS - 2), false);
  }

  private Demand since(int slot, boolean withTrace) {
    catchUp();
    Map<BlockRead.Replica, Traffic> traffic = new HashMap<>();
    if (withTrace) {
      traced.forEach(
          (replica, reads) ->
              traffic.put(
                  replica,
                  Traffic.untimed(
                      reads.from(slot), Series.EMPTY.plus((double) READ_BYTES, reads.from(slot)))));
    }
    return new Demand(
        new Window(
            start.plusSeconds((long) slot * SLOT_SECONDS),
            Duration.ofSeconds(SLOT_SECONDS),
            (second - 1) / SLOT_SECONDS + 1 - slot),
        opens.entrySet().stream()
            .map(file -> new FileReads(file.getKey(), null, file.getValue().from(slot), false, 0))
            .filter(file -> file.series().size() > 0)
            .toList(),
        0,
        traffic,
        List.of(),
        Map.of(),
        Renames.NONE);
  }

  private JmxSampler.Sweep sweep() {
    catchUp();
    sweeps++;
    return new JmxSampler.Sweep(
        cluster.nodeList.stream()
            .filter(node -> !cluster.stopped.contains(node.id()))
            .map(
                node -> {
                  long reads = totals.getOrDefault(node.id(), 0L);
                  return new Sample(
                      node.id(),
                      clock.millis(),
                      reads,
                      reads * READ_BYTES,
                      2 * reads,
                      millis.getOrDefault(node.id(), 0.0).longValue(),
                      1L + second,
                      0,
                      0,
                      0,
                      2L * cachedBlocks * READ_BYTES,
                      List.of());
                })
            .toList(),
        List.of());
  }

  private void catchUp() {
    for (long now = Duration.between(start, clock.instant()).toSeconds(); second < now; second++) {
      NavigableMap<Double, Reader> arrivals = new TreeMap<>();
      for (Reader reader : readers) {
        for (int reads = poisson(reader.rate.applyAsDouble(second)); reads > 0; reads--) {
          arrivals.put(1000 * (second + random.nextDouble()), reader);
        }
      }
      arrivals.forEach((time, reader) -> read(reader, time));
    }
  }

  private void read(Reader reader, double now) {
    if (reader.habit == Habit.OPENS || reader.habit == Habit.ONLY_LOOKS) {
      opens
          .computeIfAbsent(reader.file.path(), path -> new SlotCounts())
          .add(second / SLOT_SECONDS, 1);
    }
    BlockGroup group = reader.file.groups().get(0);
    int wanted = reader.wholeStripes ? -1 : random.nextInt(group.dataBlocks());
    List<InternalBlock> blocks = cluster.stored(group.id());
    boolean decodes =
        wanted >= 0
            && reader.habit == Habit.STAYS_OPEN
            && !blocks.contains(reader.known.get(wanted))
            && random.nextDouble() < decodingShare;
    for (InternalBlock block :
        reader.habit == Habit.ONLY_LOOKS ? List.<InternalBlock>of() : blocks) {
      boolean isData = block.index() < group.dataBlocks();
      if (decodes
          ? block.index() != wanted && (isData || block.index() == group.policy().dataUnits())
          : wanted < 0 ? isData : block.index() == wanted) {
        totals.merge(block.node(), 1L, Long::sum);
        long id = group.id() + block.index();
        millis.merge(
            block.node(),
            disks.serve(
                block.node(), id, now, missMillis.applyAsDouble(block.node()), cachedBlocks),
            Double::sum);
        String first = reader.known.get(block.index()).node();
        unmoved.serve(first, id, now, missMillis.applyAsDouble(first), cachedBlocks);
        traced
            .computeIfAbsent(
                new BlockRead.Replica(
                    cluster.blockPool(), group.id() + block.index(), block.node(), null),
                key -> new SlotCounts())
            .add(second / SLOT_SECONDS, 1);
      }
    }
  }

  private int poisson(double mean) {
    int count = 0;
    for (double time = random.nextExponential(); time < mean; time += random.nextExponential()) {
      count++;
    }
    return count;
  }
}
