package io.hdfslbm.rule;

import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.NodeInfo;

/** A node whose load is not known is neither drained nor filled. */
record DoubtfulCounters(Cautions cautions) implements Rule {
  @Override
  public Verdict judge(Departure departure) {
    return judge(departure.source());
  }

  @Override
  public Verdict judge(Move move) {
    return judge(move.target());
  }

  private Verdict judge(NodeInfo node) {
    String doubt =
        cautions.doubtfulNodes().isEmpty() ? null : cautions.doubtfulNodes().get(node.id());
    return doubt == null ? Verdict.YES : Verdict.no("the counters of %s %s", node, doubt);
  }
}
