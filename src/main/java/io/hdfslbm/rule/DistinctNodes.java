package io.hdfslbm.rule;

/** A DataNode that held two blocks of a group would take both with it. */
final class DistinctNodes implements Rule {
  @Override
  public Decision judge(Move move) {
    return move.group().isOn(move.target())
        ? Decision.no("%s already holds a block of this group", move.target())
        : Decision.YES;
  }

  @Override
  public String wayOut() {
    return "Add DataNodes.";
  }
}
