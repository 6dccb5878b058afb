package io.hdfslbm.plan;

import io.hdfslbm.cluster.DataNode;

/** A DataNode's modelled read load before and after a plan. */
public record NodeLoad(DataNode node, Level before, Level after) {
  /** In MiB/s, seeks included: the mean over the window, and the busiest slot. */
  public record Level(double mean, double peak) {}
}
