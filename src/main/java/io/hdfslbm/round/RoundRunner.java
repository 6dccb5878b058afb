package io.hdfslbm.round;

import com.google.common.base.Suppliers;
import io.hdfslbm.LbmException;
import io.hdfslbm.config.RunContext;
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
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Supplier;

/** Runs rounds of every kind on one nameservice. Not thread-safe. */
public final class RoundRunner {
  /** The reads to plan from. It is asked only once moves may start. */
  @FunctionalInterface
  public interface DemandSource {
    Demand get() throws IOException;
  }

  private interface Moves {
    PlanResult makeWith(PlanExecutor executor) throws IOException;
  }

  private final ManagedCluster cluster;
  private final ClusterSurvey survey;
  private final RoundMeter meter;
  private final QuickPlanner quick;
  private final RunContext context;

  RoundRunner(ManagedCluster cluster, ClusterSurvey survey, RoundMeter meter) {
    this.cluster = cluster;
    this.survey = survey;
    this.meter = meter;
    context = cluster.context();
    quick = new QuickPlanner(survey, context);
  }

  /** Holds the lock throughout, so that no other round moves blocks between layout and moves. */
  private RoundResult round(LockedRound round, DemandSource source) throws IOException {
    MovePreconditions preconditions = round.preconditions();
    preconditions.checkOpenMoves(round.history());
    Demand demand = demandOrRepair(round, source);
    PlanningInput input =
        survey.lookUp(demand, List.of(), round.history(), preconditions.duringLongWork());
    Proposal proposal = input.plan();
    PlanResult result = new PlanResult(List.of(), preconditions.holdAfterPlanning());
    if (result.halt().isEmpty()) {
      LockedRound reviewed = meter.reviewLast(round, input);
      result = execute(reviewed, executor -> executor.execute(proposal));
    }
    PlanResult outcomes = result;
    return new RoundResult(proposal, result, tryToPublish(() -> passOn(input.after(outcomes))));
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
  public PlanResult runQuick(Demand latest, Lease lock) throws IOException {
    if (!quick.seesHotSpot(latest)) {
      return PlanResult.NONE;
    }
    MovePreconditions preconditions = cluster.preconditions(Trigger.DAEMON, true);
    preconditions.check();
    LockedRound round = LockedRound.begin(cluster, preconditions, lock);
    preconditions.checkOpenMoves(round.history());
    PlanningInput input = quick.lookUp(latest, round.history());
    Plan plan = quick.plan(input);
    if (plan.moves().isEmpty()) {
      return PlanResult.NONE;
    }
    PlanResult result = new PlanExecutor(round).executeQuick(plan);
    if (!result.done().isEmpty()) {
      tryToPublish(() -> survey.publishAsHot(input, result));
    }
    finish(round, result);
    return result;
  }

  /** Makes the moves of a saved plan that still hold. */
  public PlanResult apply(Plan plan, boolean whilePaused) throws IOException {
    MovePreconditions preconditions = cluster.preconditions(Trigger.APPLY, !whilePaused);
    try (Lease lock = preconditions.checkAndLock()) {
      LockedRound round = LockedRound.begin(cluster, preconditions, lock);
      Nameservice nameservice = cluster.nameservice();
      plan.checkIsFor(nameservice.uri(), nameservice.blockPool(), nameservice.nodes());
      return execute(round, executor -> executor.execute(plan, 0, Set.of()));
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
          round,
          executor -> executor.execute(undo.plan(), undo.round(), undo.exemptFromCoolDown()));
    }
  }

  /** Throws {@link LbmException} if {@code run} would be held back now. */
  public void checkMayRun() throws IOException {
    cluster.preconditions(Trigger.RUN, true).check();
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

  /**
   * The counters are sampled before and after, to measure the last round's gain now and this one's
   * later.
   */
  private PlanResult execute(LockedRound round, Moves moves) throws IOException {
    LockedRound measured = meter.recordLast(round);
    meter.saveSample();
    PlanResult result = moves.makeWith(new PlanExecutor(measured));
    if (!result.done().isEmpty() && !context.stop().isRequested()) {
      meter.saveSample();
    }
    finish(measured, result);
    return result;
  }

  private void finish(LockedRound round, PlanResult result) {
    survey.forget(result);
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
