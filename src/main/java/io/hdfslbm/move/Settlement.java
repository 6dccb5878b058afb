package io.hdfslbm.move;

import io.hdfslbm.Units;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.Lock;
import io.hdfslbm.move.Outcome.Status;
import io.hdfslbm.move.RoundRecord.Entry;
import io.hdfslbm.plan.PlannedMove;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Asks the NameNode what became of the moves that earlier rounds left open. */
final class Settlement {
  /** After a crash, most copies under way land within seconds. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private static final Duration POLL_INTERVAL = Duration.ofMillis(500);

  /**
   * A copy that was merely slow goes on after its deadline, and nothing shows it until it lands.
   */
  private static final int TIMEOUTS_UNTIL_FAILED = 6;

  private final Job job;
  private final Lock lock;

  Settlement(Job job, Lock lock) {
    this.job = job;
    this.lock = lock;
  }

  /** Brings the journal up to date, and returns all of it. */
  List<RoundRecord> settle() throws IOException {
    List<RoundRecord> rounds = new ArrayList<>();
    for (RoundRecord round : job.journal().all()) {
      rounds.add(round.isSettled() ? round : settle(round));
    }
    return rounds;
  }

  private RoundRecord settle(RoundRecord round) throws IOException {
    Instant deadline = job.clock().instant().plus(PATIENCE);
    RoundRecord settled = askOnce(round);
    while (round.end() == null
        && settled.openMoves() > 0
        && job.clock().instant().isBefore(deadline)
        && !job.stop().isRequested()) {
      job.stop().await(POLL_INTERVAL);
      settled = askOnce(settled);
    }
    if (!settled.equals(round)) {
      job.journal().rewrite(settled, lock);
      job.progress()
          .say(
              Units.format(
                  "Settled %,d of %s in round %d.",
                  round.openMoves() - settled.openMoves(),
                  Units.count(round.openMoves(), "open move"),
                  round.number()));
    }
    return settled;
  }

  private RoundRecord askOnce(RoundRecord round) throws IOException {
    List<Entry> entries = new ArrayList<>();
    for (Entry entry : round.entries()) {
      Instant started = Objects.requireNonNullElse(entry.started(), round.start());
      Outcome outcome = entry.isOpen() ? ask(entry.outcome(), started) : entry.outcome();
      entries.add(
          outcome.equals(entry.outcome())
              ? entry
              : new Entry(
                  entry.position(),
                  outcome,
                  started,
                  outcome.status() == Status.UNCONFIRMED ? null : job.clock().instant()));
    }
    RoundRecord.End end =
        Objects.requireNonNullElseGet(
            round.end(),
            () ->
                new RoundRecord.End(job.clock().instant(), "The process died, or lost the lock."));
    return new RoundRecord(
        round.number(), round.start(), round.intent(), entries, end, round.review());
  }

  private Outcome ask(Outcome open, Instant started) throws IOException {
    PlannedMove move = open.move();
    Optional<List<String>> holders = Recheck.holders(job.nameNode(), move, move.fileId());
    if (holders.isEmpty()) {
      return new Outcome(move, Outcome.Kind.SKIPPED, "the file was deleted or rewritten");
    }
    if (holders.get().equals(List.of(move.to()))) {
      return new Outcome(
          move, Outcome.Kind.DONE, "the NameNode shows the block on the target alone");
    }
    if (holders.get().contains(move.to())) {
      return new Outcome(move, Outcome.Kind.UNCONFIRMED, "the NameNode still lists both copies");
    }
    Duration timeout =
        job.settings().get(Settings.MOVE_TIMEOUT).multipliedBy(TIMEOUTS_UNTIL_FAILED);
    return job.clock().instant().isBefore(started.plus(timeout))
        ? open
        : new Outcome(
            move,
            Outcome.Kind.REVERTED,
            "the block did not reach the target within " + Units.duration(timeout));
  }
}
