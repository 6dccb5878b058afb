package io.hdfslbm.policy;

import java.util.Arrays;

/**
 * Deals the indices of a new group out to its nodes, at the least cost that keeps short groups
 * spread over racks.
 *
 * <p>A short group has its parity and its first few data blocks. So the order that matters for
 * racks is parity first and then data, and every prefix of that with a data block in it must span
 * as many racks as it can.
 */
final class StripeOrder {
  private final int[] rackOf;
  private final double[] heat;
  private final double[] weightOfIndex;
  private final int parity;
  private final int racks;

  private final int[] inRack;
  private final boolean[] taken;
  private int racksLeft;
  private int repeatsLeft;

  private StripeOrder(int[] rackOf, double[] heat, double[] weightOfIndex) {
    this.rackOf = rackOf;
    this.heat = heat;
    this.weightOfIndex = weightOfIndex;
    int most = 0;
    for (int rack : rackOf) {
      most = Math.max(most, rack);
    }
    racks = most + 1;
    parity = rackOf.length - weightOfIndex.length;
    inRack = new int[racks];
    taken = new boolean[rackOf.length];
  }

  /**
   * Returns the node for each index. Of equally hot nodes, the earlier is preferred.
   *
   * @param rackOf each node's rack, numbered from 0 without gaps
   * @param heat what a unit of demand would cost on each node
   * @param weightOfIndex the demand expected on each data index, none above the one before it
   */
  static int[] of(int[] rackOf, double[] heat, double[] weightOfIndex) {
    return new StripeOrder(rackOf, heat, weightOfIndex).cheapest();
  }

  /** Index 0 is in every group and limits the racks of the parity, so each node is tried for it. */
  private int[] cheapest() {
    int[] best = startingWith(0);
    for (int first = 1; first < heat.length; first++) {
      if (isCoolestOfItsRack(first)) {
        int[] order = startingWith(first);
        // Sums of the same terms in another order differ by rounding.
        best = cost(order) < cost(best) - 1e-9 ? order : best;
      }
    }
    return best;
  }

  private boolean isCoolestOfItsRack(int node) {
    for (int other = 0; other < heat.length; other++) {
      if (rackOf[other] == rackOf[node] && heat[other] < heat[node]) {
        return false;
      }
    }
    return true;
  }

  private int[] startingWith(int first) {
    Arrays.fill(inRack, 0);
    Arrays.fill(taken, false);
    racksLeft = racks;
    repeatsLeft = parity + 1 - racks;
    int[] order = new int[heat.length];
    order[0] = take(first);
    for (int index = weightOfIndex.length; index < order.length; index++) {
      order[index] = take(next(-1));
    }
    for (int index = 1; index < weightOfIndex.length; index++) {
      order[index] = take(next(1));
    }
    return order;
  }

  /** The coolest free node, or with a sign of -1 the hottest, of those that crowd a rack least. */
  private int next(int sign) {
    int best = -1;
    for (int node = 0; node < heat.length; node++) {
      if (!taken[node]
          && (best < 0
              || crowding(node) < crowding(best)
              || (crowding(node) == crowding(best) && sign * heat[node] < sign * heat[best]))) {
        best = node;
      }
    }
    return best;
  }

  /** Zero if the node costs the group neither a rack that it could span nor a rack loss. */
  private int crowding(int node) {
    int blocks = inRack[rackOf[node]];
    return blocks < parity && (racksLeft == 0 || repeatsLeft > 0) ? 0 : blocks;
  }

  private int take(int node) {
    taken[node] = true;
    if (inRack[rackOf[node]]++ == 0) {
      racksLeft--;
    } else {
      repeatsLeft--;
    }
    return node;
  }

  private double cost(int[] order) {
    double cost = 0;
    for (int index = 0; index < weightOfIndex.length; index++) {
      cost += weightOfIndex[index] * heat[order[index]];
    }
    return cost;
  }
}
