package io.hdfslbm.policy;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * How many blocks of each data index each DataNode has been dealt. A block counts for more on a
 * slow node, so that equal counts mean equal queues. Not thread-safe.
 */
final class Tally {
  /**
   * No node is owed more blocks of an index than this. One that is new, or was away, would
   * otherwise get the hottest block of every group until it had caught up.
   */
  private static final double MOST_OWED = 0.75;

  private final Map<String, double[]> counts = new HashMap<>();
  private final int indices;

  Tally(int indices) {
    this.indices = indices;
  }

  int nodes() {
    return counts.size();
  }

  /**
   * The counts of nodes that compete for a block, by node and index, for the caller to add to. A
   * node that is far behind the median of them is first credited with what it has missed.
   */
  double[][] of(String[] nodes) {
    double[][] rows = new double[nodes.length][];
    for (int node = 0; node < nodes.length; node++) {
      rows[node] = counts.computeIfAbsent(nodes[node], id -> new double[indices]);
    }
    double[] column = new double[nodes.length];
    for (int index = 0; index < indices; index++) {
      for (int node = 0; node < nodes.length; node++) {
        column[node] = rows[node][index];
      }
      Arrays.sort(column);
      double floor = column[nodes.length / 2] - MOST_OWED;
      for (int node = 0; column[0] < floor && node < nodes.length; node++) {
        rows[node][index] = Math.max(rows[node][index], floor);
      }
    }
    return rows;
  }
}
