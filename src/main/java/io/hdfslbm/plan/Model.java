package io.hdfslbm.plan;

import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.demand.ReadCost;
import io.hdfslbm.demand.Workload;

/**
 * The blocks, the loads that they cause, and the prices that follow. A search changes all three.
 */
record Model(Blocks blocks, Loads loads, Prices prices, double objectiveAtFirst) {

  static Model of(Nodes nodes, Workload workload, ReadCost cost) {
    Blocks blocks = new Blocks(nodes, workload, cost);
    Loads loads = new Loads(blocks, workload.window().slots());
    Prices prices = new Prices(blocks, loads);
    return new Model(blocks, loads, prices, prices.objective());
  }
}
