package io.hdfslbm.queue;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.Sites;
import io.hdfslbm.load.Misses;
import io.hdfslbm.load.Queue;
import io.hdfslbm.load.Window;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The utilisation of each disk and the wait there, as the blocks lie now. They must be weighed by
 * the model's {@link Misses}.
 */
public final class Waits {
  /**
   * How busy some disks are, and how long a read that reaches one of them waits. Both are as the
   * mean such read finds them.
   *
   * @param reads how many of those there are
   */
  public record Level(double utilisation, double waitMillis, double reads) {
    static final Level IDLE = new Level(0, 0, 0);

    /** Of all those reads together. */
    public double totalMillis() {
      return waitMillis * reads;
    }

    Level plus(Level other) {
      double sum = reads + other.reads;
      return sum > 0
          ? new Level(
              (utilisation * reads + other.utilisation * other.reads) / sum,
              (waitMillis * reads + other.waitMillis * other.reads) / sum,
              sum)
          : this;
    }
  }

  /**
   * The disks that a block could land on, as far as they have proven themselves.
   *
   * @param service that of the quickest
   * @param load their mean in MiB/s, over the whole window
   * @param millis their mean wait now
   */
  private record MeanDisk(QueueModel.Service service, double load, double millis) {}

  private final Blocks blocks;
  private final QueueModel model;
  private final Sites sites;

  /**
   * By site. A disk's own capacity already says what its factor does. But a block that leaves may
   * take its factor with it.
   */
  private final double[] unscaled;

  private final TimeGrid grid;
  private final List<QueueModel.Service> services;
  private final List<QueueModel.Service> proven;
  private final double[][] rates;
  private final Level[] levels;

  /** For each site that was asked about since its last change, its mean disk. */
  private final @Nullable MeanDisk[] meanDisks;

  private int lastAsked = -1;
  private double[] ratesOfLast = {};

  public Waits(Blocks blocks, Window window, QueueModel model) {
    this.blocks = blocks;
    this.model = model;
    sites = blocks.sites();
    unscaled =
        IntStream.range(0, sites.count())
            .mapToDouble(site -> 1 / model.misses().factorOf(sites.queue(site)))
            .toArray();

    meanDisks = new MeanDisk[sites.count()];
    grid = new TimeGrid(blocks, window, model.periods(), load -> unscaled[load.site()]);
    services =
        sites
            .allDisks()
            .mapToObj(disk -> requireNonNull(model.disks().get(sites.queue(disk))))
            .toList();
    proven = services.stream().map(QueueModel.Service::asProven).toList();
    rates = grid.ratesByDisk(blocks, load -> unscaled[load.site()]);
    levels =
        sites
            .allDisks()
            .mapToObj(disk -> levelOf(services.get(disk), period -> rates[disk][period]))
            .toArray(Level[]::new);
  }

  public Sites sites() {
    return sites;
  }

  public Blocks blocks() {
    return blocks;
  }

  /** What these disks served while they were measured. */
  public QueueModel.Use useOf(IntStream disks) {
    return model.useOf(disks.mapToObj(sites::queue));
  }

  double cachedShareOf(IntStream disks) {
    return model.cachedShareOf(useOf(disks));
  }

  public Nodes nodes() {
    return blocks.nodes();
  }

  public Level of(IntStream disks) {
    return disks.mapToObj(disk -> levels[disk]).reduce(Level.IDLE, Level::plus);
  }

  /** The same if they had only this share of their load, and were so many times as quick. */
  public Level of(IntStream disks, double shareOfLoad, double speedup) {
    return disks
        .mapToObj(
            disk ->
                levelOf(
                    services.get(disk).quickerBy(speedup),
                    period -> shareOfLoad * rates[disk][period]))
        .reduce(Level.IDLE, Level::plus);
  }

  public IntStream disksOf(Queue queue) {
    return sites
        .disksOf(nodes().positionOf(queue.node()))
        .filter(disk -> queue.volume() == null || queue.equals(sites.queue(disk)));
  }

  /**
   * By the number of a disk. Where no load is known to be on any one disk of a node, the node is
   * the queue.
   */
  List<Queue> queues() {
    BitSet spread = new BitSet();
    BitSet placed = new BitSet();
    blocks.forEachLoad(
        (site, series, weight) -> (sites.width(site) == 1 ? placed : spread).set(sites.node(site)));
    spread.andNot(placed);
    return sites
        .allDisks()
        .mapToObj(
            disk ->
                spread.get(sites.node(disk))
                    ? new Queue(sites.queue(disk).node(), null)
                    : sites.queue(disk))
        .toList();
  }

  /** It is 0 where nothing was measured. */
  public double measuredMillis(int site) {
    return of(sites.disks(site).filter(this::isMeasured)).waitMillis;
  }

  public boolean isMeasured(int disk) {
    return services.get(disk).measured();
  }

