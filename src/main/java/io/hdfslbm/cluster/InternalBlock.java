package io.hdfslbm.cluster;

import com.google.common.collect.Interner;
import com.google.common.collect.Interners;
import org.jspecify.annotations.Nullable;

/**
 * One stored copy of one index of a block group.
 *
 * @param node the id of the DataNode that holds it
 * @param volume the id of its disk there. It is not known for a move that is only planned.
 */
public record InternalBlock(int index, String node, String storageType, @Nullable String volume) {

  private static final Interner<InternalBlock> SHARED = Interners.newWeakInterner();

  /** The same object for equal blocks, of which a cluster has only a few kinds for each disk. */
  public static InternalBlock shared(
      int index, String node, String storageType, @Nullable String volume) {
    return SHARED.intern(new InternalBlock(index, node, storageType, volume));
  }

  public InternalBlock on(@Nullable String otherVolume) {
    return shared(index, node, storageType, otherVolume);
  }
}
