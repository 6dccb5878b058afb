package io.hdfslbm.lbm;

import io.hdfslbm.load.Series;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The inner product of a series with each node's price. A move changes two nodes, so for a long
 * series, what was worked out at an earlier step is brought up to date and not worked out again.
 */
final class Overlaps {
  /** A shorter series is quicker to work out than to look up. */
  private static final int LONG_SERIES = 16;

  /** Bounds the memory of the kept rows: 128 MiB. */
  private static final int MOST_KEPT_NUMBERS = 1 << 24;

  private static final class Row {
    final double[] byNode;
    int series = -1;
    int changesSeen;

    Row(int nodes) {
      byNode = new double[nodes];
    }
  }

  private final Blocks blocks;
  private final Prices prices;
  private final int nodes;
  private final Map<Integer, Row> kept = new HashMap<>();
  private final Row scratch;

  /** The source and the target of each move so far. */
  private final List<Integer> changes = new ArrayList<>();

  Overlaps(Blocks blocks, Prices prices) {
    this.blocks = blocks;
    this.prices = prices;
    nodes = blocks.nodes().all().size();
    scratch = new Row(nodes);
  }

  void moved(int source, int target) {
    changes.add(source);
    changes.add(target);
  }

  /** Valid until the next call. */
  double[] withEachNode(int block) {
    int number = blocks.seriesNumber(block);
    Series series = blocks.series(block);
    Row row = scratch;
    if (series.size() >= LONG_SERIES) {
      row =
          (long) kept.size() * nodes < MOST_KEPT_NUMBERS
              ? kept.computeIfAbsent(number, key -> new Row(nodes))
              : kept.getOrDefault(number, scratch);
    }
    // One node at a time is several times slower, for each node, than all at once.
    if (row.series != number || changes.size() - row.changesSeen > nodes / 8) {
      prices.overlaps(block, row.byNode);
    } else {
      for (int node : changes.subList(row.changesSeen, changes.size())) {
        row.byNode[node] = prices.overlap(block, node);
      }
    }
    row.series = number;
    row.changesSeen = changes.size();
    return row.byNode;
  }
}
