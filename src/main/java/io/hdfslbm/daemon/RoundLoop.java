package io.hdfslbm.daemon;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.move.Nameservice;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.round.DryRunHistory;
import io.hdfslbm.round.RoundResult;
import io.hdfslbm.round.RoundRunner;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.status.Role;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.function.Supplier;

/** Runs what the timer says is due. A failure holds it back, and never ends the daemon. */
final class RoundLoop {
  private final RoundRunner runner;
  private final Nameservice nameservice;
  private final Supplier<Demand> demand;
  private final Leadership leadership;
  private final StatusTracker tracker;
  private final RunContext context;
  private final Runnable afterProfile;
  private final RoundTimer timer;
  private final DryRunHistory dryRuns;
  private Role lastRole = Role.STARTING;

  RoundLoop(
      RoundRunner runner,
      Nameservice nameservice,
      Supplier<Demand> demand,
      Leadership leadership,
      StatusTracker tracker,
      Runnable afterProfile,
      RunContext context) {
    this.runner = runner;
    this.nameservice = nameservice;
    this.demand = demand;
    this.leadership = leadership;
    this.tracker = tracker;
    this.afterProfile = afterProfile;
    this.context = context;
    timer = new RoundTimer(context.settings(), context.clock());
    dryRuns = new DryRunHistory(DaemonStatus.ROUNDS, context);
  }

  /**
   * Takes up the role that the lock and the pause switch allow, does what is due, and returns how
   * long there is nothing to do.
   */
  Duration step() throws IOException {
    Role role = leadership.update();
    tracker.connectedAs(role, leadership.reason());
    runWhatIsDue(role);
    return role.runsRounds()
        ? Duration.between(context.now(), timer.nextRound())
        : ChronoUnit.FOREVER.getDuration();
  }

  private void runWhatIsDue(Role role) throws IOException {
    if (role == Role.ACTIVE && lastRole != Role.ACTIVE) {
      timer.startOver();
    }
    lastRole = role;
    boolean round = role.runsRounds() && timer.roundIsDue();
    if (round) {
      runRound(role);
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
    }
  }

  private void showJournal() throws IOException {
    try {
      nameservice.checkWritable();
    } catch (LbmException safeMode) {
      // A NameNode that is starting does not know yet where the journal is.
      return;
    }
    tracker.rounds(runner.journal().last(DaemonStatus.ROUNDS));
  }

  private void runRound(Role role) {
    Instant start = context.now();
    try {
      PlanResult outcomes = role == Role.DRY_RUN ? dryRun() : round(start);
      tracker.ran(outcomes);
      outcomes.halt().ifPresentOrElse(tracker::heldBack, tracker::unhindered);
      if (outcomes.faults() >= context.get(Settings.MAX_FAILED)) {
        timer.movesFailed();
      } else if (outcomes.halt().isPresent()) {
        timer.heldBack();
      } else {
        timer.roundRan(start);
      }
    } catch (IOException | RuntimeException e) {
      if (!context.stop().isRequested()) {
        tracker.heldBack(nameservice.explain(e));
      }
      timer.heldBack();
    }
  }

  private PlanResult round(Instant start) throws IOException {
    RoundResult round = runner.runForDaemon(this::currentDemand, leadership.lock().orElseThrow());
    PlanResult outcomes = round.outcomes();
    for (MoveResult outcome : outcomes.all()) {
      if (outcome.status() != MoveResult.Status.DONE) {
        context
            .progress()
            .say(
                Units.format(
                    "Index %d of block group %d, %s: %s.",
                    outcome.move().index(),
                    outcome.move().group(),
                    outcome.status(),
                    outcome.reason().replaceFirst("\\.$", "")));
      }
    }
    context
        .progress()
        .say(
            Units.format(
                "Round %d: %,d of %s done (%s). No more: %s.",
                outcomes.round().orElseThrow(),
                outcomes.count(MoveResult.Status.DONE),
                Units.count(outcomes.all().size(), "move"),
                Units.bytes(outcomes.bytesMoved()),
                round.proposal().reason()));
    tracker.planned(round.proposal());
    if (round.profile().isPresent()) {
      published(start);
    }
    return outcomes;
  }

  private PlanResult dryRun() throws IOException {
    Proposal proposal = dryRuns.run(runner, demand.get());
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
    return PlanResult.NONE;
  }

  private Demand currentDemand() throws IOException {
    try {
      return demand.get();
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
      runner.publish(currentDemand());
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
