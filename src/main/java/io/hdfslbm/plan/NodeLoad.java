package io.hdfslbm.plan;

import io.hdfslbm.cluster.NodeInfo;
import java.util.List;

/** A DataNode's modelled read load before and after a plan. */
public record NodeLoad(NodeInfo node, Level before, Level after) {
  /** The most parts that a window is cut into. */
  public static final int BUCKETS = 48;

  /**
   * In MiB/s, seeks included.
   *
   * @param peak in the busiest slot
   * @param byBucket the mean in each of a few equal parts of the window
   */
  public record Level(double mean, double peak, List<Double> byBucket) {}
}
