package io.hdfslbm.load;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import java.util.Arrays;
import java.util.List;

/**
 * What reads cost the blocks of a group, in bytes.
 *
 * @param seekBytes the cost of touching a block at all
 * @param degradedRate the share of reads that decode a block though it exists
 * @param guessesReaders false if the admin has said what an open reads
 */
public record ReadCost(
    long bytesPerOpen, long seekBytes, double degradedRate, boolean guessesReaders) {
  public static ReadCost from(Settings settings) {
    return new ReadCost(
        settings.get(Keys.BYTES_PER_OPEN),
        settings.get(Keys.SEEK_COST),
        settings.get(Keys.DEGRADED_RATE),
        !settings.isSet(Keys.BYTES_PER_OPEN));
  }

  /** The expected cost to each data index of reading so many bytes, anywhere in the file. */
  public double[] ofSplit(long fileBytes, BlockGroup group, long splitBytes) {
    double touched = chanceOfTouching(fileBytes, group, splitBytes);
    double read = (double) Math.min(splitBytes, group.bytes());
    double seeks = Math.min(1, Math.ceil(read / group.policy().cellBytes()) / group.dataBlocks());
    double[] costs = new double[group.dataBlocks()];
    Arrays.setAll(
        costs,
        index ->
            touched
                * (read * ((double) group.blockBytes(index) / group.bytes()) + seekBytes * seeks));
    return costs;
  }

  /** The cost to each of {@code group.blocks()} of a read of one whole data block, and no other. */
  public double[] ofBlocks(BlockGroup group, int index, Nodes nodes) {
    double[] wanted = new double[group.dataBlocks()];
    wanted[index] = ofWholeBlock(group, index);
    return spread(wanted, group, nodes);
  }

  public double ofWholeBlock(BlockGroup group, int index) {
    return (double) group.blockBytes(index) + seekBytes;
  }

  /** It is 1 if the file is read whole. A split of a longer one reads only where it falls. */
  public double chanceOfTouching(long fileBytes, BlockGroup group, long splitBytes) {
    long length = Math.max(1, Math.max(fileBytes, group.bytes()));
    return (double) Math.max(group.bytes(), Math.min(length, splitBytes)) / length;
  }

  /**
   * From the cost to each data index to the cost to each of {@code group.blocks()}. A copy on a
   * dead node serves nothing.
   */
  public double[] spread(double[] wanted, BlockGroup group, Nodes nodes) {
    List<InternalBlock> blocks = group.blocks();
    boolean[] serves = new boolean[blocks.size()];
    int[] copies = new int[group.policy().width()];
    for (int i = 0; i < serves.length; i++) {
      InternalBlock block = blocks.get(i);
      serves[i] = nodes.isAlive(block.node()) && group.blockBytes(block.index()) > 0;
      copies[block.index()] += serves[i] ? 1 : 0;
    }
    double[] byIndex = ofIndices(wanted, group, copies);
    double[] costs = new double[serves.length];
    for (int i = 0; i < costs.length; i++) {
      int index = blocks.get(i).index();
      costs[i] = serves[i] ? byIndex[index] / copies[index] : 0;
    }
    return costs;
  }

  private double[] ofIndices(double[] wantedOfIndex, BlockGroup group, int[] copies) {
    int present = 0;
    for (int count : copies) {
      present += Math.min(1, count);
    }
    double[] costs = new double[copies.length];
    for (int index = 0; index < group.dataBlocks(); index++) {
      double wanted = wantedOfIndex[index];
      double degraded = copies[index] == 0 ? 1 : group.policy().isStriped() ? degradedRate : 0;
      costs[index] += (1 - degraded) * wanted;
      // Decoding reads k of the other blocks, any k alike.
      int others = present - Math.min(1, copies[index]);
      if (degraded > 0 && others > 0) {
        double toEach = degraded * wanted * Math.min(1, (double) group.dataBlocks() / others);
        for (int other = 0; other < costs.length; other++) {
          costs[other] += other == index ? 0 : toEach;
        }
      }
    }
    return costs;
  }
}
