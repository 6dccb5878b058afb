package io.hdfslbm.plan;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The blocks that might move, by node, each with its relief: the gain of a move to an idle node,
 * which no move of it can beat.
 */
final class Candidates {
  private final Gains gains;
  private final int[][] blocksOn;
  private final double[][] reliefOn;
  private final double[] mostReliefOn;

  Candidates(Blocks blocks, Gains gains, IntPredicate mayMove) {
    this.gains = gains;
    int nodes = blocks.nodes().all().size();
    int[] chosen = IntStream.range(0, blocks.count()).filter(mayMove).toArray();
    int[] counts = new int[nodes];
    Arrays.stream(chosen).forEach(block -> counts[blocks.node(block)]++);
    blocksOn = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    for (int i = chosen.length - 1; i >= 0; i--) {
      int node = blocks.node(chosen[i]);
      blocksOn[node][--counts[node]] = chosen[i];
    }
    reliefOn = new double[nodes][];
    mostReliefOn = new double[nodes];
    IntStream.range(0, nodes).parallel().forEach(this::refresh);
  }

  int[] on(int node) {
    return blocksOn[node];
  }

  /** Parallel to {@link #on}. */
  double[] reliefOn(int node) {
    return reliefOn[node];
  }

  double mostReliefOn(int node) {
    return mostReliefOn[node];
  }

  /** The node with the largest relief of all, or -1 if there are no nodes. */
  int mostPromisingNode() {
    return IntStream.range(0, mostReliefOn.length)
        .reduce((a, b) -> mostReliefOn[b] > mostReliefOn[a] ? b : a)
        .orElse(-1);
  }

  /** Call after the loads have changed. A block moves once, so it is no candidate on its target. */
  void moved(int block, int source, int target) {
    blocksOn[source] = Arrays.stream(blocksOn[source]).filter(other -> other != block).toArray();
    refresh(source);
    refresh(target);
  }

  private void refresh(int node) {
    reliefOn[node] = Arrays.stream(blocksOn[node]).mapToDouble(gains::relief).toArray();
    mostReliefOn[node] = Arrays.stream(reliefOn[node]).max().orElse(Double.NEGATIVE_INFINITY);
  }
}
