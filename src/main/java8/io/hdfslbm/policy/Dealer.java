package io.hdfslbm.policy;

import io.hdfslbm.profile.Folders;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.jspecify.annotations.Nullable;

/**
 * Deals each folder's blocks out evenly, index by index, because files that are written together
 * are read together. The profile only tilts the deal. docs/placement.md explains the cost.
 *
 * <p>Loads are in units of one new group's load. Thread-safe.
 */
final class Dealer {
  /** The weight of a block in any folder, where one in the new file's own folder has 1. */
  private static final double OTHER_FOLDERS = 0.1;

  /** The name of the tally of all folders. A folder's own name starts with a slash. */
  private static final String ALL = "all";

  /** Made for the first group, since most copies of the policy never place one. */
  private @Nullable Tallies tallies;

  /**
   * Puts the targets of a new group in the order of its indices. If there are fewer than the policy
   * is wide, the last parity goes without.
   */
  List<DatanodeStorageInfo> inIndexOrder(
      String file, List<DatanodeStorageInfo> targets, int dataBlocks, Forecast forecast) {
    if (dataBlocks < 1 || targets.size() < dataBlocks) {
      return targets;
    }
    String[] nodes = new String[targets.size()];
    String[] racks = new String[targets.size()];
    for (int node = 0; node < nodes.length; node++) {
      nodes[node] = targets.get(node).getDatanodeDescriptor().getDatanodeUuid();
      racks[node] = targets.get(node).getDatanodeDescriptor().getNetworkLocation();
    }
    List<String> folders = Folders.above(file);
    int[] order = deal(folders, targets, nodes, new StripeOrder(racks, dataBlocks), forecast);
    List<DatanodeStorageInfo> ordered = new ArrayList<>(order.length);
    for (int node : order) {
      ordered.add(targets.get(node));
    }
    return ordered;
  }

  private synchronized int[] deal(
      List<String> folders,
      List<DatanodeStorageInfo> targets,
      String[] nodes,
      StripeOrder stripe,
      Forecast forecast) {
    int dataBlocks = stripe.dataBlocks();
    Forecast.NewFile file = forecast.of(folders);
    ParityShares.Group parity =
        forecast.parityShares.of(targets, dataBlocks, file.seemsFull(dataBlocks));
    double[] shares = file.indexShares(dataBlocks);
    if (tallies == null) {
      tallies = new Tallies();
    }
    int[] inFolder = tallies.rowsOf(folders.get(folders.size() - 1), dataBlocks, nodes);
    int[] inAll = tallies.rowsOf(ALL, dataBlocks, nodes);
    double meanSlowness = Arrays.stream(nodes).mapToDouble(file::slownessOf).average().orElse(1);
    double folderLoad = 0;
    for (int row : inFolder) {
      folderLoad += tallies.load(row, shares) / nodes.length;
    }

    double[][] cost = new double[nodes.length][nodes.length];
    for (int node = 0; node < nodes.length; node++) {
      double heat = file.heatOf(nodes[node], folderLoad);
      double load =
          tallies.load(inFolder[node], shares)
              + OTHER_FOLDERS * tallies.load(inAll[node], shares)
              + heat;
      double slowness = file.slownessOf(nodes[node]);
      for (int index = 0; index < dataBlocks; index++) {
        // The shares may be wrong, but blocks of one index are read alike whatever they are.
        double alike =
            tallies.get(inFolder[node], index)
                + OTHER_FOLDERS * tallies.get(inAll[node], index)
                + slowness;
        cost[node][index] = shares[index] * (load + shares[index] * alike);
      }
      if (!parity.mayTakeParity(node, heat > 0 || slowness > meanSlowness)) {
        // Parity then costs the node as much as all the data together, so any data index is
        // cheaper.
        Arrays.fill(cost[node], dataBlocks, nodes.length, Arrays.stream(cost[node]).sum());
      }
    }
    int[] order = stripe.cheapest(cost);

    for (int index = 0; index < order.length; index++) {
      int node = order[index];
      if (index < dataBlocks) {
        double slowness = file.slownessOf(nodes[node]);
        tallies.add(inFolder[node], index, slowness);
        tallies.add(inAll[node], index, slowness);
      }
      parity.dealt(node, index);
      file.spare(nodes[node], 1.0 / order.length - (index < dataBlocks ? shares[index] : 0));
    }
    return order;
  }
}
