package io.hdfslbm.rule;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;

/** One block going from one node to another. Its group is as it stands before the move. */
public record Move(Departure departure, NodeInfo target) {
  public BlockGroup group() {
    return departure.group();
  }

  public InternalBlock block() {
    return departure.block();
  }

  public NodeInfo source() {
    return departure.source();
  }

  public long bytes() {
    return departure.bytes();
  }
}
