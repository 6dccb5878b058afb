package io.hdfslbm.testing;

import static io.hdfslbm.testing.Clusters.MIB;

import com.google.common.math.Quantiles;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.evidence.Sources;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.reads.ReadHistory;
import io.hdfslbm.rule.HistoryLimits;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Simulated DataNodes, each with an LRU page cache and a queue for each disk. They hold RS-6-3
 * files of one group, which are read with Zipf popularity. This shares no code with the product's
 * model, and tells it only what real servers would.
 */
public final class Servers {
  /** What one open reads. */
  public enum Reader {
    /** One stripe, anywhere in the file. */
    STRIPE,
    /** One cell. */
    CELL,
    /** The whole file. */
    SCAN,
    /** The footer, and then a cell of one of the two columns in eight that queries use. */
    COLUMNS
  }

  /** What the planner is given beside the audit log. */
  public enum Evidence {
    NOTHING,
    COUNTERS,
    DISK_TIMINGS,
    TRACE
  }

  /**
   * What the readers met. Times are in milliseconds.
   *
   * @param busiest the utilisation of the busiest disk
   * @param meanWait of the reads that missed the cache
   */
  public record Outcome(
      double p99, double busiest, double meanWait, double longestWait, double cachedShare) {}

  private static final int DATA = 6;
  private static final int WIDTH = 9;
  private static final int RACKS = 3;
  private static final int ABSENT = -1;
  private static final double SEEK_MILLIS = 8;
  private static final double MILLIS_PER_CELL = 6.7;
  private static final double CACHED_MILLIS_PER_CELL = 0.4;
  private static final long START = Instant.parse("2026-01-01T10:00:00Z").toEpochMilli();

  public int cellsInBlock = 64;
  public int cellsInCache = 12 << 10;

  /** The memory that a node reports, over its cache. */
  public double memoryOverCache = 2;

  public Reader reader = Reader.STRIPE;
  public Duration window = Duration.ofMinutes(20);

  /** By disk. Those of a node have adjacent numbers. */
  public final double[] speeds;

  /** By a file's number, the milliseconds that its client takes for each read. */
  public IntToDoubleFunction clientMillis = file -> 0;

  /** The share of the full rate of opens, by the share of the window that has passed. */
  public DoubleUnaryOperator pace = time -> 1;

  private final int nodes;
  private final int disks;
  private final Random random;

  /** By file and then index. */
  private final int[] diskOf;

  private final int[] fileByRank;
  private final double[] popularity;
  private double opensPerMilli = 0.001;
  private long[] readsOfBlock = {};
  private long[] missesOfBlock = {};

  /**
   * Each of the first {@code dense} nodes is chosen for a group four times as often as another, as
   * far as that can be.
   */
  public Servers(int nodes, int disks, int files, int dense, long seed) {
    this.nodes = nodes;
    this.disks = disks;
    random = new Random(seed);
    speeds = new double[nodes * disks];
    Arrays.fill(speeds, 1);
    diskOf =
        IntStream.range(0, files)
            .flatMap(
                file ->
                    holders(dense).stream().mapToInt(node -> node * disks + random.nextInt(disks)))
            .toArray();
    fileByRank = IntStream.range(0, files).toArray();
    popularity = IntStream.rangeClosed(1, files).mapToDouble(rank -> 1.0 / rank).toArray();
    Arrays.parallelPrefix(popularity, Double::sum);
  }

  /** From now on, files are read in proportion to one over their rank to this power. */
  public void skew(double exponent) {
    Arrays.setAll(popularity, rank -> Math.pow(rank + 1, -exponent));
    Arrays.parallelPrefix(popularity, Double::sum);
  }

  /** This share of the files trade their popularity with another. */
  public void drift(double share) {
    for (int swap = 0; swap < share * fileByRank.length / 2; swap++) {
      Collections.swap(
          Ints.asList(fileByRank),
          random.nextInt(fileByRank.length),
          random.nextInt(fileByRank.length));
    }
  }

