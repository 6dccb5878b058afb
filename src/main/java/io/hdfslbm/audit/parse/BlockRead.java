package io.hdfslbm.audit.parse;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.jspecify.annotations.Nullable;

/**
 * One read that a DataNode served.
 *
 * @param bytes as sent, so with their checksums
 * @param nanos how long it took, or 0 if the line does not say
 */
public record BlockRead(Replica replica, long bytes, long nanos) {
  /**
   * A block on a DataNode.
   *
   * @param blockId for a striped block, its group's id plus its index
   * @param node the DataNode's UUID
   * @param volume its disk, which only the plugin tells
   */
  public record Replica(
      String blockPool,
      long blockId,
      String node,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String volume) {

    /** Whether it stands for all the blocks of its disk that the plugin did not name. */
    public boolean standsForTheRest() {
      return blockPool.isEmpty();
    }
  }
}
