package io.hdfslbm.policy;

import java.util.Arrays;

/**
 * Gives each index of a new group one of its nodes, at a low cost, and keeps short groups spread
 * over racks.
 *
 * <p>A short group has its parity and its first few data blocks. Each such group must span as many
 * racks as it can, and have as few blocks as it can beyond its parity in any rack. Taking the racks
 * in turn achieves both. From there, pairs of nodes are exchanged while that lowers the cost and
 * loses neither.
 */
final class StripeOrder {
  /** Sums of the same terms in another order differ by rounding. */
  private static final double LEAST_GAIN = 1e-9;

  /** A bound on the time. The search ends by itself much sooner. */
  private static final int MOST_PASSES = 12;

  private final int dataBlocks;
  private final int parity;
  private final int[] rackOf;
  private final int[] inRack;

  /** The node of each index. */
  private final int[] order;

  /** Takes each node's rack. */
  StripeOrder(String[] racks, int dataBlocks) {
    this.dataBlocks = dataBlocks;
    parity = racks.length - dataBlocks;
    rackOf = new int[racks.length];
    inRack = new int[racks.length];
    order = new int[racks.length];
    int[] turnOf = new int[racks.length];
    for (int node = 0; node < racks.length; node++) {
      while (!racks[rackOf[node]].equals(racks[node])) {
        rackOf[node]++;
      }
      turnOf[node] = inRack[rackOf[node]]++;
    }
    for (int turn = 0, filled = 0; filled < order.length; turn++) {
      for (int node = 0; node < order.length; node++) {
        if (turnOf[node] == turn) {
          order[indexAt(filled++)] = node;
        }
      }
    }
  }

  int dataBlocks() {
    return dataBlocks;
  }

  /** Returns the node for each index, given the cost of each node at each index. */
  int[] cheapest(double[][] cost) {
    int least = crowding();
    boolean improved = true;
    for (int pass = 0; improved && pass < MOST_PASSES; pass++) {
      improved = false;
      for (int one = 0; one < dataBlocks; one++) {
        for (int other = one + 1; other < order.length; other++) {
          improved |= tryExchange(one, other, cost, least);
        }
      }
    }
    return order;
  }

  /** If racks forbid a good exchange, passing a node on to a third index may mend them. */
  private boolean tryExchange(int one, int other, double[][] cost, int leastCrowding) {
    double gain = gain(one, other, cost);
    if (gain <= LEAST_GAIN) {
      return false;
    }
    exchange(one, other);
    if (rackOf[order[one]] == rackOf[order[other]] || crowding() <= leastCrowding) {
      return true;
    }
    for (int third = 0; third < dataBlocks; third++) {
      if (third != one && gain + gain(one, third, cost) > LEAST_GAIN) {
        exchange(one, third);
        if (crowding() <= leastCrowding) {
          return true;
        }
        exchange(one, third);
      }
    }
    exchange(one, other);
    return false;
  }

  private double gain(int one, int other, double[][] cost) {
    double[] first = cost[order[one]];
    double[] second = cost[order[other]];
    return first[one] + second[other] - first[other] - second[one];
  }

  /**
   * Summed over the short groups: the blocks that add no rack, and those that a rack could not
   * lose, weighed by how far over they are. The first order has the least of each in each group, so
   * an equal sum means that no group is worse off.
   */
  private int crowding() {
    Arrays.fill(inRack, 0);
    int sum = 0;
    int ofGroup = 0;
    for (int position = 0; position < order.length; position++) {
      int blocks = ++inRack[rackOf[order[indexAt(position)]]];
      ofGroup += (blocks > 1 ? 1 : 0) + Math.max(0, blocks - parity);
      sum += position >= parity ? ofGroup : 0;
    }
    return sum;
  }

  /** A group gains its blocks in this order: the parity, and then the data. */
  private int indexAt(int position) {
    return position < parity ? dataBlocks + position : position - parity;
  }

  private void exchange(int one, int other) {
    int node = order[one];
    order[one] = order[other];
    order[other] = node;
  }
}
