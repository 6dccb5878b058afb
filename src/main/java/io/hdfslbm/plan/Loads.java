package io.hdfslbm.plan;

import io.hdfslbm.demand.Series;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Each node's load in each slot: the paper's L_j. A node's <em>slowness</em> is 1 over its speed,
 * and every overlap with its load is multiplied by that.
 */
final class Loads {
  /** By slot and then node, so that a sparse series meets all nodes in a few contiguous rows. */
  private final double[][] bySlot;

  private final double[] sums;
  private final double[] slowness;

  Loads(Blocks blocks, int slots) {
    this(blocks, slots, weight -> weight);
  }

  /** With each weight changed. */
  Loads(Blocks blocks, int slots, DoubleUnaryOperator change) {
    sums = new double[blocks.nodes().all().size()];
    slowness = blocks.nodes().all().stream().mapToDouble(node -> 1 / node.speed()).toArray();
    bySlot = new double[slots][sums.length];
    blocks.forEachLoad((node, series, weight) -> add(node, series, change.applyAsDouble(weight)));
  }

  int slots() {
    return bySlot.length;
  }

  double at(int node, int slot) {
    return bySlot[slot][node];
  }

  double slowness(int node) {
    return slowness[node];
  }

  /** Over all slots. */
  double sum(int node) {
    return sums[node];
  }

  /** That sum divided by the node's speed. */
  double utilisation(int node) {
    return sums[node] * slowness[node];
  }

  void add(int node, Series series, double weight) {
    for (int i = 0; i < series.size(); i++) {
      bySlot[series.slot(i)][node] += weight * series.reads(i);
    }
    sums[node] += weight * series.total();
  }

  /** The inner product of a series and a node's load. */
  double overlap(Series series, int node) {
    double sum = 0;
    for (int i = 0; i < series.size(); i++) {
      sum += series.reads(i) * bySlot[series.slot(i)][node];
    }
    return sum * slowness[node];
  }

  /** The same for every node at once. */
  void overlaps(Series series, double[] byNode) {
    Arrays.fill(byNode, 0);
    for (int i = 0; i < series.size(); i++) {
      double reads = series.reads(i);
      double[] loads = bySlot[series.slot(i)];
      for (int node = 0; node < byNode.length; node++) {
        byNode[node] += reads * loads[node];
      }
    }
    for (int node = 0; node < byNode.length; node++) {
      byNode[node] *= slowness[node];
    }
  }

  /** The load of the whole cluster in each slot, which no move changes. */
  double[] total() {
    return Arrays.stream(bySlot).mapToDouble(loads -> Arrays.stream(loads).sum()).toArray();
  }

  /** The paper's (1), with each node's term divided by its speed. */
  double objective() {
    return Arrays.stream(bySlot)
            .flatMapToDouble(
                loads ->
                    IntStream.range(0, loads.length)
                        .mapToDouble(node -> loads[node] * loads[node] * slowness[node]))
            .sum()
        / (2.0 * slots());
  }

  NodeLoad.Level level(int node) {
    double peak = 0;
    for (double[] loads : bySlot) {
      peak = Math.max(peak, loads[node]);
    }
    return new NodeLoad.Level(
        Math.max(0, sums[node] / slots()),
        peak,
        inBuckets(slot -> at(node, slot), slots(), Math.min(slots(), NodeLoad.BUCKETS)));
  }

  /** The mean load in each of some nearly equal parts of the window. */
  static List<Double> inBuckets(IntToDoubleFunction loadInSlot, int slots, int buckets) {
    return IntStream.range(0, buckets)
        .mapToObj(
            bucket ->
                IntStream.range(bucket * slots / buckets, (bucket + 1) * slots / buckets)
                    .mapToDouble(loadInSlot)
                    .average()
                    .orElse(0))
        // Taking a block's load off again can leave a rounding error below zero.
        .map(load -> load < 1e-12 ? 0 : load)
        .toList();
  }
}
