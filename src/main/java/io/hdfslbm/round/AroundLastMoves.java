package io.hdfslbm.round;

import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.metrics.Served;
import io.hdfslbm.plan.PlannedMove;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * What the DataNodes served just before and since the last round that moved blocks. The layout did
 * not change within either time.
 */
record AroundLastMoves(RoundRecord round, Served before, Served after) {
  static Optional<AroundLastMoves> of(List<RoundRecord> history, Served served) {
    List<RoundRecord> moving = moving(history);
    if (moving.isEmpty()) {
      return Optional.empty();
    }
    RoundRecord last = moving.get(moving.size() - 1);
    Served sinceEarlier =
        moving.size() == 1 ? served : since(moving.get(moving.size() - 2), served);
    return Optional.of(
        new AroundLastMoves(
            last, sinceEarlier.within(Instant.EPOCH, last.start()), since(last, served)));
  }

  /**
   * Quick rounds and repairs do not count: they move little, and would leave no time between
   * rounds.
   */
  static List<RoundRecord> moving(List<RoundRecord> history) {
    return history.stream()
        .filter(round -> round.intent().isRegular() && !round.outcomes().done().isEmpty())
        .toList();
  }

  private static Served since(RoundRecord round, Served served) {
    return served.after(
        round.end() == null ? round.start() : round.end().time(),
        round.outcomes().all().stream()
            .filter(MoveResult::mayHaveCopied)
            .map(MoveResult::move)
            .collect(
                Collectors.groupingBy(
                    PlannedMove::from, Collectors.summingLong(PlannedMove::bytes))));
  }
}
