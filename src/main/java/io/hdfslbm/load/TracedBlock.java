package io.hdfslbm.load;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.InternalBlock;

/**
 * One block of a file that a client trace covers.
 *
 * @param opens of the file, at the times for which there is no trace of this block's node
 */
public record TracedBlock(Traffic traffic, Series opens) {
  /** A striped block is the same wherever it moves. A replica belongs to its node. */
  public record Key(long blockId, String node) {
    public static Key of(long blockId, String node) {
      return new Key(blockId, blockId < 0 ? "" : node);
    }

    public static Key of(BlockGroup group, InternalBlock block) {
      return of(group.id() + block.index(), block.node());
    }
  }

  FileLoad.BlockLoad load(double costOfOpen, long seekBytes) {
    FileLoad.BlockLoad traced = traffic.inMeanReads(seekBytes);
    return traced.cost() == 0
        ? new FileLoad.BlockLoad(opens, opens.size() == 0 ? 0 : costOfOpen)
        : new FileLoad.BlockLoad(
            traced.series().plus(costOfOpen / traced.cost(), opens), traced.cost());
  }
}
