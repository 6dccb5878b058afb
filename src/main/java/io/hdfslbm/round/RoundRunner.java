package io.hdfslbm.round;

import com.google.common.base.Suppliers;
import io.hdfslbm.AbortCheck;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.move.LockedRound;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.move.MovePreconditions;
import io.hdfslbm.move.Nameservice;
import io.hdfslbm.move.PlanExecutor;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.state.StateStore.Lease;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Supplier;

/** Runs rounds of every kind on one nameservice. Not thread-safe. */
public final class RoundRunner {
  private interface Moves {
    PlanResult makeWith(PlanExecutor executor) throws IOException;
  }

  private final ManagedCluster cluster;
  private final ClusterSurvey survey;
  private final RoundMeter meter;
  private final QuickPlanner quick;
  private final RunContext context;

  RoundRunner(ManagedCluster cluster, ClusterSurvey survey, RoundMeter meter, QuickPlanner quick) {
    this.cluster = cluster;
    this.survey = survey;
    this.meter = meter;
    context = cluster.context();
    this.quick = quick;
  }

  /** Holds the lock throughout, so that no other round moves blocks between layout and moves. */
  private RoundResult round(LockedRound begun, DemandSource source) throws IOException {
    MovePreconditions preconditions = begun.preconditions();
    preconditions.checkOpenMoves(begun.history());
    Demand demand = demandOrRepair(begun, source);
    LockedRound round =
        meter.recordLast(begun, Optional.of(() -> demand)).following(source::renames);
    AbortCheck abort = preconditions.duringLongWork();
    PlanningInput input = survey.lookUp(demand, List.of(), round.history(), abort);
    survey.remember(round, input);
    Proposal proposal = input.plan();
    meter.noteRestarts();
    Optional<LbmException> hold = preconditions.holdAfterPlanning().or(() -> holdForVerdict(round));
    if (hold.isPresent()) {
      return resultOf(input, proposal, new PlanResult(List.of(), hold));
    }
    if (!proposal.plan().moves().isEmpty()
        && waitsForCounters(preconditions.trigger())
        && meter.awaitCounters(abort)) {
      PlanningInput fresh = survey.lookUp(source.get(), List.of(), round.history(), abort);
      return carryOut(round, demand, fresh, fresh.plan());
    }
    return carryOut(round, demand, input, proposal);
  }

  private RoundResult carryOut(
      LockedRound planned, Demand demand, PlanningInput input, Proposal proposal)
      throws IOException {
    LockedRound round =
        proposal.plan().moves().isEmpty()
            ? planned
            : meter.recordBeforeMoves(planned, Optional.of(() -> demand));
    return resultOf(
        input,
        proposal,
        execute(meter.reviewLast(round, input), executor -> executor.execute(proposal)));
  }

  private RoundResult resultOf(PlanningInput input, Proposal proposal, PlanResult result) {
    return new RoundResult(proposal, result, tryToPublish(() -> passOn(input.after(result))));
  }

  /** Rounds that never pause would keep a broken promise from showing. */
  private Optional<LbmException> holdForVerdict(LockedRound round) {
    return context.get(Settings.CLIENTS_REFRESH).isPresent() && meter.isBehind(round.history())
        ? Optional.of(
            new LbmException(
                Reason.VERDICT_PENDING,
                "The last rounds have no verdict yet.",
                "Moves go on a minute after the clients have had time to refresh their streams."))
        : Optional.empty();
  }

  /**
   * A round with no counters before it can get no verdict. That is worth a wait where nobody is
   * waiting, or where a broken promise would do harm.
   */
  private boolean waitsForCounters(Trigger trigger) {
    return context.get(Settings.CLIENTS_REFRESH).isPresent()
        || (trigger == Trigger.DAEMON
            && context.get(Settings.INTERVAL).compareTo(Duration.ofMinutes(1)) > 0);
  }

  /** Tells quick rounds and the placement policy what a regular round has learnt. */
  private String passOn(PlanningInput after) throws IOException {
    quick.learnFrom(after);
    return survey.publish(after);
  }

  /**
   * One round that takes the lock itself. If it is held back, it still publishes the profile where
   * it can.
   */
  public RoundResult run(Supplier<Demand> logs) throws IOException {
    // Standard input can be read only once.
    Supplier<Demand> demand = Suppliers.memoize(logs::get);
    MovePreconditions preconditions = cluster.preconditions(Trigger.RUN, true);
    try (Lease lock = preconditions.checkAndLock()) {
      LockedRound round = LockedRound.begin(cluster, preconditions, lock);
      return round(round, demand::get);
    } catch (LbmException held) {
      if (held.reason().stopsOnlyMoves() && !context.stop().isRequested()) {
        tryToPublish(() -> survey.publish(demand.get()))
            .ifPresent(
                path -> context.progress().say("Published the load profile to " + path + "."));
      }
      throw held;
    }
  }

