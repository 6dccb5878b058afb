package io.hdfslbm.plan;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.load.Workload;
import io.hdfslbm.queue.Waiting;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What makes one DataNode busy. Loads are means over the window, in MiB/s.
 *
 * @param disks empty unless it has several; the busiest first
 * @param files the load of each on this node, by path
 * @param streamedFiles those that streams which stay open read on this node
 * @param erasureCoded the load on erasure-coded blocks
 * @param movable the part of that which some move could take away now
 * @param fixed the rest of the node's load, the largest part first
 */
public record NodeExplanation(
    NodeInfo node,
    Workload.Summary workload,
    Goal goal,
    Waiting waiting,
    List<Remedy.ForQueue> remedies,
    double load,
    double meanNodeLoad,
    double overMean,
    List<Explanation.Disk> disks,
    Map<String, Double> files,
    Set<String> streamedFiles,
    double erasureCoded,
    double movable,
    List<Fixed> fixed) {

  /**
   * Load that may not move.
   *
   * @param cause a rule's name, or one of this record's own
   * @param reason in words, for the most loaded such block
   */
  public record Fixed(String cause, String reason, double load) {
    Fixed plus(Fixed lighter) {
      return new Fixed(cause, reason, load + lighter.load);
    }
  }
}
