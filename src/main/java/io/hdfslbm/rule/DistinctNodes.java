package io.hdfslbm.rule;

/** A DataNode that held two blocks of a group would take both with it. */
final class DistinctNodes implements Rule {
  @Override
  public Verdict judge(Move move) {
    return move.group().isOn(move.target())
        ? Verdict.no("%s already holds a block of this group", move.target())
        : Verdict.YES;
  }
}
