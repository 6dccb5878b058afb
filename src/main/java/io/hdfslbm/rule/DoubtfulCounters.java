package io.hdfslbm.rule;

import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.NodeInfo;

/** A node whose load is not known is neither drained nor filled. */
record DoubtfulCounters(Cautions cautions) implements Rule {
  @Override
  public Decision judge(NodeInfo node) {
    String doubt =
        cautions.doubtfulNodes().isEmpty() ? null : cautions.doubtfulNodes().get(node.id());
    return doubt == null ? Decision.YES : Decision.no("the counters of %s %s", node, doubt);
  }

  @Override
  public String wayOut() {
    return "Check that DataNode's /jmx page, or set --datanode-metrics to off.";
  }
}
