package io.hdfslbm.rule;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;

/** A block that might leave its node, wherever it goes. */
public record Departure(HdfsFile file, BlockGroup group, InternalBlock block, NodeInfo source) {
  public long bytes() {
    return group.blockBytes(block.index());
  }

  public Move to(NodeInfo target) {
    return new Move(this, target);
  }
}
