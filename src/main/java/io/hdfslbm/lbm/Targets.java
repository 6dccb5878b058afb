package io.hdfslbm.lbm;

import io.hdfslbm.cluster.NodeInfo;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The nodes that a block is weighed against. On a large cluster many targets are nearly as good as
 * the best, so a <em>short list</em> will do. It has the coolest nodes, and ever fewer of the
 * warmer ones, so that it grows only as the logarithm of the cluster.
 */
final class Targets {
  /**
   * The short list has every one of so many coolest nodes, every second of as many more, and so on.
   */
  private static final int COOLEST = 32;

  /** With so many allowed nodes on the list, the rules allow a good share of the cluster. */
  private static final int A_CHOICE = 4;

  private final Blocks blocks;
  private final Prices prices;
  private final int[] all;

  /** By storage type. */
  private final int[][] shortLists;

  private int moves;

  Targets(Blocks blocks, Prices prices) {
    this.blocks = blocks;
    this.prices = prices;
    List<NodeInfo> nodes = blocks.nodes().all();
    all = IntStream.range(0, nodes.size()).filter(node -> nodes.get(node).isInService()).toArray();
    shortLists = new int[blocks.sites().typeCount()][];
    Arrays.setAll(shortLists, this::rank);
  }

  /** The nodes in service, in order. It must not be changed. */
  int[] all() {
    return all;
  }

  /** Some of those. */
  int[] shortList(int block) {
    return shortLists[blocks.type(block)];
  }

  /**
   * Whether the rules leave so few of the list that they, and not the loads, decide where a block
   * can go.
   */
  boolean mayMiss(int[] list, IntPredicate isAllowed) {

    return list.length < all.length
        && Arrays.stream(list).filter(isAllowed).limit(A_CHOICE).count() < A_CHOICE;
  }

  /** A ranking takes as long as many moves, and few moves change it little. */
  void moved() {
    if (++moves > all.length / COOLEST) {
      moves = 0;
      Arrays.setAll(shortLists, this::rank);
    }
  }

  private int[] rank(int type) {
    List<Integer> coolestFirst =
        Arrays.stream(all)
            .boxed()
            .sorted(Comparator.comparingDouble(node -> prices.sumOnLanding(type, node)))
            .toList();
    return IntStream.iterate(0, rank -> rank < all.length, rank -> rank + 1 + rank / COOLEST)
        .map(coolestFirst::get)
        .sorted()
        .toArray();
  }
}
