package io.hdfslbm.rule;

import io.hdfslbm.config.Settings;

/** Moving costs disk and network, so the admin bounds it. */
record Budget(PlanTally tally, int maxMoves, long maxBytes) implements Rule {

  @Override
  public Verdict judge(Departure departure) {
    if (tally.moves() >= maxMoves) {
      return Verdict.no("the budget of moves is spent: %s is %d", Settings.MAX_MOVES, maxMoves);
    }
    long left = maxBytes - tally.bytes();
    return departure.bytes() <= left
        ? Verdict.YES
        : Verdict.no(
            "the block has %,d bytes, and %,d are left of %s",
            departure.bytes(), left, Settings.MAX_BYTES);
  }
}