  /**
   * Whether a read of the block would wait no longer than this on that node, as far as the node has
   * proven itself. It goes by the mean over the disks that the block could land on.
   */
  public boolean hasRoom(int block, int target, double millis) {
    // Uneven disks and times only add to the wait, so this spares most of the work.
    int site = blocks.landing(block, target);
    MeanDisk mean = meanDisk(site);
    if (mean.millis > millis) {
      return false;
    }
    double load =
        mean.load + blocks.weight(block) * blocks.series(block).total() / grid.window.slots();
    return mean.service.waitAt(load / mean.service.capacity()) <= millis
        && millisOn(site, ratesOf(block)) <= millis;
  }

  /** No node {@linkplain #hasRoom has room} for any block at a shorter wait than this. */
  public double leastMillisOnArrival() {
    double least = Double.POSITIVE_INFINITY;
    List<NodeInfo> all = nodes().all();
    for (int node = 0; node < all.size(); node++) {
      for (int type = 0; type < sites.typeCount() && all.get(node).isInService(); type++) {
        least = Math.min(least, meanDisk(sites.landing(type, node)).millis);
      }
    }
    return least;
  }

  private MeanDisk meanDisk(int site) {
    MeanDisk mean = meanDisks[site];
    if (mean == null) {
      mean = meanDiskOf(site);
      meanDisks[site] = mean;
    }
    return mean;
  }

  private MeanDisk meanDiskOf(int site) {
    QueueModel.Service quickest =
        sites
            .disks(site)
            .mapToObj(proven::get)
            .max(Comparator.comparingDouble(QueueModel.Service::capacity))
            .orElseThrow();
    return new MeanDisk(
        quickest,
        sites.disks(site).mapToDouble(disk -> grid.mibOf(rates[disk])).average().orElseThrow()
            / grid.slotSeconds()
            / grid.window.slots(),
        millisOn(site, new double[grid.periods]));
  }

  private double millisOn(int site, double[] more) {
    return sites
            .disks(site)
            .mapToDouble(
                disk ->
                    levelOf(proven.get(disk), period -> rates[disk][period] + more[period])
                        .waitMillis)
            .sum()
        / sites.width(site);
  }

  /** The search asks about one block for many targets in a row. */
  private double[] ratesOf(int block) {
    if (block != lastAsked) {
      lastAsked = block;
      ratesOfLast = grid.ratesOf(blocks.series(block), blocks.weight(block));
    }
    return ratesOfLast;
  }

  /** The seconds that a copy of so many bytes keeps a disk of the site busy. */
  public double secondsToCopy(int site, long bytes) {
    return (double) bytes
        / Units.MIB
        / sites
            .disks(site)
            .mapToDouble(disk -> services.get(disk).proven())
            .average()
            .orElseThrow();
  }

  /**
   * What it would be like if this share of each storage type's load were spread so that all its
   * disks were equally busy.
   */
  public Level ifEven(double shareOfLoad) {
    Level all = Level.IDLE;
    for (List<Integer> disks :
        sites
            .allDisks()
            .filter(disk -> blocks.nodes().all().get(sites.node(disk)).isInService())
            .boxed()
            .collect(Collectors.groupingBy(disk -> QueueFit.typeOf(sites, disk)))
            .values()) {
      double capacity = disks.stream().mapToDouble(disk -> services.get(disk).proven()).sum();
      double[] busy =
          IntStream.range(0, grid.periods)
              .mapToDouble(
                  period ->
                      disks.stream().mapToDouble(disk -> rates[disk][period]).sum()
                          * shareOfLoad
                          / capacity)
              .toArray();
      for (int disk : disks) {
        QueueModel.Service service = proven.get(disk);
        all = all.plus(levelOf(service, period -> busy[period] * service.capacity()));
      }
    }
    return all;
  }

  /** Call once the block has left this site. */
  public void moved(int block, int from) {
    double[] own = ratesOf(block);
    TimeGrid.spread(own, -unscaled[from], sites, from, rates);
    TimeGrid.spread(own, 1, sites, blocks.site(block), rates);
    IntStream.concat(sites.on(sites.node(from)), sites.on(blocks.node(block)))
        .forEach(site -> meanDisks[site] = null);
    IntStream.concat(sites.disks(from), sites.disks(blocks.site(block)))
        .forEach(disk -> levels[disk] = levelOf(services.get(disk), period -> rates[disk][period]));
  }

  private Level levelOf(QueueModel.Service service, IntToDoubleFunction rate) {
    double busy = 0;
    double squares = 0;
    double waiting = 0;
    for (int period = 0; period < grid.periods; period++) {
      double utilisation = Math.max(0, rate.applyAsDouble(period)) / service.capacity();
      busy += grid.busySeconds(period) * utilisation;
      squares += grid.busySeconds(period) * utilisation * Math.min(1, utilisation);
      waiting += grid.busySeconds(period) * QueueLaw.waiting(utilisation);
    }
    return busy > 0
        ? new Level(
            squares / busy, service.millis() * waiting / busy, 1000 * busy / service.millis())
        : Level.IDLE;
  }
}
