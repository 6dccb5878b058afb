package io.hdfslbm.simulate;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.load.ReadCost;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Turns a read into visits to nodes, at random where the demand model has only expectations. */
final class ReadSampler {
  /** Told of each block that a read touches. */
  @FunctionalInterface
  interface Visitor {
    void visit(BlockGroup group, InternalBlock block, double costBytes);
  }

  private final ReadCost cost;
  private final Random random;

  /**
   * The draws depend on the seed and the reads, not on placement, so strategies meet the same luck.
   */
  ReadSampler(ReadCost cost, long seed) {
    this.cost = cost;
    this.random = new Random(seed);
  }

  void of(Placement store, int object, Visitor visitor) {
    HdfsFile file = store.fileOf(object);
    if (store.indexOf(object) != Placement.WHOLE_FILE) {
      BlockGroup group = file.groups().get(0);
      ofIndex(
          store.nodes(),
          group,
          store.indexOf(object),
          cost.ofWholeBlock(group, store.indexOf(object)),
          visitor);
      return;
    }
    // Adjacent groups, each as often as the model says: those that a split at a random place
    // covers.
    double next = random.nextDouble();
    double covered = 0;
    for (int position = 0; position < file.groups().size(); position++) {
      BlockGroup group = file.groups().get(position);
      double chance = cost.chanceOfTouching(file.length(), group, cost.bytesPerOpen());
      covered += chance;
      if (covered > next) {
        next++;
        double[] costs = store.priceOf(object).of(file, position, cost);
        for (int index = 0; index < costs.length; index++) {
          // A block that costs less than a seek on average is sought by only some of the reads.
          double bytes = Math.max(costs[index] / chance, (double) cost.seekBytes());
          if (costs[index] / chance >= bytes
              || random.nextDouble() * bytes < costs[index] / chance) {
            ofIndex(store.nodes(), group, index, bytes, visitor);
          }
        }
      }
    }
  }

  private void ofIndex(Nodes nodes, BlockGroup group, int index, double bytes, Visitor visitor) {
    List<InternalBlock> copies = new ArrayList<>();
    List<InternalBlock> others = new ArrayList<>();
    for (InternalBlock block : group.blocks()) {
      if (nodes.isAlive(block.node())) {
        (block.index() == index ? copies : others).add(block);
      }
    }
    boolean degraded =
        copies.isEmpty()
            || (group.policy().isStriped() && random.nextDouble() < cost.degradedRate());
    List<InternalBlock> choices = degraded ? others : copies;
    for (int left = degraded ? group.dataBlocks() : 1; left > 0 && !choices.isEmpty(); left--) {
      visitor.visit(group, choices.remove(random.nextInt(choices.size())), bytes);
    }
  }
}
