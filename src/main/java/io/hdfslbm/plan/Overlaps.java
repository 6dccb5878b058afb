package io.hdfslbm.plan;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.cluster.DataNode;
import io.hdfslbm.demand.Series;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The inner product of a series with each node's load. A move changes two nodes, so what was worked
 * out at an earlier step is brought up to date and not worked out again.
 */
final class Overlaps {
  /** Bounds the memory of the cache: 128 MiB. */
  private static final int MOST_CACHED_NUMBERS = 1 << 24;

  private static final class Row {
    final double[] byNode;
    int changesSeen;

    Row(int nodes) {
      byNode = new double[nodes];
    }
  }

  private final Blocks blocks;
  private final Loads loads;
  private final List<DataNode> nodes;
  private final Map<Integer, Row> rows = new LinkedHashMap<>(16, 0.75f, true);

  /** The source and then the target of each move so far. */
  private int[] changes = new int[16];

  private int changeCount;

  /** For each series, a floor under its overlap with any node in service, and when that was so. */
  private final double[] floor;

  private final int[] floorChangesSeen;

  Overlaps(Blocks blocks, Loads loads) {
    this.blocks = blocks;
    this.loads = loads;
    nodes = blocks.nodes().all();
    floor = new double[blocks.seriesCount()];
    floorChangesSeen = new int[blocks.seriesCount()];
  }

  void moved(int source, int target) {
    if (changeCount == changes.length) {
      changes = Arrays.copyOf(changes, 2 * changeCount);
    }
    changes[changeCount++] = source;
    changes[changeCount++] = target;
  }

  /** No node in service overlaps the block's series less than this. */
  double floor(int block) {
    int series = blocks.seriesNumber(block);
    // Only a source can have gone lower, and no load is negative.
    for (int i = floorChangesSeen[series]; i < changeCount && floor[series] > 0; i += 2) {
      floor[series] = Math.min(floor[series], loads.overlap(blocks.series(block), changes[i]));
    }
    floorChangesSeen[series] = changeCount;
    return floor[series];
  }

  /** Exact, by node. It also raises the floor as far as it will go. */
  double[] withEachNode(int block) {
    int number = blocks.seriesNumber(block);
    Series series = blocks.series(block);
    Row row = rows.get(number);
    if (row != null && row.changesSeen == changeCount) {
      return row.byNode;
    }
    if (row == null || changeCount - row.changesSeen >= nodes.size()) {
      row = row == null ? newRow(number) : row;
      Arrays.setAll(row.byNode, node -> loads.overlap(series, node));
    } else {
      for (int i = row.changesSeen; i < changeCount; i++) {
        row.byNode[changes[i]] = loads.overlap(series, changes[i]);
      }
    }
    row.changesSeen = changeCount;
    double least = Double.POSITIVE_INFINITY;
    for (int node = 0; node < row.byNode.length; node++) {
      if (row.byNode[node] < least && nodes.get(node).isInService()) {
        least = row.byNode[node];
      }
    }
    floor[number] = least;
    floorChangesSeen[number] = changeCount;
    return row.byNode;
  }

  private Row newRow(int number) {
    Row row =
        (long) rows.size() * nodes.size() < MOST_CACHED_NUMBERS
            ? new Row(nodes.size())
            : requireNonNull(rows.remove(rows.keySet().iterator().next()));
    rows.put(number, row);
    return row;
  }
}
