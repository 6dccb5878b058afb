package io.hdfslbm.daemon;

import com.google.common.collect.Streams;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.move.Nameservice;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.DemandSource;
import io.hdfslbm.round.DryRunHistory;
import io.hdfslbm.round.RoundResult;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.status.Role;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;

/** Runs what the timer says is due. A failure holds it back, and never ends the daemon. */
final class RoundLoop {
  /**
   * A move may be skipped for a stale layout, but one that is always skipped must not be retried
   * forever.
   */
  private static final int MOST_FRUITLESS_ROUNDS = 3;

  private final Rounds rounds;
  private final Nameservice nameservice;
  private final LogFeed demand;
  private final Leadership leadership;
  private final StatusTracker tracker;
  private final RunContext context;
  private final Runnable afterProfile;
  private final RoundTimer timer;
  private final VerdictTimer verdicts;
  private final DryRunHistory dryRuns;
  private final JournalWatch journal;
  private Role lastRole = Role.STARTING;

  private boolean braked;

  /** After failed moves, quick rounds wait until a regular one has gone well. */
  private boolean movesFailed;

  private int fruitlessQuickRounds;

  RoundLoop(
      Rounds rounds,
      LogFeed demand,
      Leadership leadership,
      StatusTracker tracker,
      Runnable afterProfile) {
    this.rounds = rounds;
    nameservice = rounds.cluster().nameservice();
    this.demand = demand;
    this.leadership = leadership;
    this.tracker = tracker;
    this.afterProfile = afterProfile;
    context = rounds.cluster().context();
    timer = new RoundTimer(context.settings(), context.clock());
    verdicts = new VerdictTimer(context.clock());
    journal = new JournalWatch(rounds.cluster());
    dryRuns = new DryRunHistory(DaemonStatus.ROUNDS, context);
  }

  /**
   * Takes up the role that the lock and the pause switch allow, does what is due, and returns how
   * long there is nothing to do.
   */
  Duration step() throws IOException {
    Role role = updateRole();
    if (role == Role.ACTIVE && !timer.roundIsDue() && verdictIsDue()) {
      judge();
      role = updateRole();
    }
    runWhatIsDue(role);
    return role.runsRounds()
        ? Duration.between(context.now(), timer.nextRound())
        : ChronoUnit.FOREVER.getDuration();
  }

  private Role updateRole() throws IOException {
    Role role = leadership.update();
    // Afterwards, so that a journal which vanishes later takes this lock with it.
    if (role != Role.DRY_RUN && journal.haltIfLost(role)) {
      role = leadership.update();
    }
    tracker.connectedAs(role, leadership.reason());
    if (role == Role.PAUSED) {
      leadership.fault().ifPresentOrElse(tracker::heldBack, tracker::unhindered);
      // Another process may have given the verdict that halted the moves.
      if (lastRole != Role.PAUSED || leadership.fault().isPresent()) {
        showJournal();
      }
    }
    return role;
  }

  private boolean verdictIsDue() {
    return Streams.findLast(tracker.status().rounds().stream().filter(RoundSummary::hasMoved))
        .filter(rounds.meter()::awaitsVerdict)
        .filter(verdicts::isDue)
        .isPresent();
  }

  private void judge() throws IOException {
    verdicts.tried();
    List<RoundRecord> judged =
        rounds
            .meter()
            .judgeLast(
                DaemonStatus.ROUNDS, Optional.of(this::logged), leadership.lock().orElseThrow());
    tracker.rounds(judged);
  }

  private void runWhatIsDue(Role role) throws IOException {
    if (role == Role.ACTIVE && lastRole != Role.ACTIVE) {
      timer.startOver();
    }
    lastRole = role;
    boolean round = role.runsRounds() && (timer.roundIsDue() || brakeHasLifted());
    if (round) {
      runRound(role);
    } else if (role == Role.ACTIVE && !braked && !movesFailed && timer.hasQuickRounds()) {
      round = runQuickRound();
    }
    tracker.nextRound(timer.nextRound());
    if (!role.publishes() || context.stop().isRequested()) {
      return;
    }
    // Placement needs a fresh profile also while moves are held back.
    boolean profile = timer.profileIsDue();
    if (profile) {
      publish();
    }
    if (round || profile) {
      showJournal();
      journal.haltIfLost(role);
    }
  }

  /**
   * Asked at every poll, because the Balancer as a service lets go for only five minutes at a time.
   */
  private boolean brakeHasLifted() throws IOException {
    try {
      if (braked) {
        rounds.runner().checkMayRun(Trigger.DAEMON);
      }
      return braked;
    } catch (LbmException held) {
      tracker.heldBack(held);
      return false;
    }
  }

