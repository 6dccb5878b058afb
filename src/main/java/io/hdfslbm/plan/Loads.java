package io.hdfslbm.plan;

import io.hdfslbm.demand.Series;
import java.util.Arrays;

/** Each node's load in each slot: the paper's L_j. */
final class Loads {
  private final int slots;
  private final double[][] byNode;

  Loads(Blocks blocks, int slots) {
    this(blocks, slots, blocks::weight);
  }

  /** With another weight for each block. */
  Loads(Blocks blocks, int slots, java.util.function.IntToDoubleFunction weight) {
    this.slots = slots;
    byNode = new double[blocks.nodes().all().size()][slots];
    for (int block = 0; block < blocks.count(); block++) {
      if (blocks.weight(block) > 0) {
        add(blocks.node(block), blocks.series(block), weight.applyAsDouble(block));
      }
    }
  }

  double at(int node, int slot) {
    return byNode[node][slot];
  }

  int slots() {
    return slots;
  }

  void add(int node, Series series, double weight) {
    double[] load = byNode[node];
    for (int i = 0; i < series.size(); i++) {
      load[series.slot(i)] += weight * series.reads(i);
    }
  }

  /** The inner product of a series and a node's load. */
  double overlap(Series series, int node) {
    return overlap(series, byNode[node]);
  }

  static double overlap(Series series, double[] load) {
    double sum = 0;
    for (int i = 0; i < series.size(); i++) {
      sum += series.reads(i) * load[series.slot(i)];
    }
    return sum;
  }

  /** The load of the whole cluster in each slot, which no move changes. */
  double[] total() {
    double[] total = new double[slots];
    for (double[] load : byNode) {
      Arrays.setAll(total, slot -> total[slot] + load[slot]);
    }
    return total;
  }

  /** The paper's (1). */
  double objective() {
    return Arrays.stream(byNode).flatMapToDouble(Arrays::stream).map(load -> load * load).sum()
        / (2.0 * slots);
  }

  NodeLoad.Level level(int node) {
    // Taking a block's load off again can leave a rounding error below zero.
    return new NodeLoad.Level(
        Math.max(0, Arrays.stream(byNode[node]).sum() / slots),
        Math.max(0, Arrays.stream(byNode[node]).max().orElse(0)));
  }
}