  /** Sets the rate of opens, so that the busiest disk is about this busy. */
  public void loadTo(double utilisation) {
    Run trial = new Run(1, Evidence.NOTHING, Settings.defaults());
    int opens = (reader == Reader.SCAN ? 100 : 1000) * speeds.length;
    for (int open = 0; open < opens; open++) {
      trial.open(0);
    }
    opensPerMilli = utilisation * opens / Doubles.max(trial.busy);
  }

  /** One window of reads. The same seed gives the same reads. */
  public Outcome replay(long seed) {
    return new Run(seed, Evidence.NOTHING, Settings.defaults()).through();
  }

  /** What a round would plan from after one window. */
  public PlanningInput observe(Evidence evidence, Settings settings) {
    Run run = new Run(random.nextLong(), evidence, settings);
    run.isWatched = true;
    run.through();
    readsOfBlock = run.blockReads;
    missesOfBlock = run.blockMisses;
    RunContext context = Clusters.context(settings);
    return PlanningInput.of(
        layout(),
        run.history.lastWindow(),
        Sources.ofWindow(
            Counters.of(
                evidence == Evidence.NOTHING || evidence == Evidence.TRACE
                    ? List.of()
                    : run.samples,
                SpeedEstimate.EQUAL),
            List.of(),
            context),
        HistoryLimits.NONE,
        context);
  }

  /** Each block lands on a random disk. Returns what takes the moves back. */
  @CanIgnoreReturnValue
  public Runnable make(List<PlannedMove> moves) {
    int[] before = diskOf.clone();
    moves.forEach(
        move ->
            diskOf[blockOf(move)] =
                Integer.parseInt(move.to().substring(2)) * disks + random.nextInt(disks));
    return () -> System.arraycopy(before, 0, diskOf, 0, before.length);
  }

  /**
   * Whether nine in ten of the block's reads came from the cache, in the window that was last
   * observed.
   */
  public boolean wasCached(PlannedMove move) {
    return 10 * missesOfBlock[blockOf(move)] <= readsOfBlock[blockOf(move)];
  }

  public String volumeOf(int disk) {
    return Clusters.volume(Clusters.id(disk / disks), disk % disks);
  }

  private static int blockOf(PlannedMove move) {
    return (int) ((move.group() - Long.MIN_VALUE) / 16 * WIDTH + move.index());
  }

  private static long groupOf(int file) {
    return Long.MIN_VALUE + 16L * file;
  }

  private String pathOf(int file) {
    return "/t/f" + file + (reader == Reader.COLUMNS ? ".parquet" : "");
  }

  private List<Integer> holders(int dense) {
    List<Integer> holders = new ArrayList<>();
    for (int rack = 0; rack < RACKS; rack++) {
      int inRack = (nodes - rack + RACKS - 1) / RACKS;
      int denseInRack = (dense - rack + RACKS - 1) / RACKS;
      for (int i = 0; i < denseInRack && holders.size() < (rack + 1) * WIDTH / RACKS; i++) {
        if (random.nextDouble() * (inRack + 3 * denseInRack) < 4.0 * WIDTH / RACKS) {
          holders.add(rack + RACKS * i);
        }
      }
      while (holders.size() < (rack + 1) * WIDTH / RACKS) {
        int node = rack + RACKS * random.nextInt(denseInRack, inRack);
        if (!holders.contains(node)) {
          holders.add(node);
        }
      }
    }
    Collections.shuffle(holders, random);
    return holders;
  }

  private Cluster layout() {
    long bytes = DATA * MIB * cellsInBlock;
    List<HdfsFile> files =
        IntStream.range(0, fileByRank.length)
            .mapToObj(
                file ->
                    Clusters.file(
                        pathOf(file),
                        new BlockGroup(
                            groupOf(file),
                            bytes,
                            Clusters.RS_6_3,
                            BlockGroup.State.CLOSED,
                            IntStream.range(0, WIDTH)
                                .mapToObj(
                                    index ->
                                        InternalBlock.shared(
                                            index,
                                            Clusters.id(diskOf[file * WIDTH + index] / disks),
                                            "DISK",
                                            volumeOf(diskOf[file * WIDTH + index])))
                                .toList(),
                            0)))
            .toList();
    return Cluster.of(
        "BP-1",
        Nodes.of(Clusters.nodes(nodes, RACKS))
            .with(
                node ->
                    Clusters.withDisks(node, disks)
                        .withEachVolume(
                            disk ->
                                new Volume(
                                    disk.id(),
                                    disk.type(),
                                    8 * Clusters.TIB,
                                    4 * Clusters.TIB,
                                    disk.path(),
                                    1))
                        .withMemory((long) (memoryOverCache * cellsInCache * MIB))),
        files);
  }

