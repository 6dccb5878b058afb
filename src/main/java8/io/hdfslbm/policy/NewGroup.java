package io.hdfslbm.policy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.jspecify.annotations.Nullable;

/** Puts the targets of a new block group in the order of its indices. */
final class NewGroup {
  private NewGroup() {}

  /**
   * Orders the targets. If there are fewer than the policy is wide, the last parity goes without.
   *
   * @param demand null if there is no profile; the order is then random, as far as racks allow
   */
  static List<DatanodeStorageInfo> inIndexOrder(
      List<DatanodeStorageInfo> targets,
      int dataBlocks,
      Forecast.@Nullable Demand demand,
      Random random) {
    if (dataBlocks < 1 || targets.size() < dataBlocks) {
      return targets;
    }
    List<DatanodeStorageInfo> shuffled = new ArrayList<>(targets);
    Collections.shuffle(shuffled, random);
    Map<String, Integer> rackNumbers = new HashMap<>();
    int[] rackOf = new int[shuffled.size()];
    double[] heat = new double[shuffled.size()];
    for (int i = 0; i < rackOf.length; i++) {
      DatanodeDescriptor node = shuffled.get(i).getDatanodeDescriptor();
      rackOf[i] =
          rackNumbers.computeIfAbsent(node.getNetworkLocation(), rack -> rackNumbers.size());
      heat[i] = demand == null ? 0 : demand.heatOf(node.getDatanodeUuid());
    }
    double[] shares = demand == null ? new double[dataBlocks] : demand.indexShares(dataBlocks);
    List<DatanodeStorageInfo> ordered = new ArrayList<>();
    for (int position : StripeOrder.of(rackOf, heat, shares)) {
      ordered.add(shuffled.get(position));
    }
    for (int index = 0; demand != null && index < dataBlocks; index++) {
      demand.placed(
          ordered.get(index).getDatanodeDescriptor().getDatanodeUuid(), shares[index] * dataBlocks);
    }
    return ordered;
  }
}
