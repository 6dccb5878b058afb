package io.hdfslbm.move;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Hours;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.state.PauseNotice;
import io.hdfslbm.state.StateStore;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * What keeps a move from starting, whichever move it is. Each check throws {@link LbmException}.
 */
public final class MovePreconditions {
  private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(5);

  private final Nameservice nameservice;
  private final StateStore state;
  private final Trigger trigger;
  private final boolean heedsPause;
  private final RunContext context;

  /** An admin who has paused in order to move blocks by hand does not heed the pause. */
  public MovePreconditions(
      Nameservice nameservice,
      StateStore state,
      Trigger trigger,
      boolean heedsPause,
      RunContext context) {
    this.nameservice = nameservice;
    this.state = state;
    this.trigger = trigger;
    this.heedsPause = heedsPause;
    this.context = context;
  }

  Trigger trigger() {
    return trigger;
  }

  /** Takes the lock, unless no move could start anyway. A paused daemon is given time to let go. */
  public StateStore.Lease checkAndLock() throws IOException {
    check();
    Instant deadline = context.now().plus(context.get(Settings.MOVE_TIMEOUT)).plusSeconds(30);
    while (true) {
      try {
        return state.lock();
      } catch (LbmException held) {
        if (heedsPause || state.pauseNotice().isEmpty() || context.now().isAfter(deadline)) {
          throw held;
        }
        context.progress().tick(() -> "Waiting for the lock...");
        context.sleep(Duration.ofMillis(500));
      }
    }
  }

  public void check() throws IOException {
    nameservice.checkSafeToMove();
    checkWanted();
  }

  /** The part of {@link #check} that the admin's own switch and settings decide. */
  public void checkWanted() throws IOException {
    Optional<PauseNotice> pause = heedsPause ? state.pauseNotice() : Optional.empty();
    if (pause.isPresent()) {
      throw pause.get().asHold();
    }
    if (trigger.isUnattended()) {
      checkHours();
      checkReconstruction();
    }
  }

  /**
   * For look-ups and planning: heeds a stop at once, and repeats {@link #check} every few seconds.
   */
  public AbortCheck duringLongWork() {
    return new AbortCheck() {
      private Instant checked = context.now();

      @Override
      public void check() {
        context.stop().throwIfRequested();
        if (checked.plus(BETWEEN_CHECKS).isBefore(context.now())) {
          checked = context.now();
          try {
            MovePreconditions.this.check();
          } catch (IOException e) {
            throw nameservice.explain(e);
          }
        }
      }
    };
  }

  /**
   * A move to or from a node that is leaving stays open until it has left, and is no sign of
   * trouble.
   */
  public void checkOpenMoves(List<RoundRecord> history) throws IOException {
    List<PlannedMove> open =
        history.stream()
            .flatMap(round -> round.entries().stream())
            .filter(RoundRecord.Entry::isOpen)
            .map(entry -> entry.outcome().move())
            .toList();
    if (trigger.isUnattended() && !open.isEmpty()) {
      Nodes nodes = nameservice.nodes();
      Predicate<String> inService = id -> nodes.find(id).filter(NodeInfo::isInService).isPresent();
      checkUnconfirmed(
          open.stream()
              .filter(move -> inService.test(move.from()) && inService.test(move.to()))
              .count());
    }
  }

  /** Takes the results of this round so far. */
  void checkResults(PlanResult soFar) {
    checkUnconfirmed(soFar.count(MoveResult.Status.UNCONFIRMED));
    if (trigger.isUnattended() && soFar.faults() >= context.get(Settings.MAX_FAILED)) {
      throw new LbmException(
          Reason.MOVES_FAILED,
          Units.format(
              "%s failed in one round, which reaches the limit of %s.",
              Units.count(soFar.faults(), "move"), Settings.MAX_FAILED),
          "Look at the DataNodes that the reasons name. \"hdfs-lbm status ROUND\" lists them.");
    }
  }

  private void checkUnconfirmed(long unconfirmed) {
    if (unconfirmed >= context.get(Settings.MAX_UNCONFIRMED)) {
      throw new LbmException(
          Reason.MOVES_UNCONFIRMED,
          Units.format(
              "%s went unconfirmed, which reaches the limit of %s.",
              Units.count(unconfirmed, "move"), Settings.MAX_UNCONFIRMED),
          "After a restart or failover the NameNode keeps old copies until every DataNode has sent a block report. Run again later, or raise --move-timeout. \"hdfs-lbm status\" lists the rounds with open moves.");
    }
  }

  private void checkHours() {
    Hours hours = context.get(Settings.HOURS);
    if (!hours.include(ZonedDateTime.now(context.clock()))) {
      throw new LbmException(
          Reason.OUTSIDE_HOURS,
          "It is outside the allowed hours, " + hours + " in " + context.clock().getZone() + ".",
          "Wait for them, or change " + Settings.HOURS + ".");
    }
  }

  private void checkReconstruction() throws IOException {
    long waiting = nameservice.lowRedundancyBlocks();
    int most = context.get(Settings.MAX_LOW_REDUNDANCY);
    if (waiting > most) {
      throw new LbmException(
          Reason.RECONSTRUCTION,
          Units.format(
              "The NameNode has %s to reconstruct, more than the %,d of %s.",
              Units.count(waiting, "block"), most, Settings.MAX_LOW_REDUNDANCY),
          "Reconstruction needs the disks more. Wait for it, or raise the limit if \"hdfs fsck /\" shows blocks that can never be mended.");
    }
  }
}