  /** Reads, from warm caches. */
  private final class Run {
    final double[] busy = new double[speeds.length];
    final long[] blockReads = new long[diskOf.length];
    final long[] blockMisses = new long[diskOf.length];
    final List<Sample> samples = new ArrayList<>();
    final ReadHistory history;
    boolean isWatched;
    private final Evidence evidence;
    private final SplittableRandom draws;
    private final double[] freeAt = new double[speeds.length];
    private final double[] waited = new double[speeds.length];
    private final long[] misses = new long[speeds.length];
    private final long[] reads = new long[speeds.length];
    private final long[] cells = new long[speeds.length];
    private final double[] millis = new double[speeds.length];
    private final long[] wholeMillis = new long[nodes];
    private final double[] forClients = new double[nodes];
    private final long[] lastPackets = new long[nodes];

    // Each node's cached cells form a ring, from the least lately read. It starts at an entry after
    // the last cell.
    private final int[] newer = new int[diskOf.length * cellsInBlock + nodes];
    private final int[] older = new int[newer.length];
    private final int[] cached = new int[nodes];

    private final String[] paths =
        IntStream.range(0, fileByRank.length).mapToObj(Servers.this::pathOf).toArray(String[]::new);
    private final String[] ids =
        IntStream.range(0, nodes).mapToObj(Clusters::id).toArray(String[]::new);

    Run(long seed, Evidence evidence, Settings settings) {
      this.evidence = evidence;
      history =
          ReadHistory.ofWindow(
              evidence == Evidence.TRACE ? settings.with(Keys.CLIENT_TRACE, "given") : settings);
      draws = new SplittableRandom(seed);
      Arrays.setAll(newer, cell -> cell < newer.length - nodes ? ABSENT : cell);
      Arrays.setAll(older, cell -> cell);
      for (double left = 2.0 * nodes * cellsInCache; left > 0; ) {
        int file = draw();
        for (int[] part : partsOfOpen()) {
          left -= Math.max(0.1, fetch(file * WIDTH + part[0], part[1], part[2]));
        }
      }
    }

    Outcome through() {
      DoubleStream.Builder latencies = DoubleStream.builder();
      double length = (double) window.toMillis();
      double nextSample = 0;
      for (double now = 0; now < length; now += draws.nextExponential() / opensPerMilli) {
        for (; nextSample <= now; nextSample += length / 20) {
          sample(nextSample);
        }
        if (draws.nextDouble() < pace.applyAsDouble(now / length)) {
          latencies.add(open(now));
        }
      }
      sample(length);
      return new Outcome(
          Quantiles.percentiles().index(99).computeInPlace(latencies.build().toArray()),
          Doubles.max(busy) / length,
          Arrays.stream(waited).sum() / (double) Arrays.stream(misses).sum(),
          IntStream.range(0, waited.length)
              .mapToDouble(disk -> waited[disk] / (double) Math.max(1, misses[disk]))
              .max()
              .orElseThrow(),
          1 - (double) Arrays.stream(misses).sum() / (double) Arrays.stream(reads).sum());
    }

    /** Returns how long it took, without the client's own time. */
    @CanIgnoreReturnValue
    double open(double now) {
      int file = draw();
      if (isWatched) {
        history.accept(
            AuditEvent.of(START + (long) now, AuditEvent.Kind.OPEN, "user", paths[file], ""));
      }
      double longest = 0;
      for (int[] part : partsOfOpen()) {
        longest = Math.max(longest, read(file, part[0], part[1], part[2], now));
      }
      return longest;
    }

    private int draw() {
      int found =
          Arrays.binarySearch(popularity, draws.nextDouble() * popularity[popularity.length - 1]);
      return fileByRank[found >= 0 ? found : -found - 1];
    }

