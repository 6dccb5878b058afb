package io.hdfslbm.planner;

import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.GainFilter;
import io.hdfslbm.lbm.Loads;
import io.hdfslbm.lbm.Model;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.HeatWatch;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.MeanDisks;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A quick round sees half a minute and looks all day. So it moves only blocks that go on being
 * read, off a node or a disk that has been hot throughout by more than chance.
 */
final class SteadyHeatFilter implements GainFilter {
  private final Blocks blocks;
  private final Loads loads;
  private final MeanDisks disks;
  private final BitSet hotNodes = new BitSet();
  private final BitSet hotDisks = new BitSet();
  private final double hot;
  private final double meanSum;

  SteadyHeatFilter(Model model, Workload latest) {
    blocks = model.blocks();
    loads = model.loads();
    disks = new MeanDisks(blocks, loads);
    double[] readsByNode = new double[blocks.nodes().all().size()];
    double[] readsBySite = new double[blocks.sites().count()];
    blocks.forEachLoad(
        (site, series, weight) -> {
          readsByNode[blocks.sites().node(site)] += series.total();
          readsBySite[site] += series.total();
        });
    // The files that were left out are many and cool, so they add evenly to all nodes.
    double seen =
        latest.files().stream().mapToDouble(FileLoad::reads).sum()
            + latest.background().values().stream().mapToDouble(each -> each.reads().total()).sum();
    hot =
        Yardsticks.HOT + (Yardsticks.HOT - 1) * (double) latest.readsLeftOut() / Math.max(1, seen);
    double[] total = loads.total();
    double all = Arrays.stream(total).sum();
    meanSum = all / blocks.nodes().totalSpeed();
    for (int node :
        IntStream.range(0, readsByNode.length)
            .filter(each -> readsByNode[each] >= Yardsticks.SOME_READS)
            .toArray()) {
      hotNodes.set(
          node,
          isHotInEachPart(
              slot -> loads.at(node, slot) * loads.slowness(node),
              total,
              meanSum / all,
              readsByNode[node]));
    }
    for (int disk :
        disks.disks().filter(each -> readsBySite[each] >= Yardsticks.SOME_READS).toArray()) {
      double[] load = loads.ofDisk(disk);
      hotDisks.set(
          disk,
          isHotInEachPart(
              slot -> load[slot] / disks.speedOf(disk),
              total,
              disks.meanFor(disk) / all,
              readsBySite[disk]));
    }
  }

  boolean isAnythingHot() {
    return !hotNodes.isEmpty() || !hotDisks.isEmpty();
  }

  @Override
  public double leastGain(int block) {
    Series series = blocks.series(block);
    int node = blocks.node(block);
    int site = blocks.site(block);
    return partOf(series.slot(0)) < partOf(series.slot(series.size() - 1))
            && ((hotNodes.get(node) && loads.utilisation(node) > hot * meanSum)
                || (hotDisks.get(site) && disks.overMean(site) > hot))
        ? 0
        : Double.POSITIVE_INFINITY;
  }

  @Override
  public double worth(int block, int target, double gain) {
    return gain;
  }

  private boolean isHotInEachPart(
      IntToDoubleFunction utilisation, double[] total, double meanShare, double reads) {
    double least = hot * meanShare * (1 + Yardsticks.ERRORS / Math.sqrt(reads));
    double[] excess = new double[HeatWatch.PARTS];
    for (int slot = 0; slot < total.length; slot++) {
      excess[partOf(slot)] += utilisation.applyAsDouble(slot) - least * total[slot];
    }
    return Arrays.stream(excess).allMatch(each -> each > 0);
  }

  private int partOf(int slot) {
    return slot * HeatWatch.PARTS / loads.slots();
  }
}
