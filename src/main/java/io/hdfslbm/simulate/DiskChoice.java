package io.hdfslbm.simulate;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The disk that a DataNode gives a block that arrives. The real choice is round robin among all
 * that the node writes, which to one block is as good as random. This one is the same on every run.
 */
final class DiskChoice {
  private DiskChoice() {}

  /** Null on a node whose disks are not known. */
  static @Nullable String of(Nodes nodes, String node, String type, long group, int index) {
    NodeInfo holder = nodes.get(node);
    List<Volume> withRoom = holder.volumesThatTake(type, nodes.headroom());
    List<Volume> choices = withRoom.isEmpty() ? holder.volumes() : withRoom;
    HashCode hash =
        Hashing.murmur3_128()
            .newHasher()
            .putLong(group)
            .putInt(index)
            .putUnencodedChars(node)
            .hash();
    return choices.isEmpty()
        ? null
        : choices.get(Math.floorMod(hash.asLong(), choices.size())).id();
  }

  /** With each block whose disk is not known, or is gone, on one. */
  static BlockGroup settled(Nodes nodes, BlockGroup group) {
    Predicate<InternalBlock> isLoose =
        block ->
            nodes
                .find(block.node())
                .filter(node -> !node.volumes().isEmpty() && node.volume(block.volume()).isEmpty())
                .isPresent();
    return group.blocks().stream().noneMatch(isLoose)
        ? group
        : group.withBlocks(
            block ->
                isLoose.test(block)
                    ? block.on(
                        of(nodes, block.node(), block.storageType(), group.id(), block.index()))
                    : block);
  }
}
