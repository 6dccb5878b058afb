package io.hdfslbm.rule;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.config.Keys;

/** A block moves once in a plan, and its group then rests for a while. */
record FewMovesPerGroup(PlanTally tally) implements Rule {

  @Override
  public Decision judge(Departure departure) {
    BlockGroup group = departure.group();
    if (group.state() == BlockGroup.State.COOLING_DOWN) {
      return Decision.no("the group is cooling down after an earlier plan; see %s", Keys.COOL_DOWN);
    }
    return tally.movesOf(group).stream().anyMatch(move -> move.index() == departure.block().index())
        ? Decision.no("the block has already moved in this plan")
        : Decision.YES;
  }

  @Override
  public String wayOut() {
    return "Wait, or give a shorter --cool-down.";
  }
}
