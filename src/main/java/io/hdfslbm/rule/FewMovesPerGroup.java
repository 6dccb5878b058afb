package io.hdfslbm.rule;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.config.Settings;
import java.util.Set;

/**
 * A reader that holds old locations finds a moved block missing, and decodes it from the rest. It
 * must be able to, with one block to spare where the policy has one.
 */
final class FewMovesPerGroup implements Rule {
  private final Tally tally;

  FewMovesPerGroup(Tally tally) {
    this.tally = tally;
  }

  @Override
  public Verdict judge(Departure departure) {
    BlockGroup group = departure.group();
    if (group.state() == BlockGroup.State.COOLING_DOWN) {
      return Verdict.no(
          "the group is cooling down after an earlier plan; see %s", Settings.COOL_DOWN);
    }
    Set<Integer> moved = tally.movedIndices(group);
    if (moved.contains(departure.block().index())) {
      return Verdict.no("the block has already moved in this plan");
    }
    int most = Math.max(1, group.policy().parityUnits() - 1);
    return moved.size() < most
        ? Verdict.YES
        : Verdict.no(
            "the group has moved as many blocks as %s allows in one plan (%d)",
            group.policy().name(), most);
  }
}
