package io.hdfslbm.policy;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;

/**
 * Keeps a node that is spared from filling up. It gets parity in the place of data, which costs no
 * space in a full stripe. But a small file has all its parity and only its first data block, and
 * Hadoop does not say how long a file will be.
 *
 * <p>So unless its groups seem to be full, a node gets only about its share of the blocks that a
 * small file has. The last data indices then spare it instead. Not thread-safe.
 */
final class ParityShares {
  /** A node may get this many times its share, and so many blocks more. */
  private static final double SHARE = 1.05;

  private static final double SPARE_BLOCKS = 2;

  /** So many standard deviations above its peers, a node's growth is no chance. */
  private static final double DEVIATIONS = 3;

  private static final class Account {
    final int blocksAtFirst;
    int groups;
    double surplus;
    boolean outgrewItsPeers;

    Account(DatanodeDescriptor node) {
      blocksAtFirst = node.numBlocks();
    }
  }

  /** The accounts of one new group's nodes. */
  static final class Group {
    private final Account[] accounts;
    private final int dataBlocks;
    private final boolean seemsFull;

    private Group(Account[] accounts, int dataBlocks, boolean seemsFull) {
      this.accounts = accounts;
      this.dataBlocks = dataBlocks;
      this.seemsFull = seemsFull;
    }

    /** The surplus of a node that is not being spared is mostly chance, and evens out by itself. */
    boolean mayTakeParity(int node, boolean isSpared) {
      double chance = isSpared ? 0 : DEVIATIONS * Math.sqrt(accounts[node].groups) / 2;
      return !isLimited(node) || accounts[node].surplus <= SPARE_BLOCKS + chance;
    }

    void dealt(int node, int index) {
      if (isLimited(node)) {
        double share = SHARE * (accounts.length - dataBlocks + 1) / accounts.length;
        accounts[node].groups++;
        int stored = index == 0 || index >= dataBlocks ? 1 : 0;
        accounts[node].surplus = Math.max(0, accounts[node].surplus + stored - share);
      }
    }

    private boolean isLimited(int node) {
      return !seemsFull || accounts[node].outgrewItsPeers;
    }
  }

  private final Map<String, Account> accounts = new HashMap<>();

  /** What the nodes have come to store overrules a forecast of full stripes. */
  Group of(List<DatanodeStorageInfo> targets, int dataBlocks, boolean seemsFull) {
    Account[] ofGroup = new Account[targets.size()];
    int[] growth = new int[ofGroup.length];
    double mean = 0;
    for (int i = 0; i < ofGroup.length; i++) {
      DatanodeDescriptor node = targets.get(i).getDatanodeDescriptor();
      ofGroup[i] = accounts.computeIfAbsent(node.getDatanodeUuid(), id -> new Account(node));
      growth[i] = seemsFull ? node.numBlocks() - ofGroup[i].blocksAtFirst : 0;
      mean += (double) growth[i] / ofGroup.length;
    }
    for (int i = 0; i < ofGroup.length; i++) {
      ofGroup[i].outgrewItsPeers |=
          growth[i] - mean > DEVIATIONS * Math.sqrt(Math.max(1, Math.abs(mean)));
    }
    return new Group(ofGroup, dataBlocks, seemsFull);
  }
}
