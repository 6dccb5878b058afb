package io.hdfslbm.audit.parse;

/**
 * One read that a DataNode served.
 *
 * @param bytes as sent, so with their checksums
 */
public record BlockRead(Replica replica, long bytes) {
  /**
   * A block on a DataNode.
   *
   * @param blockId for a striped block, its group's id plus its index
   * @param node the DataNode's UUID
   */
  public record Replica(String blockPool, long blockId, String node) {}
}
