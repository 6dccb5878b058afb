package io.hdfslbm.lbm;

import com.google.common.primitives.Doubles;
import io.hdfslbm.load.Series;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;

/**
 * For each series, a floor under its overlap with any node in service. It starts at zero and is
 * raised when the search looks at the series. A move can break it only on its source, and only for
 * series that share a slot with the moved block. A series is known by its first block.
 */
final class OverlapFloors {
  private final Blocks blocks;
  private final Prices prices;
  private final double[] floor;

  /**
   * The same for each read of the series. No node whose price is always above that can break the
   * floor.
   */
  private final double[] floorOfOneRead;

  /**
   * The series that have had a floor above zero: all of them, and those with reads in each slot.
   */
  private final BitSet watched = new BitSet();

  private final int[][] watchedBySlot;
  private final int[] countBySlot;

  OverlapFloors(Blocks blocks, Prices prices, int slots) {
    this.blocks = blocks;
    this.prices = prices;
    floor = new double[blocks.seriesCount()];
    floorOfOneRead = new double[floor.length];
    watchedBySlot = new int[slots][0];
    countBySlot = new int[slots];
  }

  double of(int block) {
    return floor[blocks.seriesNumber(block)];
  }

  void clear() {
    Arrays.fill(floor, 0);
  }

  void set(int firstBlock, double leastOverlap) {
    floor[blocks.seriesNumber(firstBlock)] = leastOverlap;
    floorOfOneRead[blocks.seriesNumber(firstBlock)] =
        leastOverlap / blocks.series(firstBlock).total();
    if (leastOverlap > 0 && !watched.get(firstBlock)) {
      watched.set(firstBlock);
      Series series = blocks.series(firstBlock);
      for (int i = 0; i < series.size(); i++) {
        int slot = series.slot(i);
        if (countBySlot[slot] == watchedBySlot[slot].length) {
          watchedBySlot[slot] = Arrays.copyOf(watchedBySlot[slot], 2 * countBySlot[slot] + 4);
        }
        watchedBySlot[slot][countBySlot[slot]++] = firstBlock;
      }
    }
  }

  /** Call after a block with this series has left the node. Tells of each floor that is lowered. */
  void left(Series moved, int source, IntConsumer lowered) {
    double[][] price = prices.onNode(source);
    double cheapest = Arrays.stream(price).mapToDouble(Doubles::min).min().orElseThrow();
    BitSet affected = sharingASlotWith(moved);
    for (int first = affected.nextSetBit(0); first >= 0; first = affected.nextSetBit(first + 1)) {
      if (floorOfOneRead[blocks.seriesNumber(first)] < cheapest) {
        continue;
      }
      double overlap = blocks.series(first).overlap(price[blocks.type(first)]);
      if (overlap < of(first)) {
        floor[blocks.seriesNumber(first)] = overlap;
        lowered.accept(first);
      }
    }
  }

  private BitSet sharingASlotWith(Series moved) {
    if (2 * moved.size() > countBySlot.length) {
      return watched;
    }
    BitSet affected = new BitSet();
    for (int i = 0; i < moved.size(); i++) {
      int slot = moved.slot(i);
      for (int k = 0; k < countBySlot[slot]; k++) {
        affected.set(watchedBySlot[slot][k]);
      }
    }
    return affected;
  }
}
