package io.hdfslbm.planner;

import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.GainFilter;
import io.hdfslbm.lbm.Loads;
import io.hdfslbm.lbm.Model;
import io.hdfslbm.lbm.Sites;
import io.hdfslbm.plan.MeanDisks;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** Where no time is known, a move must relieve a hot node or disk, or else gain much. */
final class LoadFilter implements GainFilter {
  /**
   * Off a node that is not hot, a move must gain this share of the mean node's part of the
   * objective. Smaller moves gained nothing on the public traces.
   */
  private static final double LEAST_SHARE = 0.02;

  private final Blocks blocks;
  private final Loads loads;
  private final MeanDisks disks;
  private final LandingRisk risk;
  private final BitSet hotSites = new BitSet();
  private final BitSet nodesWithHeat = new BitSet();
  private final BitSet hotNodes = new BitSet();
  private final double leastGain;
  private final double meanSum;
  private final double meanSpeed;

  LoadFilter(Model model) {
    blocks = model.blocks();
    loads = model.loads();
    disks = new MeanDisks(blocks, loads);
    risk = new LandingRisk(model, disks);
    int nodes = Math.max(1, blocks.nodes().liveCount());
    meanSpeed = blocks.nodes().totalSpeed() / nodes;
    leastGain = LEAST_SHARE * model.objectiveAtFirst() / nodes;
    meanSum = Arrays.stream(loads.total()).sum() / blocks.nodes().totalSpeed();
    IntStream.range(0, blocks.nodes().all().size()).forEach(this::appraise);
  }

  @Override
  public double leastGain(int block) {
    return hotSites.get(blocks.site(block)) ? 0 : leastGain;
  }

  @Override
  public double leastGainOn(int node) {
    return nodesWithHeat.get(node) ? 0 : leastGain;
  }

  @Override
  public boolean survivesLanding(int block, int target, double gain) {
    return risk.isWorthIt(block, target, gain, hotNodes.get(blocks.node(block)));
  }

  @Override
  public double worth(int block, int target, double gain) {
    return gain;
  }

  @Override
  public void moved(int block, int from) {
    for (int node : new int[] {blocks.sites().node(from), blocks.node(block)}) {
      appraise(node);
      risk.update(node);
    }
  }

  private void appraise(int node) {
    Sites sites = blocks.sites();
    boolean isHot =
        loads.utilisation(node)
            > meanSum * hotFrom(meanSpeed / blocks.nodes().all().get(node).speed());
    sites
        .on(node)
        .forEach(
            site ->
                hotSites.set(
                    site, isHot || disks.overMean(site) > hotFrom(sites.diskSlowness(site))));
    hotNodes.set(node, isHot);
    nodesWithHeat.set(node, sites.on(node).anyMatch(hotSites::get));
  }

  /** A slow queue is the one that every striped read waits for, so it is hot above the mean. */
  private static double hotFrom(double slowness) {
    return slowness > Yardsticks.HOT ? 1 : Yardsticks.HOT;
  }
}
