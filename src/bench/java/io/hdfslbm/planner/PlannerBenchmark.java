package io.hdfslbm.planner;

import static com.google.common.base.Verify.verify;
import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_6_3;

import com.google.common.math.Quantiles;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.counters.Served;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.counters.Timings;
import io.hdfslbm.evidence.CounterFit;
import io.hdfslbm.evidence.Sources;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.DenseLbm;
import io.hdfslbm.lbm.Loads;
import io.hdfslbm.load.Misses;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.SlotCounts;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.rule.HistoryLimits;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** The planner against the paper's dense algorithm, and against itself at ten times the size. */
public final class PlannerBenchmark {
  private static final int SLOTS = 720;

  /**
   * Under Zipf's law the nth most popular file is read 1/n as often as the first; otherwise each is
   * read five times.
   */
  private enum Shape {
    ZIPF_STRIPES(6),
    ZIPF_CELLS(1),
    EVEN_STRIPES(6);
    final int cells;

    Shape(int cells) {
      this.cells = cells;
    }
  }

  private PlannerBenchmark() {}

  /**
   * Takes {@code dense}, which needs a heap of 4 GiB, {@code scale}, {@code disks}, {@code many},
   * {@code fit} or {@code budget}.
   */
  public static void main(String[] args) {
    if (args[0].equals("dense")) {
      againstDense();
    } else if (args[0].equals("budget")) {
      budgets();
    } else if (args[0].equals("disks")) {
      withDisks();
    } else if (args[0].equals("many")) {
      manyMoves(args.length > 1 ? args[1] : ".*");
    } else if (args[0].equals("fit")) {
      fitAgainstSearch();
    } else {
      atScale();
    }
  }

  private static void againstDense() {
    Instance small = instance(10_000 / 9, Shape.ZIPF_STRIPES, 100, 10, 100, "lbm");
    double ours = bestSeconds(30, small::plan);
    double[][] demand = small.denseDemand();
    int[] groups = small.blocks().stream().mapToInt(block -> (int) block.group().id()).toArray();
    double dense =
        bestSeconds(
            3,
            () -> {
              DenseLbm lbm = new DenseLbm(demand, groups, small.placement(), 100);
              for (int move = 0; move < 100 && lbm.step(); move++) {}
            });
    print(
        Units.format(
            "10,000 blocks, 100 nodes, 100 moves: dense %.2f s, planner %.3f s, %.0f times as fast",
            dense, ours, dense / ours));
  }

  /** How many nodes stay hot, among 1,000 that hold small files. */
  private static void budgets() {
    budgets(8_000, 0);
    budgets(50_000, 0.7);
    budgets(100_000, 1);
  }

  /** There are 500,000 reads, and the nth file is read 1/n^skew as often as the first. */
  private static void budgets(int files, double skew) {
    Instance instance = instance(files, Shape.ZIPF_CELLS, 1000, 25, 0, "auto");
    double[] shares =
        IntStream.rangeClosed(1, files).mapToDouble(rank -> Math.pow(rank, -skew)).toArray();
    double all = Arrays.stream(shares).sum();
    Random random = new Random(1);
    List<FileReads> reads = new ArrayList<>();
    for (int i = 0; i < files; i++) {
      SlotCounts counts = new SlotCounts();
      random
          .ints(Math.max(1, Math.round(500_000 * shares[i] / all)), 0, SLOTS)
          .forEach(slot -> counts.add(slot, 1));
      reads.add(
          new FileReads(instance.demand().files().get(i).path(), null, counts.from(0), false, 0));
    }
    for (String budget : List.of("20", "auto")) {
      Proposal plan =
          Planning.with(instance.settings().with(Keys.MAX_MOVES, budget), Clock.systemUTC())
              .plan(instance.cluster(), Demand.ofOpens(instance.demand().window(), reads, 0));
      double hot =
          1.5
              * plan.nodes().stream()
                  .mapToDouble(node -> node.before().mean())
                  .average()
                  .orElseThrow();
      print(
          Units.format(
              "%,d small files, skew %.1f, budget %s: %,d moves, hot nodes %d -> %d; %d blocks are hot by themselves",
              files,
              skew,
              budget,
              plan.plan().moves().size(),
              plan.nodes().stream().filter(node -> node.before().mean() > hot).count(),
              plan.nodes().stream().filter(node -> node.after().mean() > hot).count(),
              Arrays.stream(shares).filter(share -> share > 1.5 * all / 1000).count()));
    }
  }

  private static void atScale() {
    for (String algorithm : List.of("lbm", "auto")) {
      for (Shape shape : Shape.values()) {
        double tenth = timePlan(100_000, shape, algorithm);
        print(
            Units.format(
                "  ten times the blocks took %.1f times as long",
                timePlan(1_000_000, shape, algorithm) / tenth));
      }
    }
  }

