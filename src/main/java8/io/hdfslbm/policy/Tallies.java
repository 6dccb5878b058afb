package io.hdfslbm.policy;

import java.util.Arrays;

/**
 * How many blocks of each data index each DataNode has been dealt in each folder. A block counts
 * for more on a slow node, so that equal counts mean equal queues. Not thread-safe.
 *
 * <p>It is a cache of 10 MiB, with a row for each pair of a folder and a node. A map would leave
 * the NameNode's collector as much garbage as all the rest of a placement.
 */
final class Tallies {
  static final int ROWS = 1 << 17;

  /** A pair can have any of this many rows, and takes the one that was used longest ago. */
  private static final int WAYS = 4;

  /** Hadoop allows no wider group. */
  private static final int COLUMNS = 16;

  /**
   * No node is owed more blocks of an index than this. One that is new, or was away, would
   * otherwise get the hottest block of every group until it had caught up.
   */
  private static final float MOST_OWED = 0.75f;

  /** Hashes. Two folders that collide are merely dealt as one. */
  private final long[] keys = new long[ROWS];

  private final long[] lastUses = new long[ROWS];
  private final float[] counts = new float[ROWS * COLUMNS];
  private long uses;

  /**
   * The rows of the nodes that compete for a group's blocks. A node that is far behind the median
   * of them is first credited with what it has missed. Groups of another width are counted apart.
   */
  int[] rowsOf(String folder, int dataBlocks, String[] nodes) {
    int[] rows = new int[nodes.length];
    long ofFolder = (long) (31 * folder.hashCode() + dataBlocks) << Integer.SIZE;
    for (int node = 0; node < nodes.length; node++) {
      rows[node] = rowOf(ofFolder + nodes[node].hashCode());
    }
    float[] column = new float[rows.length];
    for (int index = 0; index < dataBlocks; index++) {
      for (int node = 0; node < rows.length; node++) {
        column[node] = get(rows[node], index);
      }
      Arrays.sort(column);
      float floor = column[rows.length / 2] - MOST_OWED;
      for (int node = 0; column[0] < floor && node < rows.length; node++) {
        add(rows[node], index, Math.max(0, floor - get(rows[node], index)));
      }
    }
    return rows;
  }

  float get(int row, int index) {
    return counts[row * COLUMNS + index];
  }

  void add(int row, int index, double blocks) {
    counts[row * COLUMNS + index] += (float) blocks;
  }

  /** The row's blocks, each weighed by its index's share of a group's load. */
  double load(int row, double[] shares) {
    double load = 0;
    for (int index = 0; index < shares.length; index++) {
      load += get(row, index) * shares[index];
    }
    return load;
  }

  private int rowOf(long key) {
    // Fibonacci hashing, folded so that the folder's half and the node's both reach every bit.
    long mixed = key * 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ (mixed >>> Integer.SIZE)) * 0x9E3779B97F4A7C15L;
    int first = (int) (mixed >>> Integer.SIZE) & (ROWS - WAYS);
    int row = first;
    for (int way = first + 1; way < first + WAYS && keys[row] != key; way++) {
      row = keys[way] == key || lastUses[way] < lastUses[row] ? way : row;
    }
    if (keys[row] != key) {
      keys[row] = key;
      Arrays.fill(counts, row * COLUMNS, (row + 1) * COLUMNS, 0);
    }
    lastUses[row] = ++uses;
    return row;
  }
}
