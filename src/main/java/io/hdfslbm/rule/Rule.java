package io.hdfslbm.rule;

import com.google.common.base.CaseFormat;
import io.hdfslbm.cluster.NodeInfo;

/** One condition on a move. What does not depend on the target is asked once for all targets. */
interface Rule {
  /**
   * Such as {@code distinct-nodes}. Scripts read it in explain's JSON, so a rule that is renamed
   * must keep it.
   */
  default String name() {
    return CaseFormat.UPPER_CAMEL.to(CaseFormat.LOWER_HYPHEN, getClass().getSimpleName());
  }

  /** Sentences on how an admin can lift its refusals. */
  String wayOut();

  default Decision judge(Departure departure) {
    return judge(departure.source());
  }

  /** Asked only of a move whose departure this rule allows, and whose group is on known nodes. */
  default Decision judge(Move move) {
    return judge(move.target());
  }

  /** For a rule that asks the same of both ends. */
  default Decision judge(NodeInfo node) {
    return Decision.YES;
  }
}
