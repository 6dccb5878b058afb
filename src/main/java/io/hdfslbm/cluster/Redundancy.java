package io.hdfslbm.cluster;

/**
 * The NameNode's work on blocks that lack copies. It counts every block of a draining node as such,
 * though that node still serves it.
 *
 * @param low the blocks and groups that wait to be copied, rebuilt or placed better
 * @param endangered those of them that one more failure would lose
 * @param surelyEndangered those of them that the draining nodes are too few to account for
 * @param draining the blocks on nodes that are being decommissioned or are in maintenance
 * @param stored the blocks on all live nodes
 */
public record Redundancy(
    long low, long endangered, long surelyEndangered, long draining, long stored) {}
