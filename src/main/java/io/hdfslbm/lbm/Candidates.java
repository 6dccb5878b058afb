package io.hdfslbm.lbm;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * The blocks that might move, by node, each with a ceiling on its gain: what leaving its node would
 * save, less the {@linkplain OverlapFloors least} that another node would cost.
 */
final class Candidates {
  private static final int NONE = -1;

  private final Blocks blocks;
  private final Prices prices;
  private final Gains gains;
  private final OverlapFloors floors;
  private final int[][] blocksOn;
  private final double[][] reliefOn;
  private final double[][] ceilingOn;

  /** At least each ceiling on the node. */
  private final double[] highestOn;

  /** Each block's place in its node's arrays, or {@link #NONE} if it is no candidate. */
  private final int[] placeOf;

  Candidates(Blocks blocks, Prices prices, Gains gains, int slots) {
    this.prices = prices;
    this.blocks = blocks;
    this.gains = gains;
    floors = new OverlapFloors(blocks, prices, slots);
    int nodes = blocks.nodes().all().size();
    int[] counts = new int[nodes];
    placeOf = new int[blocks.count()];
    for (int block = 0; block < placeOf.length; block++) {
      boolean isRead = blocks.weight(block) > 0 && blocks.series(block).size() > 0;
      placeOf[block] = isRead && blocks.isStriped(block) ? counts[blocks.node(block)]++ : NONE;
    }
    blocksOn = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    reliefOn = Arrays.stream(counts).mapToObj(double[]::new).toArray(double[][]::new);
    ceilingOn = Arrays.stream(counts).mapToObj(double[]::new).toArray(double[][]::new);
    IntStream.range(0, placeOf.length)
        .filter(block -> placeOf[block] != NONE)
        .forEach(block -> blocksOn[blocks.node(block)][placeOf[block]] = block);
    highestOn = new double[nodes];
    IntStream.range(0, nodes).parallel().forEach(this::refresh);
  }

  /** The node with the highest ceiling of all, or 0. */
  int mostPromisingNode() {
    return IntStream.range(0, highestOn.length)
        .reduce((a, b) -> highestOn[b] > highestOn[a] ? b : a)
        .orElse(0);
  }

  double highestOn(int node) {
    return highestOn[node];
  }

  /** Shows the visitor each block on the node whose ceiling is above the bar, which may rise. */
  void visit(int node, DoubleSupplier bar, IntConsumer visitor) {
    double[] ceilings = ceilingOn[node];
    double least = bar.getAsDouble();
    for (int place = 0; place < ceilings.length; place++) {
      if (ceilings[place] > least) {
        visitor.accept(blocksOn[node][place]);
        least = bar.getAsDouble();
      }
    }
    findHighest(node);
  }

  double ceiling(int block) {
    return ceilingOn[blocks.node(block)][placeOf[block]];
  }

  /** The block's series overlaps no node in service less than this. */
  void learn(int block, double leastOverlap) {
    if (leastOverlap != floors.of(block)) {
      int first = block;
      while (first > 0 && blocks.seriesNumber(first - 1) == blocks.seriesNumber(block)) {
        first--;
      }
      floors.set(first, leastOverlap);
      refreshSeries(first);
    }
  }

  /** Call after the loads have changed. A block moves once, so it is no candidate on its target. */
  void moved(int block, int source, int target) {
    ceilingOn[source][placeOf[block]] = Double.NEGATIVE_INFINITY;
    placeOf[block] = NONE;
    floors.left(blocks.series(block), source, this::refreshSeries);
    // Both are bound by cache misses, which two cores wait out together.
    IntStream nodes = IntStream.of(source, target);
    (blocksOn[source].length > 256 ? nodes.parallel() : nodes).forEach(this::refresh);
  }

  private void refresh(int node) {
    Map<Integer, Prices.Place> places = new HashMap<>();
    for (int block : blocksOn[node]) {
      if (placeOf[block] != NONE) {
        Prices.Place place = places.computeIfAbsent(blocks.site(block), site -> prices.of(block));
        reliefOn[node][placeOf[block]] = gains.relief(block, place);
        setCeiling(block);
      }
    }
    findHighest(node);
  }

  private void refreshSeries(int first) {
    for (int block = first;
        block < placeOf.length && blocks.seriesNumber(block) == blocks.seriesNumber(first);
        block++) {
      if (placeOf[block] != NONE) {
        setCeiling(block);
        highestOn[blocks.node(block)] = Math.max(highestOn[blocks.node(block)], ceiling(block));
      }
    }
  }

  private void setCeiling(int block) {
    int node = blocks.node(block);
    ceilingOn[node][placeOf[block]] =
        reliefOn[node][placeOf[block]] - gains.burden(block, floors.of(block));
  }

  private void findHighest(int node) {
    double highest = Double.NEGATIVE_INFINITY;
    for (double ceiling : ceilingOn[node]) {
      highest = ceiling > highest ? ceiling : highest;
    }
    highestOn[node] = highest;
  }
}