  /** The same reads, without disks and with 24 in each node. */
  private static void withDisks() {
    for (Shape shape : Shape.values()) {
      for (String algorithm : List.of("lbm", "auto")) {
        Instance plain = instance(1_000_000 / shape.cells, shape, 1000, 25, 1000, algorithm);
        AtomicInteger moves = new AtomicInteger();
        double without = bestSeconds(1, () -> moves.set(plain.plan().plan().moves().size()));
        int movesWithout = moves.get();
        Instance split =
            new Instance(
                Clusters.withDisks(plain.cluster(), 24, new Random(1)),
                plain.demand(),
                plain.settings());
        double with = bestSeconds(1, () -> moves.set(split.plan().plan().moves().size()));
        print(
            Units.format(
                "%-4s 1,000,000 read blocks, %-12s 1,000 nodes: %,5d moves in %.2f s; with 24 disks %,5d in %.2f s, ratio %.2f",
                algorithm, shape, movesWithout, without, moves.get(), with, with / without));
      }
    }
  }

  /**
   * Ten times as many moves on nodes of 24 disks, by load and by waiting. The busiest tenth of the
   * disks are over three quarters busy, or with even reads, the busiest is a third busy. The reads
   * are so few that each then takes seconds, and readers wait everywhere.
   */
  private static void manyMoves(String cases) {
    for (Shape shape : List.of(Shape.ZIPF_STRIPES, Shape.EVEN_STRIPES)) {
      Instance plain = instance(1_000_000 / shape.cells, shape, 1000, 25, 10_000, "auto");
      Cluster cluster = Clusters.withDisks(plain.cluster(), 24, new Random(1));
      Counters counters =
          timed(
              cluster,
              plain.demand(),
              shape == Shape.EVEN_STRIPES ? 100 : 90,
              shape == Shape.EVEN_STRIPES ? 1 / 3.0 : 0.75);
      for (String goal : List.of("lbm", "load", "waiting")) {
        if (!(shape + " " + goal).matches(cases)
            || (shape == Shape.EVEN_STRIPES && goal.equals("lbm"))) {
          continue;
        }
        RunContext context =
            Clusters.context(
                plain.settings().with(Keys.ALGORITHM, goal.equals("lbm") ? "lbm" : "auto"));

        Sources sources =
            new Sources(
                (same, nodes) -> same,
                List.of(),
                Counters.NONE,
                window -> goal.equals("waiting") ? counters.timings() : Timings.NONE);
        AtomicInteger moves = new AtomicInteger();
        double seconds =
            bestSeconds(
                1,
                () ->
                    moves.set(
                        Planning.planOf(
                                PlanningInput.of(
                                    cluster, plain.demand(), sources, HistoryLimits.NONE, context),
                                context.settings())
                            .plan()
                            .moves()
                            .size()));
        print(
            Units.format(
                "%-7s 1,000,000 read blocks, %-12s 1,000 nodes of 24 disks: %,6d moves in %.1f s",
                goal, shape, moves.get(), seconds));
      }
    }
  }

  /** Counters of the opens' own load, with the disk at this percentile so busy. */
  private static Counters timed(Cluster cluster, Demand demand, int percentile, double busy) {
    Blocks blocks =
        new Blocks(
            cluster.nodes(),
            Planning.workloadOf(cluster, demand),
            ReadCost.from(Settings.defaults()),
            Misses.ALL);
    Loads loads = new Loads(blocks, SLOTS, weight -> weight);
    double full =
        Quantiles.percentiles()
                .index(percentile)
                .compute(blocks.sites().allDisks().mapToDouble(loads::sumOfDisk).toArray())
            / busy;
    long millis = demand.window().length().toMillis();
    List<Sample> samples = new ArrayList<>();
    for (int node = 0; node < cluster.nodes().all().size(); node++) {
      double inFlight =
          blocks
              .sites()
              .disksOf(node)
              .mapToDouble(disk -> Math.min(0.97, loads.sumOfDisk(disk) / full))
              .map(share -> share + share * share / 2 / (1 - share))
              .sum();
      long reads = Math.round(loads.sum(node) * 10 / 2);
      String id = cluster.nodes().all().get(node).id();
      samples.add(new Sample(id, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, List.of()));
      samples.add(
          new Sample(
              id,
              millis,
              reads,
              reads * MIB,
              0,
              (long) (inFlight * (double) millis),
              2,
              0,
              0,
              0,
              0,
              List.of()));
    }
    return Counters.of(samples, SpeedEstimate.EQUAL);
  }

