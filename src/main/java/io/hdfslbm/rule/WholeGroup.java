package io.hdfslbm.rule;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/** A group that is being written or mended belongs to the writer or the NameNode. */
record WholeGroup(Nodes nodes) implements Rule {

  @Override
  public Decision judge(Departure departure) {
    BlockGroup group = departure.group();
    if (!group.policy().isStriped()) {
      return Decision.no("the file is replicated, not erasure-coded");
    }
    if (group.state() == BlockGroup.State.OPEN) {
      return Decision.no("the file is open for writing");
    }
    if (group.state() == BlockGroup.State.CORRUPT) {
      return Decision.no("the group is corrupt");
    }
    int[] copies = new int[group.policy().width()];
    Set<String> holders = new HashSet<>();
    for (InternalBlock block : group.blocks()) {
      Optional<NodeInfo> holder = nodes.find(block.node());
      if (holder.isEmpty()) {
        return Decision.no("the group is on %s, which the NameNode does not report", block.node());
      }
      if (!holder.get().isInService()) {
        return Decision.no("the group is on %s, which is %s", holder.get(), holder.get().state());
      }
      if (!holders.add(block.node())) {
        return Decision.no("the group has two blocks on %s", holder.get());
      }
      copies[block.index()]++;
    }
    for (int index = 0; index < copies.length; index++) {
      if (copies[index] > 1) {
        return Decision.no("the group has %d copies of an index", copies[index]);
      }
      if (copies[index] == 0 && group.blockBytes(index) > 0) {
        return Decision.no("the group has a missing or corrupt block");
      }
    }
    return departure.bytes() > 0 ? Decision.YES : Decision.no("the block is empty");
  }

  @Override
  public String wayOut() {
    return "Wait until the file is closed and HDFS has mended it. \"hdfs fsck\" shows what it lacks.";
  }
}
