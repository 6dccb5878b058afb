package io.hdfslbm.move;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.NameNode;
import io.hdfslbm.move.Transfers.Transfer;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.rule.Move;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** A move that has started, watched until the NameNode confirms it or its deadline passes. */
final class Flight {
  private final PlannedMove planned;
  private final Move move;
  private final Transfer transfer;
  private final Duration timeout;
  private final Instant started;
  private final Instant deadline;
  private String waitingFor = "the copy had not ended";
  private boolean seenOnTarget;

  Flight(PlannedMove planned, Move move, Transfer transfer, Duration timeout, Instant now) {
    this.planned = planned;
    this.move = move;
    this.transfer = transfer;
    this.timeout = timeout;
    this.started = now;
    this.deadline = now.plus(timeout);
  }

  Move move() {
    return move;
  }

  Instant started() {
    return started;
  }

  /** The copy goes on without us. */
  Outcome abandon() {
    return new Outcome(
        planned, Outcome.Kind.UNCONFIRMED, "this process stopped while " + waitingFor);
  }

  /** Whether a failure left nothing behind and is worth another try, so needs no cool-down. */
  boolean mayRetry() {
    return !seenOnTarget && !transfer.isPinned() && !transfer.isCorrupt();
  }

  /** Returns the outcome once there is one. */
  Optional<Outcome> poll(NameNode nameNode, Instant now) throws IOException {
    return transfer.hasEnded() || !now.isBefore(deadline)
        ? ask(nameNode).or(() -> ifOverdue(now))
        : Optional.empty();
  }

  /** The NameNode may be restarting or failing over, so this is no outcome before the deadline. */
  Optional<Outcome> unanswered(Exception cause, Instant now) {
    waitingFor = "the NameNode could not say: " + LbmException.gist(cause);
    return ifOverdue(now);
  }

  private Optional<Outcome> ifOverdue(Instant now) {
    return now.isBefore(deadline)
        ? Optional.empty()
        : outcome(
            Outcome.Kind.UNCONFIRMED,
            "after "
                + Units.duration(timeout)
                + ", the "
                + Settings.MOVE_TIMEOUT
                + ", "
                + waitingFor);
  }

  private Optional<Outcome> ask(NameNode nameNode) throws IOException {
    // Read before the NameNode is asked, so that its answer is never the older of the two.
    boolean ended = transfer.hasEnded();
    Optional<List<String>> found = Recheck.holders(nameNode, planned, move.departure().file().id());
    if (found.isEmpty()) {
      return outcome(Outcome.Kind.SKIPPED, "the file was deleted or rewritten during the move");
    }
    List<String> holders = found.get();
    if (holders.equals(List.of(planned.to()))) {
      return outcome(Outcome.Kind.DONE, "the NameNode shows the block on the target alone");
    }
    if (holders.contains(planned.to())) {
      seenOnTarget = true;
      waitingFor = "the NameNode still listed both copies";
    } else if (seenOnTarget && !holders.isEmpty()) {
      return outcome(
          Outcome.Kind.REVERTED, "the NameNode kept the old copy and dropped the new one");
    } else if (ended) {
      waitingFor = "the NameNode had not heard of the new copy";
      return transfer
          .failure()
          .flatMap(
              cause ->
                  transfer.hasSurelyStopped()
                      ? outcome(
                          transfer.isPinned() ? Outcome.Kind.PINNED : Outcome.Kind.NOT_COPIED,
                          cause)
                      : outcome(
                          Outcome.Kind.UNCONFIRMED,
                          cause + ", but the target may still finish it"));
    }
    return Optional.empty();
  }

  private Optional<Outcome> outcome(Outcome.Kind kind, String reason) {
    return Optional.of(new Outcome(planned, kind, reason));
  }
}
