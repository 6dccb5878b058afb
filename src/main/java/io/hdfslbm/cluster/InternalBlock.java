package io.hdfslbm.cluster;

/**
 * One stored copy of one index of a block group.
 *
 * @param node the id of the DataNode that holds it
 */
public record InternalBlock(int index, String node, String storageType) {}
