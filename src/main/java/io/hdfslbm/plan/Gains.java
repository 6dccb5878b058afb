package io.hdfslbm.plan;

import io.hdfslbm.demand.Series;

/**
 * The paper's gain (17) under the f^r penalty (20), without the matrix W. Since W_ik is the inner
 * product of two blocks' demands, a sum of W_ik over a node is one inner product with its load.
 */
final class Gains {
  /** The paper's epsilon, which may be any positive number. */
  static final double EPSILON = 1e-9;

  private final Blocks blocks;
  private final Loads loads;
  private final int liveNodes;

  /** For each file, its series' inner product with itself, and with the whole cluster's load. */
  private final double[] selfOverlap;

  private final double[] totalOverlap;

  Gains(Blocks blocks, Loads loads) {
    this.blocks = blocks;
    this.loads = loads;
    liveNodes = blocks.nodes().liveCount();
    selfOverlap = new double[blocks.fileCount()];
    totalOverlap = new double[blocks.fileCount()];
    double[] total = loads.total();
    for (int file = 0; file < selfOverlap.length; file++) {
      Series series = blocks.seriesOfFile(file);
      for (int i = 0; i < series.size(); i++) {
        selfOverlap[file] += (double) series.reads(i) * series.reads(i);
      }
      totalOverlap[file] = Loads.overlap(series, total);
    }
  }

  /** The sum of W_ik over the other blocks k on the block's node: what leaving it would save. */
  double relief(int block) {
    double weight = blocks.weight(block);
    double overlap = loads.overlap(blocks.series(block), blocks.node(block));
    return burden(block, overlap - weight * selfOverlap[blocks.file(block)]);
  }

  /** The sum of W_ik over the blocks k of a node, given its overlap with the block's series. */
  double burden(int block, double overlap) {
    return blocks.weight(block) * overlap / loads.slots();
  }

  /**
   * Fills in the gain of moving a block to each node. The block's group must be on distinct nodes,
   * with one to spare.
   *
   * @param overlaps of the block's series with each node's load
   */
  void toEachNode(int block, double[] overlaps, double[] gains) {
    double relief = relief(block);
    for (int node = 0; node < gains.length; node++) {
      gains[node] = relief - burden(block, overlaps[node]);
    }
    // Between blocks of one group, W' has f^r in the place of W_ik.
    int first = blocks.firstOfGroup(blocks.group(block));
    int end = blocks.firstOfGroup(blocks.group(block) + 1);
    double self = selfOverlap[blocks.file(block)];
    double outside = totalOverlap[blocks.file(block)];
    for (int mate = first; mate < end; mate++) {
      outside -= blocks.weight(mate) * self;
    }
    for (int mate = first; mate < end; mate++) {
      double largerRowSum = Math.max(burden(block, outside), burden(mate, outside));
      double penalty = EPSILON + largerRowSum / (liveNodes - (end - first));
      gains[blocks.node(mate)] += burden(block, blocks.weight(mate) * self) - penalty;
    }
    gains[blocks.node(block)] = Double.NEGATIVE_INFINITY;
  }
}
