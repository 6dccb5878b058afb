package io.hdfslbm.simulate;

import static io.hdfslbm.testing.Clusters.RS_6_3;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.MultimapBuilder;
import com.google.common.collect.Multimaps;
import com.google.common.math.Quantiles;
import com.google.common.primitives.Doubles;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demo.Estimate;
import io.hdfslbm.load.SlotCounts;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.testing.Planning;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Plans from one window of reads on servers with many disks, and replays later reads through queues
 * of its own, one for each disk. docs/performance.md gives the method.
 */
public final class DiskBenchmark {
  private static final int SEEDS = 20;
  private static final int MOVED = -1;
  private static final int MOVES_FOR_600_DISKS = 60;
  private static final int SLOTS = 720;
  private static final int SLOT_MILLIS = 10_000;
  private static final int READS_PER_FILE = 20;
  private static final int LATER_READS_PER_DISK = 2000;
  private static final double BUSIEST_DISK = 0.9;

  private final Placement start;
  private final double[] popularity;
  private final Random random;
  private final int disks;
  private final int moves;
  private final int[] earlierReads;
  private final Workload earlier;

  private DiskBenchmark(int nodes, int disks, int files, Placement.Layout layout, long seed) {
    this.disks = disks;
    random = new Random(seed);
    moves = MOVES_FOR_600_DISKS * nodes * disks / 600;
    start = Placement.madeUp(files, layout, nodes, 10, RS_6_3, random).withDisks(disks, random);
    popularity = zipf(files, 1.2 * (layout == Placement.Layout.CELL ? 1 : 6) / (nodes * disks));
    earlierReads = new int[files];
    Map<Integer, SlotCounts> counts = new HashMap<>();
    for (int read = 0; read < READS_PER_FILE * files; read++) {
      int file = draw(random);
      earlierReads[file]++;
      counts
          .computeIfAbsent(file, key -> new SlotCounts())
          .add((long) read * SLOTS / ((long) READS_PER_FILE * files), 1);
    }
    earlier =
        start.workload(
            new Window(Instant.EPOCH, Duration.ofMillis(SLOT_MILLIS), SLOTS),
            Maps.transformValues(counts, each -> each.from(0)),
            0);
  }

  /** Takes nothing, or the nodes, disks, files, layout and seeds of one case. */
  public static void main(String[] args) {
    if (args.length > 0) {
      int[] size = Stream.of(0, 1, 2, 4).mapToInt(i -> Integer.parseInt(args[i])).toArray();
      compare(size[0], size[1], size[2], Placement.Layout.valueOf(args[3]), size[3]);
      return;
    }
    for (Placement.Layout layout : List.of(Placement.Layout.STRIPE, Placement.Layout.CELL)) {
      compare(50, 12, 5_000, layout, SEEDS);
      compare(50, 12, 20_000, layout, SEEDS);
      compare(200, 24, 80_000, layout, SEEDS / 4);
    }
  }

  private static void compare(int nodes, int disks, int files, Placement.Layout layout, int seeds) {
    ListMultimap<String, Double> figures =
        MultimapBuilder.linkedHashKeys().arrayListValues().build();
    for (int seed = 1; seed <= seeds; seed++) {
      new DiskBenchmark(nodes, disks, files, layout, seed).run().forEach(figures::put);
    }
    System.out.println(
        Units.format(
            "%d nodes of %d disks, %,d files of a %s:",
            nodes, disks, files, layout.name().toLowerCase(Locale.ROOT)));
    Multimaps.asMap(figures)
        .forEach(
            (name, runs) ->
                System.out.println(Units.format("  %-28s %s", name, Estimate.meanOf(runs))));
  }

  private Map<String, Double> run() {
    Proposal auto = plan(start.nodes());
    Proposal byNodes = plan(start.nodes().with(node -> node.withVolumes(List.of())));
    double readsPerService = BUSIEST_DISK / Doubles.max(loadsOf(disksByFile(start), this::share));
    long later = random.nextLong();
    ToDoubleFunction<List<PlannedMove>> p99 =
        made -> p99(disksByFile(start.after(made)), readsPerService, new Random(later));
    double before = p99.applyAsDouble(List.of());
    double ofAuto = p99.applyAsDouble(auto.plan().moves()) / before;
    double ofPlain = p99.applyAsDouble(plainSearch()) / before;
    return ImmutableMap.of(
        "hottest node over the mean",
        auto.nodes().get(0).before().mean()
            / auto.nodes().stream()
                .mapToDouble(node -> node.before().mean())
                .average()
                .orElseThrow(),
        "hottest disk over the mean",
        auto.disks().listed().get(0).overMean(),
        "p99, by nodes alone",
        p99.applyAsDouble(byNodes.plan().moves()) / before,
        "p99, plain search",
        ofPlain,
        "p99, auto",
        ofAuto,
        "auto less plain search",
        ofAuto - ofPlain,
        "moves of auto",
        (double) auto.plan().moves().size());
  }

  private Proposal plan(Nodes nodes) {
    return Planning.with(Settings.defaults().with(Keys.MAX_MOVES, "" + moves), Clock.systemUTC())
        .plan(nodes, earlier);
  }