  /**
   * One round under the daemon's lock. Open moves are settled also outside the allowed hours. Under
   * a brake it still plans, and the result has the brake as its halt.
   */
  public RoundResult runForDaemon(DemandSource demand, Lease lock) throws IOException {
    cluster.nameservice().checkWritable();
    lock.checkHeld();
    LockedRound round =
        LockedRound.begin(cluster, cluster.preconditions(Trigger.DAEMON, true), lock);
    round.preconditions().checkWanted();
    return round(round, demand);
  }

  /**
   * A few moves under the daemon's lock, if the latest reads show a hot spot. Without moves, it
   * leaves no round.
   */
  public PlanResult runQuick(Demand logged, DemandSource logs, Lease lock) throws IOException {
    Demand latest = survey.completeLatest(logged);
    if (!quick.seesHotSpot(latest)) {
      return PlanResult.NONE;
    }
    MovePreconditions preconditions = cluster.preconditions(Trigger.DAEMON, true);
    meter.noteRestarts();
    preconditions.check();
    LockedRound round = LockedRound.begin(cluster, preconditions, lock);
    preconditions.checkOpenMoves(round.history());
    Optional<QuickPlanner.QuickPlan> planned =
        meter.isBehind(round.history())
            ? Optional.empty()
            : quick.plan(latest, round.history(), preconditions.duringLongWork());
    if (planned.isEmpty()) {
      return PlanResult.NONE;
    }
    LockedRound measured =
        meter.recordBeforeMoves(round, Optional.of(logs)).following(logs::renames);
    preconditions.checkWanted();
    return execute(
        measured,
        executor -> {
          PlanResult result = executor.executeQuick(planned.get().plan());
          if (!result.done().isEmpty()) {
            tryToPublish(() -> survey.publishAsHot(planned.get().input(), result));
          }
          return result;
        });
  }

  /** Makes the moves of a saved plan that still hold. */
  public PlanResult apply(Plan plan, boolean whilePaused) throws IOException {
    MovePreconditions preconditions = cluster.preconditions(Trigger.APPLY, !whilePaused);
    try (Lease lock = preconditions.checkAndLock()) {
      LockedRound round = LockedRound.begin(cluster, preconditions, lock);
      Nameservice nameservice = cluster.nameservice();
      plan.checkIsFor(nameservice.uri(), nameservice.blockPool(), nameservice.nodes());
      return execute(
          meter.recordBeforeMoves(round, Optional.empty()),
          executor -> executor.execute(plan, 0, Set.of()));
    }
  }

  /** Reverses that round, or else the last one that moved a block and was no undo. */
  public PlanResult undo(OptionalLong number) throws IOException {
    if (number.isPresent()) {
      // A wrong number fails now, not after a wait for the lock.
      cluster.journal().round(number.getAsLong());
    }
    MovePreconditions preconditions = cluster.preconditions(Trigger.UNDO, false);
    try (Lease lock = preconditions.checkAndLock()) {
      LockedRound round = LockedRound.begin(cluster, preconditions, lock);
      Optional<RoundRecord> undone =
          number.isPresent()
              ? Optional.of(cluster.journal().round(number.getAsLong()))
              : UndoPlan.lastToUndo(round.history());
      if (undone.isEmpty()) {
        return PlanResult.NONE;
      }
      UndoPlan.announce(undone.get(), context.progress());
      UndoPlan undo = UndoPlan.of(undone.get(), round.history());
      return execute(
          meter.recordBeforeMoves(round, Optional.empty()),
          executor -> executor.execute(undo.plan(), undo.round(), undo.exemptFromCoolDown()));
    }
  }

  /** Throws {@link LbmException} if such a round would be held back now. */
  public void checkMayRun(Trigger trigger) throws IOException {
    meter.noteRestarts();
    cluster.preconditions(trigger, true).check();
  }

  /** Whatever goes wrong here, the admin must still learn what became of the moves. */
  private Optional<String> tryToPublish(Callable<String> publish) {
    try {
      return Optional.of(publish.call());
    } catch (Exception | OutOfMemoryError e) {
      context.progress().warn("the load profile was not published", e);
      return Optional.empty();
    }
  }

  /** The counters are sampled before and after, for this round's verdict. */
  private PlanResult execute(LockedRound round, Moves moves) throws IOException {
    meter.saveSample();
    PlanResult result = moves.makeWith(new PlanExecutor(round));
    if (!result.done().isEmpty() && !context.stop().isRequested()) {
      meter.saveSampleAfterMoves();
    }
    finish(round, result);
    return result;
  }

  private void finish(LockedRound round, PlanResult result) {
    survey.finish(result);
    if (result.halt().isEmpty() && !context.stop().isRequested()) {
      tryToRepair(round);
    }
  }

  /** A repair does not wait for readers to come back. */
  private Demand demandOrRepair(LockedRound round, DemandSource source) throws IOException {
    try {
      return source.get();
    } catch (LbmException unknown) {
      tryToRepair(round);
      throw unknown;
    }
  }

  private void tryToRepair(LockedRound round) {
    try {
      new PlanExecutor(round.afterItsMoves()).repair();
    } catch (IOException | LbmException e) {
      context
          .progress()
          .warn("the groups that moved were not checked for their spread over racks", e);
    }
  }
}
