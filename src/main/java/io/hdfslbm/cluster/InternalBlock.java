package io.hdfslbm.cluster;

import com.google.common.collect.Interner;
import com.google.common.collect.Interners;

/**
 * One stored copy of one index of a block group.
 *
 * @param node the id of the DataNode that holds it
 */
public record InternalBlock(int index, String node, String storageType) {
  private static final Interner<InternalBlock> SHARED = Interners.newWeakInterner();

  /** The same object for equal blocks, of which a cluster has only a few kinds for each node. */
  public static InternalBlock shared(int index, String node, String storageType) {
    return SHARED.intern(new InternalBlock(index, node, storageType));
  }
}
