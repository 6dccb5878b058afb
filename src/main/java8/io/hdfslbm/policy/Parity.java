package io.hdfslbm.policy;

import java.util.Comparator;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.hdfs.server.namenode.ErasureCodingPolicyManager;

/**
 * Hadoop tells a placement policy only how many blocks there are. This infers how many are parity.
 */
final class Parity {
  private Parity() {}

  /** For a new group. Where enabled policies share a width, this many are parity under them all. */
  static int ofWidth(int width) {
    ErasureCodingPolicy[] enabled = ErasureCodingPolicyManager.getInstance().getEnabledPolicies();
    int least = Integer.MAX_VALUE;
    for (int i = 0; enabled != null && i < enabled.length; i++) {
      if (widthOf(enabled[i]) == width) {
        least = Math.min(least, enabled[i].getNumParityUnits());
      }
    }
    return least < width ? least : Math.min(width - 1, ofGroupWith(width));
  }

  /** For a group that may be short: that of the narrowest built-in policy that it could have. */
  static int ofGroupWith(int blocks) {
    return SystemErasureCodingPolicies.getPolicies().stream()
        .filter(policy -> widthOf(policy) >= blocks)
        .min(Comparator.comparingInt(Parity::widthOf))
        .map(ErasureCodingPolicy::getNumParityUnits)
        .orElse(4);
  }

  static int widthOf(ErasureCodingPolicy policy) {
    return policy.getNumDataUnits() + policy.getNumParityUnits();
  }
}