  /** The counters are the model's own load, off by up to a fifth, sampled each minute. */
  private static void fitAgainstSearch() {
    for (Shape shape : Shape.values()) {
      Instance instance = instance(1_000_000 / shape.cells, shape, 1000, 25, 1000, "lbm");
      Nodes nodes = instance.cluster().nodes();
      ReadCost cost = ReadCost.from(instance.settings());
      Workload guess = Planning.workloadOf(instance.cluster(), instance.demand());
      Loads loads = new Loads(new Blocks(nodes, guess, cost, Misses.ALL), SLOTS, weight -> weight);
      Random random = new Random(1);
      List<Interval> counted = new ArrayList<>();
      for (int node = 0; node < nodes.all().size(); node++) {
        for (int slot = 0; slot < SLOTS; slot += 6) {
          double bytes = (0.8 + 0.4 * random.nextDouble()) * 60 * MIB * loads.sum(node) / SLOTS;
          counted.add(
              new Interval(
                  nodes.all().get(node).id(),
                  slot * 10_000L,
                  (slot + 6) * 10_000L,
                  bytes / 2 / MIB,
                  bytes / 2,
                  0));
        }
      }
      Served served = new Served(counted);
      Planning planner = Planning.with(instance.settings(), Clock.systemUTC());
      double fit =
          bestSeconds(
              2, () -> verify(CounterFit.of(guess, served, nodes, cost, List.of()).isPresent()));
      double search = bestSeconds(2, () -> planner.plan(nodes, guess));
      print(
          Units.format(
              "1,000,000 read blocks, %-12s 1,000 nodes: fit %.2f s, search %.2f s, ratio %.2f",
              shape, fit, search, fit / search));
    }
  }

  private static double timePlan(int readBlocks, Shape shape, String algorithm) {
    Instance instance = instance(readBlocks / shape.cells, shape, 1000, 25, 1000, algorithm);
    AtomicInteger moves = new AtomicInteger();
    double seconds =
        bestSeconds(
            readBlocks < 1_000_000 ? 3 : 1, () -> moves.set(instance.plan().plan().moves().size()));
    print(
        Units.format(
            "%-4s %,9d read blocks, %-12s 1,000 nodes: %,5d moves in %.2f s, in a heap of %s",
            algorithm,
            readBlocks,
            shape,
            moves.get(),
            seconds,
            Units.bytes(Runtime.getRuntime().maxMemory())));
    return seconds;
  }

  /** Every file is read, at random times. */
  private static Instance instance(
      int fileCount, Shape shape, int nodeCount, int racks, int moves, String algorithm) {
    Random random = new Random(1);
    List<NodeInfo> nodes = Clusters.nodes(nodeCount, racks);
    List<HdfsFile> files = new ArrayList<>();
    List<FileReads> reads = new ArrayList<>();
    for (int rank = 1; rank <= fileCount; rank++) {
      int[] holders =
          random
              .ints(0, racks)
              .distinct()
              .limit(9)
              .map(rack -> rack + racks * random.nextInt(nodeCount / racks))
              .toArray();
      BlockGroup group = Clusters.group(rank, RS_6_3, shape.cells * MIB, holders);
      // A snapshot, and the NameNode's layout, also share one string for each node.
      List<InternalBlock> blocks =
          group.blocks().stream()
              .map(
                  block ->
                      new InternalBlock(
                          block.index(), block.node().intern(), block.storageType(), null))
              .toList();
      String path = "/t" + random.nextInt(100) + "/part-" + rank;
      files.add(
          Clusters.file(
              path, new BlockGroup(rank, group.bytes(), RS_6_3, group.state(), blocks, 0)));
      SlotCounts counts = new SlotCounts();
      random
          .ints(shape == Shape.EVEN_STRIPES ? 5 : Math.max(1, fileCount / 2 / rank), 0, SLOTS)
          .forEach(slot -> counts.add(slot, 1));
      reads.add(new FileReads(path, null, counts.from(0), false, 0));
    }
    reads.sort(Comparator.comparing(FileReads::path));
    return new Instance(
        Cluster.of(null, Nodes.of(nodes), files),
        Demand.ofOpens(new Window(Instant.EPOCH, Duration.ofSeconds(10), SLOTS), reads, 0),
        Settings.defaults()
            .with(Keys.MAX_MOVES, Integer.toString(moves))
            .with(Keys.ALGORITHM, algorithm));
  }

  private static double bestSeconds(int runs, Runnable work) {
    long best = Long.MAX_VALUE;
    for (int run = 0; run < runs; run++) {
      long start = System.nanoTime();
      work.run();
      best = Math.min(best, System.nanoTime() - start);
    }
    return best / 1e9;
  }

  private static void print(String line) {
    System.out.println(line);
  }
}
