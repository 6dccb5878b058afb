package io.hdfslbm.rule;

import io.hdfslbm.config.Keys;

/** No block goes back and forth, no failure is repeated for ever, and a day has its budget. */
record EarlierRounds(HistoryLimits history, PlanTally tally) implements Rule {

  @Override
  public Decision judge(Departure departure) {
    long left = history.bytesLeft() - tally.bytes();
    if (departure.bytes() > left) {
      return Decision.no(
          "the block has %,d bytes, and %,d are left of %s",
          departure.bytes(), left, Keys.MAX_BYTES_PER_DAY);
    }
    if (history.sources().contains(departure.source().id())) {
      return Decision.no("a round has lately relieved %s", departure.source());
    }
    String reason =
        history.groups().isEmpty() ? null : history.groups().get(departure.group().id());
    return reason == null ? Decision.YES : Decision.no("%s", reason);
  }

  @Override
  public Decision judge(Move move) {
    String reason = history.targets().get(move.target().id());
    if (reason == null && !history.spots().isEmpty()) {
      reason =
          history
              .spots()
              .get(
                  new HistoryLimits.Spot(
                      move.group().id(), move.block().index(), move.target().id()));
    }
    return reason == null ? Decision.YES : Decision.no("%s %s", reason, move.target());
  }

  @Override
  public String wayOut() {
    return "That passes within a day. \"hdfs-lbm status\" shows the rounds, and --max-bytes-per-day sets their limit.";
  }
}
