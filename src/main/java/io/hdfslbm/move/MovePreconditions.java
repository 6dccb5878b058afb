package io.hdfslbm.move;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Hours;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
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
  static final Duration BETWEEN_TRIES = Duration.ofSeconds(1);
  private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(5);

  private final Nameservice nameservice;
  private final StateStore state;
  private final RestartBrake restarts;
  private final Trigger trigger;
  private final boolean heedsPause;
  private final RunContext context;

  /** An admin who has paused in order to move blocks by hand does not heed the pause. */
  MovePreconditions(ManagedCluster cluster, Trigger trigger, boolean heedsPause) {
    nameservice = cluster.nameservice();
    state = cluster.state();
    restarts = cluster.restarts();
    context = cluster.context();
    this.trigger = trigger;
    this.heedsPause = heedsPause;
  }

  public Trigger trigger() {
    return trigger;
  }

  /** Takes the lock, unless no move could start anyway. A paused daemon is given time to let go. */
  public StateStore.Lease checkAndLock() throws IOException {
    check();
    Instant deadline = context.now().plus(context.get(Keys.MOVE_TIMEOUT)).plusSeconds(30);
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
    checkNameNode();
    if (trigger == Trigger.DAEMON) {
      restarts.check(nameservice.nodes());
    }
  }

  /** The rest of {@link #check}, for a caller that needs the costly report on the DataNodes too. */
  Nodes listNodes() throws IOException {
    Nodes nodes = nameservice.nodes();
    if (trigger == Trigger.DAEMON) {
      restarts.check(nodes);
    }
    return nodes;
  }

  /** The part that needs no new report on the DataNodes. */
  void checkNameNode() throws IOException {
    nameservice.checkSafeToMove();
    if (!context.get(Keys.BESIDE_BALANCER)) {
      nameservice.checkNoRival();
    }
    checkWanted();
    if (trigger.isUnattended()) {
      ReconstructionBrake.check(nameservice, context.settings());
      nameservice.checkCanConfirm();
    }
  }

  /**
   * Once a plan is made, {@code run} waits for a brake to lift. The daemon has its own way to wait.
   */
  public Optional<LbmException> holdAfterPlanning() throws IOException {
    Instant since = context.now();
    while (true) {
      try {
        check();
        return Optional.empty();
      } catch (LbmException held) {
        if (trigger != Trigger.RUN || !waitsFor(held, since)) {
          return Optional.of(held);
        }
        context.sleep(BETWEEN_TRIES);
      }
    }
  }

  /** Whether a round pauses for this hold, which it first met at that time, or ends. */
  boolean waitsFor(LbmException held, Instant since) {
    boolean waits =
        trigger.isUnattended()
            && held.reason().isBrake()
            && !context.stop().isRequested()
            && context.now().isBefore(since.plus(context.get(Keys.RETRY_DELAY)));
    if (waits) {
      context.progress().tick(() -> "Waiting. " + held.problem());
    }
    return waits;
  }

  /** The part of {@link #check} that the admin's own switch and settings decide. */
  public void checkWanted() throws IOException {
    checkNotPaused();
    if (trigger.isUnattended()) {
      checkHours();
    }
  }

  private void checkNotPaused() throws IOException {
    Optional<PauseNotice> pause = heedsPause ? state.pauseNotice() : Optional.empty();
    if (pause.isPresent()) {
      throw pause.get().asHold();
    }
  }

  /**
   * For look-ups and planning: heeds a stop at once, and a pause within seconds. They go on under a
   * brake.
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
            checkNotPaused();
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

  /** Takes the moves of this round that went wrong so far. */
  void checkResults(PlanResult soFar) {
    checkUnconfirmed(soFar.count(MoveResult.Status.UNCONFIRMED));
    if (trigger.isUnattended() && soFar.faults() >= context.get(Keys.MAX_FAILED)) {
      throw new LbmException(
          Reason.MOVES_FAILED,
          Units.format(
              "%s failed in one round, which reaches the limit of %s.",
              Units.count(soFar.faults(), "move"), Keys.MAX_FAILED),
          "Look at the DataNodes that the reasons name. \"hdfs-lbm status ROUND\" lists them.");
    }
  }

  private void checkUnconfirmed(long unconfirmed) {
    if (unconfirmed >= context.get(Keys.MAX_UNCONFIRMED)) {
      throw new LbmException(
          Reason.MOVES_UNCONFIRMED,
          Units.format(
              "%s went unconfirmed, which reaches the limit of %s.",
              Units.count(unconfirmed, "move"), Keys.MAX_UNCONFIRMED),
          "After a restart or failover the NameNode keeps old copies until every DataNode has sent a block report. Run again later, or raise --move-timeout. \"hdfs-lbm status\" lists the rounds with open moves.");
    }
  }

  private void checkHours() {
    Hours hours = context.get(Keys.HOURS);
    if (!hours.include(ZonedDateTime.now(context.clock()))) {
      throw new LbmException(
          Reason.OUTSIDE_HOURS,
          "It is outside the allowed hours, " + hours + " in " + context.clock().getZone() + ".",
          "Wait for them, or change " + Keys.HOURS + ".");
    }
  }
}
