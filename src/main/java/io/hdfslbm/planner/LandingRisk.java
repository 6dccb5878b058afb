package io.hdfslbm.planner;

import com.google.common.math.Stats;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.Loads;
import io.hdfslbm.lbm.Model;
import io.hdfslbm.lbm.Sites;
import io.hdfslbm.plan.MeanDisks;
import java.util.stream.IntStream;

/**
 * A gain is a mean over the disks that the target could pick. This refuses the moves that a bad
 * pick would turn into a loss, or into a worse hot spot than any before.
 */
final class LandingRisk {
  /**
   * A move must still gain on a disk that is this many standard deviations busier than the mean
   * disk of its target. Otherwise the next round would often move the block again.
   */
  private static final double BAD_PICK = 1.5;

  private static final double ROUNDING = 1 + 1e-9;

  private final Blocks blocks;
  private final Sites sites;
  private final Loads loads;
  private final MeanDisks disks;
  private final double[] busiestAtFirst;

  /** For each landing site, the standard deviation of its disks' prices. */
  private final double[] spread;

  /**
   * For each landing site, the load that any of its disks can take without becoming the busiest.
   */
  private final double[] room;

  LandingRisk(Model model, MeanDisks disks) {
    this.disks = disks;
    blocks = model.blocks();
    loads = model.loads();
    sites = blocks.sites();
    int nodes = blocks.nodes().all().size();
    busiestAtFirst =
        IntStream.range(0, sites.typeCount())
            .mapToDouble(
                type ->
                    disks
                        .disks()
                        .filter(disk -> sites.isOfType(disk, type))
                        .mapToDouble(loads::utilisationOfDisk)
                        .max()
                        .orElse(0))
            .toArray();
    spread = new double[sites.count()];
    room = new double[sites.count()];
    IntStream.range(0, nodes).forEach(this::update);
  }

  /** A node that is hot as a whole is worth the risk of one hot disk. */
  boolean isWorthIt(int block, int target, double gain, boolean nodeIsHot) {
    int site = blocks.landing(block, target);
    double load = blocks.weight(block) * blocks.series(block).total();
    return gain > BAD_PICK * spread[site] * load / loads.slots()
        && (nodeIsHot || load <= room[site]);
  }

  /** Call when the node's load has changed. */
  void update(int node) {
    for (int type = 0; type < busiestAtFirst.length; type++) {
      int site = sites.landing(type, node);
      double most = ROUNDING * busiestAtFirst[type];
      spread[site] =
          Stats.of(sites.disks(site).mapToDouble(loads::utilisationOfDisk))
                  .populationStandardDeviation()
              * sites.usualDisks()
              / 2
              / loads.slots();
      // A site that stands in for a type which the node lacks must keep its own figure.
      if (sites.disks(site).noneMatch(disks::isCounted)) {
        room[site] = Double.POSITIVE_INFINITY;
      } else if (sites.isOfType(sites.disks(site).findFirst().orElseThrow(), type)) {
        room[site] =
            sites
                .disks(site)
                .mapToDouble(disk -> (most - loads.utilisationOfDisk(disk)) * disks.speedOf(disk))
                .min()
                .orElseThrow();
      }
    }
  }
}