  /**
   * Knows only how often each block was read, and no rule but distinct nodes. Again and again, it
   * makes the move to the coolest node that most lowers the sum of the disks' squared loads.
   */
  private List<PlannedMove> plainSearch() {
    int[][] disksByFile = disksByFile(start);
    double[] loads = loadsOf(disksByFile, file -> earlierReads[file]);
    List<PlannedMove> made = new ArrayList<>();
    Map<Integer, BlockGroup> changed = new HashMap<>();
    while (made.size() < moves) {
      double[] meanDisk =
          IntStream.range(0, loads.length / disks)
              .mapToDouble(
                  node -> Arrays.stream(loads, node * disks, (node + 1) * disks).sum() / disks)
              .toArray();
      int[] best = bestToLeave(disksByFile, loads, Doubles.min(meanDisk));
      HdfsFile file = start.fileOf(best[0]);
      BlockGroup group = changed.getOrDefault(best[0], file.groups().get(0));
      InternalBlock block = group.copiesOf(best[1]).get(0);
      List<NodeInfo> nodes = start.nodes().all();
      int target =
          IntStream.range(0, nodes.size())
              .filter(node -> !group.isOn(nodes.get(node)))
              .boxed()
              .min(Comparator.comparingDouble(node -> meanDisk[node]))
              .orElseThrow();
      double reads = earlierReads[best[0]];
      loads[disksByFile[best[0]][best[1]]] -= reads;
      IntStream.range(target * disks, (target + 1) * disks)
          .forEach(disk -> loads[disk] += reads / disks);
      disksByFile[best[0]][best[1]] = MOVED;
      changed.put(best[0], group.withBlockOn(block, nodes.get(target)));
      made.add(
          new PlannedMove(
              file.path(),
              file.id(),
              group.id(),
              best[1],
              block.node(),
              null,
              nodes.get(target).id(),
              0,
              0));
    }
    return made;
  }

  /** A file, and the index of one of its blocks. */
  private int[] bestToLeave(int[][] disksByFile, double[] loads, double onTarget) {
    int[] best = {0, 0};
    double most = Double.NEGATIVE_INFINITY;
    for (int file = 0; file < disksByFile.length; file++) {
      for (int index = 0; index < disksByFile[file].length; index++) {
        int disk = disksByFile[file][index];
        double gain =
            disk == MOVED
                ? most
                : earlierReads[file] * (loads[disk] - earlierReads[file] - onTarget);
        if (gain > most) {
          most = gain;
          best = new int[] {file, index};
        }
      }
    }
    return best;
  }

  /** In the time that a disk takes for one block. */
  private double p99(int[][] disksByFile, double rate, Random reads) {
    double[] freeAt = new double[start.nodes().all().size() * disks];
    double[] latencies = new double[LATER_READS_PER_DISK * freeAt.length / disksByFile[0].length];
    double now = 0;
    for (int read = 0; read < latencies.length; read++) {
      now += reads.nextExponential() / rate;
      for (int disk : disksByFile[draw(reads)]) {
        freeAt[disk] = Math.max(freeAt[disk], now) + 1;
        latencies[read] = Math.max(latencies[read], freeAt[disk] - now);
      }
    }
    return Quantiles.percentiles().index(99).computeInPlace(latencies);
  }

  /** The numbers of the disks that a read of each file visits. */
  private int[][] disksByFile(Placement store) {
    return IntStream.range(0, popularity.length)
        .mapToObj(file -> store.fileOf(file).groups().get(0))
        .map(
            group ->
                group.blocks().subList(0, group.dataBlocks()).stream()
                    .mapToInt(
                        block ->
                            store.nodes().positionOf(block.node()) * disks
                                + Integer.parseInt(block.volume().substring("disk".length())))
                    .toArray())
        .toArray(int[][]::new);
  }

  private double[] loadsOf(int[][] disksByFile, IntToDoubleFunction reads) {
    double[] loads = new double[start.nodes().all().size() * disks];
    for (int file = 0; file < disksByFile.length; file++) {
      for (int disk : disksByFile[file]) {
        loads[disk] += reads.applyAsDouble(file);
      }
    }
    return loads;
  }

  private double share(int file) {
    return popularity[file] - (file == 0 ? 0 : popularity[file - 1]);
  }

  private int draw(Random from) {
    int found = Arrays.binarySearch(popularity, from.nextDouble());
    return Math.min(popularity.length - 1, found >= 0 ? found : -found - 1);
  }

  /** Cumulative shares, with the exponent that gives the first file this share. */
  private static double[] zipf(int files, double first) {
    for (double skew = 0; ; skew += 0.01) {
      double exponent = -skew;
      double[] weights =
          IntStream.rangeClosed(1, files).mapToDouble(rank -> Math.pow(rank, exponent)).toArray();
      Arrays.parallelPrefix(weights, Double::sum);
      if (1 / weights[files - 1] >= first) {
        return Arrays.stream(weights).map(sum -> sum / weights[files - 1]).toArray();
      }
    }
  }
}
