package io.hdfslbm.move;

import io.hdfslbm.Units;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.MoveResult.Kind;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundRecord.Entry;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.state.StateStore;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Asks the NameNode what became of the moves that earlier rounds left open. */
record JournalRecovery(Nameservice nameservice, Journal journal, RunContext context) {
  /** After a crash, most copies under way land within seconds. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  /**
   * A copy that was merely slow goes on after its deadline, and nothing shows it until it lands.
   */
  private static final int TIMEOUTS_UNTIL_FAILED = 6;

  /**
   * Brings the journal up to date, and returns its current rounds. After a crash this can wait half
   * a minute.
   */
  List<RoundRecord> settle(StateStore.Lease lock) throws IOException {
    List<RoundRecord> rounds = new ArrayList<>();
    for (RoundRecord round : journal.current()) {
      RoundRecord settled = round.isSettled() ? round : settle(round);
      if (!round.isSettled()) {
        // Even with no news, since a new time on its file is how Journal.last finds an old round.
        journal.rewrite(settled, lock);
      }
      if (!settled.equals(round)) {
        context
            .progress()
            .say(
                Units.format(
                    "Settled %,d of %s in round %d.",
                    round.openMoves() - settled.openMoves(),
                    Units.count(round.openMoves(), "open move"),
                    round.number()));
      }
      rounds.add(settled);
    }
    return rounds;
  }

  private RoundRecord settle(RoundRecord round) throws IOException {
    Instant deadline = context.now().plus(round.end() == null ? PATIENCE : Duration.ZERO);
    RoundRecord settled = askOnce(round);
    while (settled.openMoves() > 0
        && context.now().isBefore(deadline)
        && !context.stop().isRequested()) {
      context.sleep(nameservice.heartbeat());
      settled = askOnce(settled);
    }
    return settled;
  }

  private RoundRecord askOnce(RoundRecord round) throws IOException {
    List<Entry> entries = new ArrayList<>();
    for (Entry entry : round.entries()) {
      entries.add(
          entry.isOpen()
              ? ask(entry, Objects.requireNonNullElse(entry.started(), round.start()))
              : entry);
    }
    RoundRecord.End end =
        Objects.requireNonNullElse(
            round.end(), RoundRecord.End.now("The process died, or lost the lock.", context));
    return new RoundRecord(
        round.number(),
        round.start(),
        round.intent(),
        entries,
        end,
        round.review(),
        round.measured());
  }

  private Entry ask(Entry open, Instant started) throws IOException {
    PlannedMove move = open.outcome().move();
    BlockPosition position = BlockPosition.of(move, nameservice);
    if (position == BlockPosition.ON_BOTH) {
      return open.with(
          new MoveResult(move, Kind.UNCONFIRMED, "the NameNode still lists both copies"), null);
    }
    Duration timeout = context.get(Keys.MOVE_TIMEOUT).multipliedBy(TIMEOUTS_UNTIL_FAILED);
    Optional<MoveResult> result = position.resultOf(move);
    if (result.isEmpty() && context.now().isBefore(started.plus(timeout))) {
      return open;
    }
    String overdue = "the block did not reach the target within " + Units.duration(timeout);
    return open.with(result.orElse(new MoveResult(move, Kind.REVERTED, overdue)), context.now());
  }
}
