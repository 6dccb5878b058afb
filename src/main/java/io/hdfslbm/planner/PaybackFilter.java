package io.hdfslbm.planner;

import io.hdfslbm.Units;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.GainFilter;
import io.hdfslbm.lbm.Loads;
import io.hdfslbm.lbm.Model;
import io.hdfslbm.lbm.Prices;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.HeatWatch;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.MeanDisks;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The test of a quick round. A move must relieve a node or a disk that has been hot throughout the
 * latest reads, and must repay its copy many times while that heat lasts.
 */
final class PaybackFilter implements GainFilter {
  /**
   * A node or a disk is hot with this many times the mean utilisation, and is relieved until it has
   * less than {@link #WARM}.
   */
  private static final double HOT = 2;

  private static final double WARM = 1.5;

  /** There are many more disks than nodes to be hot by chance. */
  private static final int LEAST_READS_OF_DISK = 2 * HeatWatch.LEAST_READS;

  private static final double LEAST_PAYBACK = 10;

  /** Hadoop's default balancing bandwidth, in MiB/s. */
  private static final double COPY_RATE = 100;

  private final Blocks blocks;
  private final Loads loads;
  private final Prices prices;
  private final MeanDisks disks;
  private final LandingRisk risk;
  private final ReadCost cost;
  private final double slotSeconds;
  private final double heatSeconds;
  private final BitSet hot = new BitSet();
  private final BitSet hotDisks = new BitSet();
  private final double warm;
  private final double warmSum;

  PaybackFilter(Model model, Workload latest, ReadCost cost, Duration heatLasts) {
    blocks = model.blocks();
    loads = model.loads();
    prices = model.prices();
    disks = new MeanDisks(blocks, loads);
    risk = new LandingRisk(model, disks);
    this.cost = cost;
    slotSeconds = latest.window().slot().toMillis() / 1000.0;
    heatSeconds = heatLasts.toMillis() / 1000.0;
    int nodes = blocks.nodes().all().size();
    double[] reads = new double[nodes];
    double[] readsBySite = new double[blocks.sites().count()];
    blocks.forEachLoad(
        (site, series, weight) -> {
          reads[blocks.sites().node(site)] += series.total();
          readsBySite[site] += series.total();
        });
    double[] total = loads.total();
    // The files that were left out are many and cool, so they add evenly to all nodes.
    double seen =
        latest.files().stream().mapToDouble(FileLoad::reads).sum()
            + latest.background().values().stream().mapToDouble(each -> each.reads().total()).sum();
    double unseen = (double) latest.readsLeftOut() / Math.max(1, seen);
    double speed = blocks.nodes().totalSpeed();
    double all = Arrays.stream(total).sum();
    double hotOverMean = HOT + (HOT - 1) * unseen;
    warm = WARM + (WARM - 1) * unseen;
    warmSum = warm * all / speed;
    IntStream.range(0, nodes)
        .filter(node -> reads[node] >= HeatWatch.LEAST_READS)
        .filter(
            node ->
                isHotInEachPart(
                    slot -> loads.at(node, slot) * loads.slowness(node),
                    total,
                    hotOverMean / speed))
        .forEach(hot::set);
    for (int disk :
        disks.disks().filter(each -> readsBySite[each] >= LEAST_READS_OF_DISK).toArray()) {
      double[] load = loads.ofDisk(disk);
      hotDisks.set(
          disk,
          isHotInEachPart(
              slot -> load[slot] / disks.speedOf(disk),
              total,
              hotOverMean * disks.meanFor(disk) / all));
    }
  }

  boolean isAnythingHot() {
    return !hot.isEmpty() || !hotDisks.isEmpty();
  }

  @Override
  public double leastGain(int block) {
    int source = blocks.node(block);
    Series series = blocks.series(block);
    boolean stays = partOf(series.slot(0)) < partOf(series.slot(series.size() - 1));
    int site = blocks.site(block);
    boolean isWarm =
        (hot.get(source) && loads.utilisation(source) > warmSum)
            || (hotDisks.get(site) && disks.overMean(site) > warm);
    return stays && isWarm ? 0 : Double.POSITIVE_INFINITY;
  }

  @Override
  public boolean survivesLanding(int block, int target, double gain) {
    return risk.isWorthIt(block, target, gain, hot.get(blocks.node(block)));
  }

  @Override
  public void moved(int block, int from) {
    risk.update(blocks.sites().node(from));
    risk.update(blocks.node(block));
  }

  @Override
  public double worth(int block, int target, double gain) {
    double mib = (double) blocks.bytes(block) / Units.MIB;
    double copy = mib + (double) cost.seekBytes() / Units.MIB;
    return gain * (heatSeconds - mib / COPY_RATE)
            >= LEAST_PAYBACK * (harm(prices.of(block), copy) + harm(prices.of(block, target), copy))
        ? gain
        : NOTHING;
  }

  /** What so many MiB in one slot add to the objective, times their duration. */
  private double harm(Prices.Place place, double mib) {
    return mib
        * (place.sum() / loads.slots() + mib / slotSeconds / 2 * prices.slowness(place.site()));
  }

  private boolean isHotInEachPart(IntToDoubleFunction utilisation, double[] total, double share) {
    double[] excess = new double[HeatWatch.PARTS];
    for (int slot = 0; slot < total.length; slot++) {
      excess[partOf(slot)] += utilisation.applyAsDouble(slot) - share * total[slot];
    }
    return Arrays.stream(excess).allMatch(each -> each > 0);
  }

  private int partOf(int slot) {
    return slot * HeatWatch.PARTS / loads.slots();
  }
}
