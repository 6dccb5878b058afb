package io.hdfslbm.cluster;

import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A block group and where its blocks are. It may be unhealthy: indices can be missing or doubled.
 *
 * @param bytes its data bytes, without parity
 * @param blocks in the order of their indices
 * @param generationStamp which a copy must name; 0 unless a NameNode has just told it
 */
public record BlockGroup(
    long id,
    long bytes,
    EcPolicy policy,
    State state,
    List<InternalBlock> blocks,
    long generationStamp) {
  /** What is known of a group beyond where its blocks are. */
  public enum State {
    CLOSED,
    /** Its file is being written. */
    OPEN,
    CORRUPT,
    /** An earlier plan moved some of it a short while ago. */
    COOLING_DOWN
  }

  public BlockGroup {
    blocks =
        blocks.stream()
            .sorted(
                Comparator.comparingInt(InternalBlock::index).thenComparing(InternalBlock::node))
            .toList();
  }

  public long blockBytes(int index) {
    return policy.blockBytes(bytes, index);
  }

  /** How many data blocks hold bytes: fewer than k if the group is under a stripe. */
  public int dataBlocks() {
    return bytes == 0
        ? 0
        : (int) Math.min(policy.dataUnits(), (bytes - 1) / policy.cellBytes() + 1);
  }

  /** How many blocks it has when it is whole: the paper's alpha. */
  public int width() {
    return dataBlocks() + policy.parityUnits();
  }

  public boolean isOn(NodeInfo node) {
    return blocks.stream().anyMatch(block -> block.node().equals(node.id()));
  }

  public List<InternalBlock> copiesOf(int index) {
    return blocks.stream().filter(block -> block.index() == index).toList();
  }

  public BlockGroup withBlockOn(InternalBlock block, NodeInfo target) {
    InternalBlock moved = new InternalBlock(block.index(), target.id(), block.storageType(), null);
    return withBlocks(each -> each.equals(block) ? moved : each);
  }

  public BlockGroup withBlocks(UnaryOperator<InternalBlock> change) {
    return new BlockGroup(
        id, bytes, policy, state, blocks.stream().map(change).toList(), generationStamp);
  }

  public BlockGroup with(State other) {
    return new BlockGroup(id, bytes, policy, other, blocks, generationStamp);
  }
}
