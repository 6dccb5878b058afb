package io.hdfslbm.lbm;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.load.Series;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** How low the objective can go, and how near to that the paper promises to come. */
public final class Bounds {
  private final double lowerBound;
  private final double ratio;

  public Bounds(Model model) {
    Blocks blocks = model.blocks();
    Sites sites = blocks.sites();
    Loads loads = model.loads();
    Prices prices = model.prices();
    double[] alone = new double[loads.slots()];
    double[] aloneOnDisks = new double[loads.slots()];
    blocks.forEachBlockLoad((site, series, weight) -> addSquares(alone, series, weight));
    System.arraycopy(alone, 0, aloneOnDisks, 0, alone.length);
    blocks.forEachBackground(
        (site, series, weight) -> {
          addSquares(alone, series, weight);
          addSquares(aloneOnDisks, series, weight / Math.sqrt(sites.width(site)));
        });
    List<NodeInfo> nodes = blocks.nodes().all();
    int[] live =
        IntStream.range(0, nodes.size()).filter(node -> !nodes.get(node).isDead()).toArray();
    int[] disks = Arrays.stream(live).flatMap(sites::disksOf).toArray();
    double[] total = loads.total();
    double ofNodes =
        least(total, alone, Arrays.stream(live).mapToDouble(node -> nodes.get(node).speed()));
    double ofDisks =
        least(
            total,
            aloneOnDisks,
            Arrays.stream(disks)
                .mapToDouble(
                    disk -> nodes.get(sites.node(disk)).speed() / sites.diskSlowness(disk)));
    lowerBound = (ofNodes + sites.usualDisks() * ofDisks) / 2;

    // Blocks that share a node share a disk only now and then, and so weigh less on each other.
    double meeting =
        Arrays.stream(live)
            .map(sites::whole)
            .mapToDouble(site -> prices.coupling(site, site) / prices.slowness(site))
            .max()
            .orElse(1);
    DoubleSummaryStatistics slowness =
        Arrays.stream(disks).mapToDouble(prices::slowness).summaryStatistics();
    double apart = Arrays.stream(alone).sum();
    double together = Arrays.stream(total).map(load -> load * load).sum();
    ratio =
        (disks.length == 0 ? 1 : slowness.getMax() / slowness.getMin())
            * Objective.approximationRatio(
                Math.max(1, live.length),
                widestGroup(blocks),
                apart > 0 ? 1 + meeting * Math.max(0, together / apart - 1) : 1);
  }

  public Objective around(double before, double after) {
    // The two sums round differently where the bound is met.
    return new Objective(before, after, Math.min(lowerBound, after), ratio);
  }

  /**
   * In each slot, the best is the same utilisation everywhere, or the fastest queue for each block
   * alone.
   */
  private static double least(double[] total, double[] alone, DoubleStream speedsOfQueues) {
    DoubleSummaryStatistics speeds = speedsOfQueues.summaryStatistics();
    double fastest = speeds.getCount() == 0 ? 1 : speeds.getMax();
    return IntStream.range(0, total.length)
            .mapToDouble(
                slot ->
                    Math.max(
                        total[slot] * total[slot] / Math.max(fastest, speeds.getSum()),
                        alone[slot] / fastest))
            .sum()
        / (2.0 * total.length);
  }

  private static void addSquares(double[] bySlot, Series series, double weight) {
    for (int i = 0; i < series.size(); i++) {
      double demand = weight * series.reads(i);
      bySlot[series.slot(i)] += demand * demand;
    }
  }

  private static int widestGroup(Blocks blocks) {
    int widest = 1;
    for (int block = 0; block < blocks.count(); block++) {
      if (blocks.isStriped(block)) {
        widest = Math.max(widest, block - blocks.firstOfGroup(blocks.group(block)) + 1);
      }
    }
    return widest;
  }
}