    /** Each is an index, a first cell and a number of cells. */
    private int[][] partsOfOpen() {
      int cell = draws.nextInt(cellsInBlock);
      return switch (reader) {
        case CELL -> new int[][] {{draws.nextInt(DATA), cell, 1}};
        case COLUMNS ->
            new int[][] {{DATA - 1, cellsInBlock - 1, 1}, {draws.nextInt(DATA), cell / 4 * 4, 1}};
        case STRIPE, SCAN -> {
          int[][] parts = new int[DATA][];
          Arrays.setAll(
              parts,
              index ->
                  reader == Reader.SCAN
                      ? new int[] {index, 0, cellsInBlock}
                      : new int[] {index, cell, 1});
          yield parts;
        }
      };
    }

    private double read(int file, int index, int first, int count, double now) {
      int block = file * WIDTH + index;
      int disk = diskOf[block];
      int missed = fetch(block, first, count);
      double took = (count - missed) * CACHED_MILLIS_PER_CELL;
      if (missed > 0) {
        double service = (SEEK_MILLIS + missed * MILLIS_PER_CELL) / speeds[disk];
        double wait = Math.max(0, freeAt[disk] - now);
        freeAt[disk] = now + wait + service;
        busy[disk] += service;
        // For each cell, as the product reports it.
        waited[disk] +=
            wait * (SEEK_MILLIS + MILLIS_PER_CELL) / (SEEK_MILLIS + missed * MILLIS_PER_CELL);
        misses[disk]++;
        blockMisses[block]++;
        took += wait + service;
      }
      double withClient = took + clientMillis.applyAsDouble(file);
      blockReads[block]++;
      reads[disk]++;
      cells[disk] += count;
      millis[disk] += withClient;
      wholeMillis[disk / disks] += (long) withClient;
      forClients[disk / disks] += withClient - took;
      if (evidence == Evidence.TRACE) {
        history.accept(
            AuditEvent.of(
                START + (long) now,
                new BlockRead(
                    new BlockRead.Replica("BP-1", groupOf(file) + index, ids[disk / disks], null),
                    count * MIB,
                    (long) (1e6 * withClient))));
      }
      return took;
    }

    /** Returns how many of the cells were not in the cache. */
    private int fetch(int block, int first, int count) {
      int node = diskOf[block] / disks;
      int ring = newer.length - nodes + node;
      int missed = 0;
      for (int cell = block * cellsInBlock + first;
          cell < block * cellsInBlock + first + count;
          cell++) {
        if (newer[cell] == ABSENT) {
          missed++;
        } else {
          drop(cell, node);
        }
        older[cell] = older[ring];
        newer[cell] = ring;
        newer[older[ring]] = cell;
        older[ring] = cell;
        if (++cached[node] > cellsInCache) {
          drop(newer[ring], node);
        }
      }
      return missed;
    }

    private void drop(int cell, int node) {
      newer[older[cell]] = newer[cell];
      older[newer[cell]] = older[cell];
      newer[cell] = ABSENT;
      cached[node]--;
    }

    private void sample(double now) {
      for (int node = 0; node < nodes; node++) {
        int first = node * disks;
        long ownReads = Arrays.stream(reads, first, first + disks).sum();
        long ownCells = Arrays.stream(cells, first, first + disks).sum();
        long packets = 16 * ownCells + ownReads;
        samples.add(
            new Sample(
                ids[node],
                START + (long) now,
                ownReads,
                ownCells * MIB,
                packets,
                wholeMillis[node],
                1 + samples.size(),
                0,
                (long) (1e6 * forClients[node] / (double) Math.max(1, packets - lastPackets[node])),
                0,
                0,
                IntStream.range(first, evidence == Evidence.DISK_TIMINGS ? first + disks : first)
                    .mapToObj(
                        disk ->
                            new Sample.Disk(
                                volumeOf(disk),
                                "DISK",
                                reads[disk],
                                16 * cells[disk],
                                0,
                                (long) (1000 * millis[disk])))
                    .toList()));
        forClients[node] = 0;
        lastPackets[node] = packets;
      }
    }
  }
}
