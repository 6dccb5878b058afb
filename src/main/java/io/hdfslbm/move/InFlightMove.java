package io.hdfslbm.move;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.MoveResult.Kind;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.move.BlockCopier.Ending;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.rule.Move;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** A move that has started, watched until the NameNode confirms it or its deadline passes. */
final class InFlightMove {
  private final RoundRecord.Entry entry;
  private final PlannedMove planned;
  private final Move move;
  private final BlockCopier.Copy copy;
  private final Nameservice nameservice;
  private final Duration timeout;
  private final Instant started;
  private final LookUpTimer lookUps;
  private final CopyLimit limit;
  private String waitingFor = "the copy had not ended";
  private boolean seenOnTarget;

  InFlightMove(
      RoundRecord.Entry entry,
      Move move,
      BlockCopier.Copy copy,
      Nameservice nameservice,
      RunContext context) {
    this.entry = entry;
    this.move = move;
    this.copy = copy;
    this.nameservice = nameservice;
    planned = entry.outcome().move();
    timeout = context.get(Keys.MOVE_TIMEOUT);
    started = context.now();
    lookUps = new LookUpTimer(nameservice.heartbeat());
    limit = new CopyLimit(move, nameservice, context.settings());
  }

  /** As the journal has it while the move is open. */
  RoundRecord.Entry entry() {
    return entry;
  }

  String describe(Instant now) {
    Duration age = Duration.between(started, now);
    return Units.format(
        "%s from %s to %s, for %s%s",
        Units.bytes(move.bytes()),
        move.source(),
        move.target(),
        Units.roughly(age),
        copy.result().isPresent()
            ? "; it is copied, and the NameNode has yet to drop the old copy"
            : limit.ifItExplains(age));
  }

  Move move() {
    return move;
  }

  Instant started() {
    return started;
  }

  /** The copy goes on without us. */
  MoveResult abandon() {
    return new MoveResult(planned, Kind.UNCONFIRMED, "this process stopped while " + waitingFor);
  }

  /** Whether another try would fail as this one did. */
  boolean isHopeless() {
    return copy.result()
        .filter(end -> end.ending() == Ending.PINNED || end.ending() == Ending.CORRUPT)
        .isPresent();
  }

  /** Returns the result once there is one. */
  Optional<MoveResult> poll(Instant now) throws IOException {
    // Read before the NameNode is asked, so that its answer is never the older of the two.
    Optional<BlockCopier.Result> end = copy.result();
    boolean due = end.isPresent() && lookUps.isDue(now, end.get().ending() != Ending.COPIED);
    if (!due && !isOverdue(now)) {
      return Optional.empty();
    }
    BlockPosition position = BlockPosition.of(planned, nameservice);
    return position.resultOf(planned).or(() -> failure(position, end)).or(() -> ifOverdue(now));
  }

  /** The NameNode may be restarting or failing over, so this is no result before the deadline. */
  Optional<MoveResult> unanswered(Exception cause, Instant now) {
    waitingFor = "the NameNode could not say: " + LbmException.gist(cause);
    return ifOverdue(now);
  }

  private Optional<MoveResult> failure(BlockPosition position, Optional<BlockCopier.Result> end) {
    if (position == BlockPosition.ON_BOTH) {
      seenOnTarget = true;
      waitingFor = "the NameNode still listed both copies";
    } else if (seenOnTarget && position == BlockPosition.NOT_ON_TARGET) {
      return result(Kind.REVERTED, "the NameNode kept the old copy and dropped the new one");
    } else if (end.isPresent()) {
      waitingFor = "the NameNode had not heard of the new copy";
      String cause = end.get().cause();
      return switch (end.get().ending()) {
        case COPIED -> Optional.empty();
        case REFUSED, CORRUPT -> result(Kind.NOT_COPIED, cause);
        case TARGET_FULL -> result(Kind.TARGET_FULL, cause);
        case PINNED -> result(Kind.PINNED, cause);
        case LOST -> result(Kind.UNCONFIRMED, cause + ", but the target may still finish it");
      };
    }
    return Optional.empty();
  }

  private boolean isOverdue(Instant now) {
    return !now.isBefore(started.plus(timeout));
  }

  private Optional<MoveResult> ifOverdue(Instant now) {
    return isOverdue(now)
        ? result(
            Kind.UNCONFIRMED,
            Units.format(
                    "after %s, the %s, %s", Units.duration(timeout), Keys.MOVE_TIMEOUT, waitingFor)
                + (copy.result().isEmpty() ? limit.ifItExplains(timeout) : ""))
        : Optional.empty();
  }

  private Optional<MoveResult> result(Kind kind, String reason) {
    return Optional.of(new MoveResult(planned, kind, reason));
  }

  /** Whether its DataNodes have no more to do for it, as far as we are told. */
  boolean hasCopyEnded() {
    return copy.result().isPresent();
  }
}
