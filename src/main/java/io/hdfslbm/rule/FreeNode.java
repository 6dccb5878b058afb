package io.hdfslbm.rule;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;

/** A group on every node has nowhere to go, and the paper's f^r is undefined for it. */
final class FreeNode implements Rule {
  private final long inService;

  FreeNode(Nodes nodes) {
    inService = nodes.all().stream().filter(NodeInfo::isInService).count();
  }

  @Override
  public Decision judge(Departure departure) {
    int width = departure.group().width();
    return inService > width
        ? Decision.YES
        : Decision.no(
            "no free node: the stripe width is %d and only %d DataNodes are in service; a move needs at least %d",
            width, inService, width + 1);
  }

  @Override
  public String wayOut() {
    return "Add DataNodes, or write the files with a narrower erasure coding policy.";
  }
}
