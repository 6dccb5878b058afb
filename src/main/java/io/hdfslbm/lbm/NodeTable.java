package io.hdfslbm.lbm;

import io.hdfslbm.load.Series;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A figure for each node in each slot. */
final class NodeTable {
  /** By slot and then node, so that a sparse series meets all nodes in a few contiguous rows. */
  private final double[][] bySlot;

  private final double[] sums;

  NodeTable(int nodes, int slots) {
    sums = new double[nodes];
    bySlot = new double[slots][nodes];
  }

  int slots() {
    return bySlot.length;
  }

  double at(int node, int slot) {
    return bySlot[slot][node];
  }

  /** Over all slots. */
  double sum(int node) {
    return sums[node];
  }

  void add(int node, Series series, double weight) {
    for (int i = 0; i < series.size(); i++) {
      bySlot[series.slot(i)][node] += weight * series.reads(i);
    }
    sums[node] += weight * series.total();
  }

  /** The inner product of a series and a node's figures. */
  double overlap(Series series, int node) {
    double sum = 0;
    for (int i = 0; i < series.size(); i++) {
      sum += series.reads(i) * bySlot[series.slot(i)][node];
    }
    return sum;
  }

  /** The same for every node at once. */
  void overlaps(Series series, double[] byNode) {
    Arrays.fill(byNode, 0);
    for (int i = 0; i < series.size(); i++) {
      double reads = series.reads(i);
      double[] row = bySlot[series.slot(i)];
      for (int node = 0; node < byNode.length; node++) {
        byNode[node] += reads * row[node];
      }
    }
  }

  /** The sum over the nodes, for each slot. */
  double[] total() {
    return Arrays.stream(bySlot).mapToDouble(row -> Arrays.stream(row).sum()).toArray();
  }

  /** The sum of all squares, each times its node's factor. */
  double squares(double[] factorByNode) {
    return Arrays.stream(bySlot)
        .flatMapToDouble(
            row ->
                IntStream.range(0, row.length)
                    .mapToDouble(node -> row[node] * row[node] * factorByNode[node]))
        .sum();
  }
}
