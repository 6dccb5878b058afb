package io.hdfslbm.rule;

import io.hdfslbm.config.Settings;

/** Moving costs disk and network, so the admin bounds it. */
final class Budget implements Rule {
  private final Tally tally;
  private final int maxMoves;
  private final long maxBytes;

  Budget(Tally tally, int maxMoves, long maxBytes) {
    this.tally = tally;
    this.maxMoves = maxMoves;
    this.maxBytes = maxBytes;
  }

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
