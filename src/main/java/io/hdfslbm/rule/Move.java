package io.hdfslbm.rule;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.DataNode;
import io.hdfslbm.cluster.InternalBlock;

/** One block going from one node to another. Its group is as it stands before the move. */
public record Move(Departure departure, DataNode target) {
  public BlockGroup group() {
    return departure.group();
  }

  public InternalBlock block() {
    return departure.block();
  }

  public DataNode source() {
    return departure.source();
  }

  public long bytes() {
    return departure.bytes();
  }
}
