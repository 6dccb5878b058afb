package io.hdfslbm.lbm;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * The blocks that might move, by node, each with a ceiling on its gain: what leaving its node would
 * save, less the {@linkplain OverlapFloors least} that another node would cost. A block that has
 * been tried may also have a lower <em>cap</em>.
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
  private final double[][] capOn;
  private final int slots;

  /**
   * How many blocks each node has given up, and how many of those each block's relief has heard of.
   */
  private final int[] departuresFrom;

  private final int[] departuresSeen;

  /** At least each ceiling on the node. */
  private final double[] highestOn;

  /** Each block's place in its node's arrays, or {@link #NONE} if it is no candidate. */
  private final int[] placeOf;

  Candidates(Blocks blocks, Prices prices, Gains gains, int slots) {
    this.prices = prices;
    this.blocks = blocks;
    this.gains = gains;
    this.slots = slots;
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
    capOn = Arrays.stream(counts).mapToObj(double[]::new).toArray(double[][]::new);
    IntStream.range(0, placeOf.length)
        .filter(block -> placeOf[block] != NONE)
        .forEach(block -> blocksOn[blocks.node(block)][placeOf[block]] = block);
    highestOn = new double[nodes];
    departuresFrom = new int[nodes];
    departuresSeen = new int[blocks.count()];
    IntStream.range(0, nodes).parallel().forEach(this::start);
  }

  /** The node with the highest ceiling of all, or 0. */
  int mostPromisingNode() {
    int best = 0;
    for (int node = 1; node < highestOn.length; node++) {
      best = highestOn[node] > highestOn[best] ? node : best;
    }
    return best;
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

  /**
   * Works out what the block would save by leaving. Since its node last gave up a block, that has
   * only been bounded.
   */
  double freshRelief(int block) {
    int node = blocks.node(block);
    if (departuresSeen[block] != departuresFrom[node]) {
      departuresSeen[block] = departuresFrom[node];
      reliefOn[node][placeOf[block]] = gains.relief(block, prices.of(block));
      setCeiling(block);
    }
    return reliefOn[node][placeOf[block]];
  }

  /** It holds until it is lifted, or a block of its file moves. */
  void cap(int block, double worth) {
    capOn[blocks.node(block)][placeOf[block]] = worth;
    setCeiling(block);
  }

  /** Call after {@link #moved}, or else some ceilings stay too low until the caps are lifted. */
  void keepExact(int moved, int source) {
    floors.left(blocks.series(moved), source, this::refreshSeries);
    Arrays.stream(blocksOn[blocks.node(moved)]).forEach(this::liftCap);
  }

  void liftCaps() {
    floors.clear();
    for (int block = 0; block < placeOf.length; block++) {
      liftCap(block);
    }
  }

  /** Call after the loads have changed. A block moves once, so it is no candidate on its target. */
  void moved(int block, int source, int target) {
    ceilingOn[source][placeOf[block]] = Double.NEGATIVE_INFINITY;
    placeOf[block] = NONE;
    departuresFrom[source]++;
    blocks.ofSameFile(block).forEach(this::liftCap);
    double[] arrived = new double[slots];
    blocks.series(block).addTo(arrived, blocks.weight(block));
    Map<Integer, Double> couplings = new HashMap<>();
    for (int other : blocksOn[target]) {
      if (placeOf[other] != NONE) {
        double overlap = blocks.series(other).overlap(arrived);
        if (overlap > 0) {
          reliefOn[target][placeOf[other]] +=
              gains.burden(other, overlap)
                  * couplings.computeIfAbsent(
                      blocks.site(other), site -> prices.coupling(blocks.site(block), site));
          setCeiling(other);
        }
      }
    }
  }

  private void liftCap(int block) {
    if (placeOf[block] != NONE) {
      cap(block, Double.POSITIVE_INFINITY);
    }
  }

  private void start(int node) {
    Arrays.fill(capOn[node], Double.POSITIVE_INFINITY);
    Map<Integer, Prices.Place> places = new HashMap<>();
    for (int block : blocksOn[node]) {
      reliefOn[node][placeOf[block]] =
          gains.relief(block, places.computeIfAbsent(blocks.site(block), site -> prices.of(block)));
      setCeiling(block);
    }
    findHighest(node);
  }

  private void refreshSeries(int first) {
    for (int block = first;
        block < placeOf.length && blocks.seriesNumber(block) == blocks.seriesNumber(first);
        block++) {
      if (placeOf[block] != NONE) {
        setCeiling(block);
      }
    }
  }

  private void setCeiling(int block) {
    int node = blocks.node(block);
    int place = placeOf[block];
    ceilingOn[node][place] =
        Math.min(capOn[node][place], reliefOn[node][place] - gains.burden(block, floors.of(block)));
    highestOn[node] = Math.max(highestOn[node], ceilingOn[node][place]);
  }

  private void findHighest(int node) {
    double highest = Double.NEGATIVE_INFINITY;
    for (double ceiling : ceilingOn[node]) {
      highest = ceiling > highest ? ceiling : highest;
    }
    highestOn[node] = highest;
  }
}
