package io.hdfslbm.lbm;

import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.load.Misses;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Workload;

/**
 * The blocks, the loads that they cause, and the prices that follow. A search changes all three.
 */
public record Model(Blocks blocks, Loads loads, Prices prices, double objectiveAtFirst) {

  public static Model of(Nodes nodes, Workload workload, ReadCost cost, Misses misses) {
    Blocks blocks = new Blocks(nodes, workload, cost, misses);
    Loads loads = new Loads(blocks, workload.window().slots(), weight -> weight);
    Prices prices = new Prices(blocks, loads);
    return new Model(blocks, loads, prices, prices.objective());
  }
}
