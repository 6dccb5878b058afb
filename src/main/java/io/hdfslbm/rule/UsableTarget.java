package io.hdfslbm.rule;

import io.hdfslbm.cluster.NodeInfo;

/** The target must be able to take the block, on the kind of storage that it is on now. */
record UsableTarget(DiskUse diskUse, long headroom) implements Rule {

  @Override
  public Decision judge(Move move) {
    NodeInfo target = move.target();
    String type = move.block().storageType();
    if (!target.isInService()) {
      return Decision.no("the target %s is %s", target, target.state());
    }
    if (!target.storage().containsKey(type)) {
      return Decision.no("%s has no %s storage", target, type);
    }
    long room = diskUse.room(target, type);
    long needed = Math.max(headroom + 1, move.bytes());
    return room >= needed
        ? Decision.YES
        : Decision.no(
            "%s has room for %,d bytes, and needs %,d to take the block", target, room, needed);
  }

  @Override
  public String wayOut() {
    return "Free some space on the DataNodes, or bring them back into service. \"hdfs-lbm doctor\" checks both.";
  }
}