  private void showJournal() throws IOException {
    try {
      nameservice.checkWritable();
    } catch (LbmException safeMode) {
      // A NameNode that is starting does not know yet where the journal is.
      return;
    }
    tracker.rounds(rounds.journal().withLastMoves(rounds.journal().last(DaemonStatus.ROUNDS)));
  }

  private void runRound(Role role) {
    Instant start = context.now();
    braked = false;
    try {
      PlanResult outcomes = role == Role.DRY_RUN ? dryRun() : round(start);
      if (outcomes.faults() >= context.get(Keys.MAX_FAILED)) {
        outcomes.halt().ifPresent(tracker::heldBack);
        timer.movesFailed();
        movesFailed = true;
      } else if (outcomes.halt().isPresent()) {
        heldBack(outcomes.halt().get(), start);
      } else {
        tracker.unhindered();
        movesFailed = false;
        timer.roundRan(start);
      }
    } catch (IOException | RuntimeException e) {
      if (!context.stop().isRequested()) {
        LbmException cause = nameservice.explain(e);
        if (cause.reason().isBrake()) {
          tracker.movesWait(true);
        }
        heldBack(cause, start);
      }
    }
  }

  /** Returns whether there was one. */
  private boolean runQuickRound() throws IOException {
    Optional<Demand> latest = demand.latest();
    try {
      PlanResult outcomes =
          latest.isEmpty()
              ? PlanResult.NONE
              : rounds
                  .runner()
                  .runQuick(latest.get(), following(this::logged), leadership.lock().orElseThrow());
      if (outcomes.round().isPresent()) {
        ran("Quick round", outcomes, "");
        fruitlessQuickRounds = outcomes.done().isEmpty() ? fruitlessQuickRounds + 1 : 0;
        movesFailed =
            outcomes.faults() + outcomes.count(MoveResult.Status.UNCONFIRMED) > 0
                || fruitlessQuickRounds >= MOST_FRUITLESS_ROUNDS;
      }
      return outcomes.round().isPresent();
    } catch (LbmException held) {
      if (held.reason().needsAdmin()) {
        tracker.heldBack(held);
        movesFailed = true;
      } else if (held.reason() == Reason.RESTARTS) {
        tracker.heldBack(held);
        braked = true;
      }
      return false;
    }
  }

  private void heldBack(LbmException cause, Instant start) {
    tracker.heldBack(cause);
    braked = cause.reason().isBrake();
    if (braked) {
      timer.roundRan(start);
    } else {
      timer.heldBack();
    }
  }

  private PlanResult round(Instant start) throws IOException {
    RoundResult round =
        rounds
            .runner()
            .runForDaemon(following(this::currentDemand), leadership.lock().orElseThrow());
    PlanResult outcomes = round.outcomes();
    tracker.planned(round.proposal());
    tracker.movesWait(
        outcomes.halt().isPresent()
            && outcomes.done().isEmpty()
            && !round.proposal().plan().moves().isEmpty());
    if (outcomes.round().isPresent()) {
      ran("Round", outcomes, " No more: " + round.proposal().reason() + ".");
    }
    if (round.profile().isPresent()) {
      published(start);
    }
    return outcomes;
  }

  private void ran(String kind, PlanResult outcomes, String more) {
    verdicts.ran(outcomes);
    RoundLog.lines(kind, outcomes, more).forEach(context.progress()::say);
    tracker.ran(outcomes);
  }

  private PlanResult dryRun() throws IOException {
    Proposal proposal = dryRuns.run(rounds.survey(), logged());
    tracker.rounds(dryRuns.last());
    Plan plan = proposal.plan();
    context
        .progress()
        .say(
            Units.format(
                "Dry run: a round would make %s (%s). No more: %s.",
                Units.count(plan.moves().size(), "move"),
                Units.bytes(plan.bytes()),
                proposal.reason()));
    tracker.planned(proposal);
    tracker.ran(PlanResult.NONE);
    return PlanResult.NONE;
  }

  private DemandSource following(DemandSource window) {
    return new DemandSource() {
      @Override
      public Demand get() throws IOException {
        return window.get();
      }

      @Override
      public Renames renames() {
        return demand.renames();
      }
    };
  }

  private Demand logged() {
    return demand.current(rounds.survey()::hasPlugins);
  }

  private Demand currentDemand() throws IOException {
    try {
      return logged();
    } catch (LbmException unknown) {
      if (tracker.logTrouble().isPresent()) {
        leadership.giveWayToBetterStandby();
      }
      throw unknown;
    }
  }

  private void publish() {
    Instant start = context.now();
    try {
      rounds.runner().publish(currentDemand());
      published(start);
    } catch (IOException | RuntimeException e) {
      if (!context.stop().isRequested()) {
        tracker.notPublished(nameservice.explain(e));
      }
      timer.notPublished();
    }
  }

  private void published(Instant start) {
    timer.published(start);
    tracker.published();
    afterProfile.run();
  }
}
