package io.hdfslbm.plan;

import io.hdfslbm.Units;
import io.hdfslbm.demand.FileDemand;
import io.hdfslbm.demand.ReadCost;
import io.hdfslbm.demand.Series;
import io.hdfslbm.demand.Workload;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The test of a quick round. A move must relieve a node that has been hot throughout the latest
 * reads, and must repay its copy many times while that heat lasts.
 */
final class PaybackFilter implements GainFilter {
  /**
   * A node is hot with this many times the mean utilisation, and is relieved until it has less than
   * {@link #WARM}.
   */
  private static final double HOT = 2;

  private static final double WARM = 1.5;
  private static final double LEAST_PAYBACK = 10;

  /** Hadoop's default balancing bandwidth, in MiB/s. */
  private static final double COPY_RATE = 100;

  private final Blocks blocks;
  private final Loads loads;
  private final ReadCost cost;
  private final double slotSeconds;
  private final double heatSeconds;
  private final BitSet hot = new BitSet();
  private final double warmSum;

  PaybackFilter(Blocks blocks, Loads loads, Workload latest, ReadCost cost, Duration heatLasts) {
    this.blocks = blocks;
    this.loads = loads;
    this.cost = cost;
    slotSeconds = latest.window().slot().toMillis() / 1000.0;
    heatSeconds = heatLasts.toMillis() / 1000.0;
    int nodes = blocks.nodes().all().size();
    double[] reads = new double[nodes];
    blocks.forEachLoad((node, series, weight) -> reads[node] += series.total());
    double[] total = loads.total();
    // The files that were left out are many and cool, so they add evenly to all nodes.
    double seen =
        latest.files().stream().mapToDouble(FileDemand::reads).sum()
            + latest.background().values().stream().mapToDouble(each -> each.reads().total()).sum();
    double unseen = (double) latest.readsLeftOut() / Math.max(1, seen);
    double speed = blocks.nodes().totalSpeed();
    warmSum = (WARM + (WARM - 1) * unseen) * Arrays.stream(total).sum() / speed;
    for (int node = 0; node < nodes; node++) {
      hot.set(
          node,
          reads[node] >= HeatWatch.LEAST_READS
              && isHotInEachPart(node, total, (HOT + (HOT - 1) * unseen) / speed));
    }
  }

  boolean isAnyNodeHot() {
    return !hot.isEmpty();
  }

  @Override
  public double leastGain(int block) {
    int source = blocks.node(block);
    Series series = blocks.series(block);
    boolean stays = partOf(series.slot(0)) < partOf(series.slot(series.size() - 1));
    return stays && hot.get(source) && loads.sum(source) * loads.slowness(source) > warmSum
        ? 0
        : Double.POSITIVE_INFINITY;
  }

  @Override
  public boolean pays(int block, int target, double gain) {
    double mib = (double) blocks.bytes(block) / Units.MIB;
    double copy = mib + (double) cost.seekBytes() / Units.MIB;
    return gain * (heatSeconds - mib / COPY_RATE)
        >= LEAST_PAYBACK * (harm(blocks.node(block), copy) + harm(target, copy));
  }

  /** What so many MiB in one slot add to the node's term of the objective, times their duration. */
  private double harm(int node, double mib) {
    return mib * (loads.sum(node) / loads.slots() + mib / slotSeconds / 2) * loads.slowness(node);
  }

  private boolean isHotInEachPart(int node, double[] total, double share) {
    double[] excess = new double[HeatWatch.PARTS];
    for (int slot = 0; slot < total.length; slot++) {
      excess[partOf(slot)] += loads.at(node, slot) * loads.slowness(node) - share * total[slot];
    }
    return Arrays.stream(excess).allMatch(each -> each > 0);
  }

  private int partOf(int slot) {
    return slot * HeatWatch.PARTS / loads.slots();
  }
}
