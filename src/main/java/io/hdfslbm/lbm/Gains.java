package io.hdfslbm.lbm;

import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/**
 * The paper's gain (17) under the {@link GroupPenalty}, without the matrix W. Since W_ik is the
 * inner product of two blocks' demands, a sum of W_ik over a node is one inner product with its
 * load.
 *
 * <p>With disks or unequal nodes, a {@linkplain Prices price} stands in the place of that load, and
 * W_ii / 2, the block's cost to itself, is multiplied by the site's slowness. That last term counts
 * from what it would be on the fastest site.
 */
public final class Gains {

  private final Blocks blocks;
  private final Loads loads;
  private final Prices prices;
  private final int liveNodes;
  private final double leastSlowness;
  private final double mostSlowness;

  private final double[] total;

  /** For each series, its inner product with itself. */
  private final double[] selfOverlap;

  /** For each series, its inner product with {@link #total}, or 0 until that is needed. */
  private final double[] totalOverlap;

  public Gains(Blocks blocks, Loads loads, Prices prices) {
    this.prices = prices;
    this.blocks = blocks;
    this.loads = loads;
    liveNodes = blocks.nodes().liveCount();
    DoubleSummaryStatistics slowness =
        IntStream.range(0, blocks.nodes().all().size())
            .filter(node -> !blocks.nodes().all().get(node).isDead())
            .flatMap(
                node ->
                    IntStream.range(0, blocks.sites().typeCount())
                        .map(type -> blocks.sites().landing(type, node)))
            .mapToDouble(prices::slowness)
            .summaryStatistics();
    leastSlowness = slowness.getMin();
    mostSlowness = slowness.getMax();
    total = loads.total();
    selfOverlap = new double[blocks.seriesCount()];
    totalOverlap = new double[blocks.seriesCount()];
    for (int block = 0; block < blocks.count(); block++) {
      if (block == 0 || blocks.seriesNumber(block) != blocks.seriesNumber(block - 1)) {
        selfOverlap[blocks.seriesNumber(block)] =
            blocks.series(block).overlap(blocks.series(block));
      }
    }
  }

  /** The sum of W_ik over the other blocks k on the block's node: what leaving it would save. */
  double relief(int block, Prices.Place place) {
    int site = blocks.site(block);
    return burden(
            block,
            place.overlap(blocks.series(block))
                - overlap(block, block) * prices.coupling(site, site))
        + ownCost(block) * (prices.slowness(site) - leastSlowness);
  }

  /** The sum of W_ik over the blocks k of a node, given its overlap with the block's series. */
  double burden(int block, double overlap) {
    return blocks.weight(block) * overlap / loads.slots();
  }

  /**
   * Fills in the gain of moving a block to each node. The block's group must be on distinct nodes,
   * with one to spare.
   *
   * @param overlaps of the block's series with each node's price
   */
  void toEachNode(int block, double relief, double[] overlaps, double[] gains) {
    withoutPenalty(block, relief, overlaps, gains);
    // Between blocks of one group, W' has f^r in the place of W_ik.
    int first = blocks.firstOfGroup(blocks.group(block));
    int end = blocks.firstOfGroup(blocks.group(block) + 1);
    double ownRowSum = rowSum(block, first, end);
    for (int mate = first; mate < end; mate++) {
      int node = blocks.node(mate);
      int site = blocks.landing(block, node);
      double penalty =
          GroupPenalty.between(ownRowSum, rowSum(mate, first, end), liveNodes, end - first);
      // As if it were the slowest node, so that some free node always costs less.
      gains[node] +=
          burden(block, overlap(block, mate)) * prices.coupling(blocks.site(mate), site)
              - penalty * mostSlowness
              - ownCost(block) * (mostSlowness - prices.slowness(site));
    }
    gains[blocks.node(block)] = Double.NEGATIVE_INFINITY;
  }

  /**
   * The true fall in the objective for each other node, though it may hold a block of the group.
   */
  public void withoutPenalty(int block, double[] overlaps, double[] gains) {
    withoutPenalty(block, relief(block, prices.of(block)), overlaps, gains);
  }

  private void withoutPenalty(int block, double relief, double[] overlaps, double[] gains) {
    double ownCost = ownCost(block);
    double[] slowness = prices.slownessOfLanding(block);
    double weight = blocks.weight(block);
    double slots = loads.slots();
    for (int node = 0; node < gains.length; node++) {
      gains[node] =
          relief - weight * overlaps[node] / slots - ownCost * (slowness[node] - leastSlowness);
    }
  }

  private double ownCost(int block) {
    return burden(block, overlap(block, block)) / 2;
  }

  /** The sum of W_ik over the blocks k of all other groups. */
  private double rowSum(int block, int first, int end) {
    int series = blocks.seriesNumber(block);
    if (totalOverlap[series] == 0) {
      totalOverlap[series] = blocks.series(block).overlap(total);
    }
    double outside = totalOverlap[series];
    for (int mate = first; mate < end; mate++) {
      outside -= overlap(block, mate);
    }
    return burden(block, outside);
  }

  /** The inner product of one block's series with another's demand. */
  private double overlap(int block, int other) {
    int series = blocks.seriesNumber(block);
    return blocks.weight(other)
        * (series == blocks.seriesNumber(other)
            ? selfOverlap[series]
            : blocks.series(block).overlap(blocks.series(other)));
  }
}
