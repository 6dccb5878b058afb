package io.hdfslbm.demand;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.InternalBlock;

/**
 * One block of a file that a client trace covers.
 *
 * @param opens of the file, at the times for which there is no trace of this block's node
 */
record TracedBlock(Traffic traffic, Series opens) {
  /** A striped block is the same wherever it moves. A replica belongs to its node. */
  record Key(long blockId, String node) {
    static Key of(long blockId, String node) {
      return new Key(blockId, blockId < 0 ? "" : node);
    }

    static Key of(BlockGroup group, InternalBlock block) {
      return of(group.id() + block.index(), block.node());
    }
  }

  TracedBlock from(int firstSlot) {
    return new TracedBlock(traffic.from(firstSlot), opens.from(firstSlot));
  }

  /** In reads of the mean cost, which keeps the series a count for judging chance. */
  FileDemand.BlockLoad load(double costOfOpen, long seekBytes) {
    if (traffic.reads().size() == 0) {
      return new FileDemand.BlockLoad(opens, opens.size() == 0 ? 0 : costOfOpen);
    }
    double mean = traffic.bytes().total() / traffic.reads().total() + seekBytes;
    return new FileDemand.BlockLoad(
        Series.EMPTY
            .plus(1 / mean, traffic.bytes())
            .plus(seekBytes / mean, traffic.reads())
            .plus(costOfOpen / mean, opens),
        mean);
  }
}
