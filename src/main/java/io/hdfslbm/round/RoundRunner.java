package io.hdfslbm.round;

import com.google.common.base.Suppliers;
import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.HottestFiles;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.dispatch.HdfsNameservice;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.metrics.CounterSource;
import io.hdfslbm.move.JournalRecovery;
import io.hdfslbm.move.MovePreconditions;
import io.hdfslbm.move.Nameservice;
import io.hdfslbm.move.PlanExecutor;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.state.CoolDown;
import io.hdfslbm.state.StateFolder;
import io.hdfslbm.state.StateStore;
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

  private final Nameservice nameservice;
  private final LayoutSource layouts;
  private final CounterSource counters;
  private final StateStore state;
  private final Journal journal;
  private final CoolDown coolDown;
  private final JournalRecovery recovery;
  private final QuickPlanner quick;
  private final ClusterSurvey survey;
  private final RoundMeter meter;
  private final RunContext context;

  public RoundRunner(
      Nameservice nameservice,
      LayoutSource layouts,
      CounterSource counters,
      StateStore state,
      RunContext context) {
    this.nameservice = nameservice;
    this.layouts = layouts;
    this.counters = counters;
    this.state = state;
    this.context = context;
    journal = new Journal(state, context);
    coolDown = new CoolDown(state, context.get(Settings.COOL_DOWN), context.clock());
    recovery = new JournalRecovery(nameservice, journal, context);
    quick = new QuickPlanner(layouts, counters, context);
    survey = new ClusterSurvey(nameservice, layouts, counters, state, journal, coolDown, context);
    meter = new RoundMeter(journal, counters, context);
  }

  public static RoundRunner on(
      NameNodeClient nameNode, CounterSource counters, RunContext context) {
    return new RoundRunner(
        new HdfsNameservice(nameNode),
        new NameNodeLayouts(nameNode, HottestFiles.mostBlocksInThisHeap(), context),
        counters,
        new StateFolder(nameNode.fs()),
        context);
  }

  /** Holds the lock throughout, so that no other round moves blocks between layout and moves. */
  private RoundResult round(
      DemandSource source, List<RoundRecord> history, MovePreconditions preconditions, Lease lock)
      throws IOException {
    preconditions.checkOpenMoves(history);
    PlanningInput input =
        survey.lookUp(
            demandOrRepair(source, preconditions, lock),
            List.of(),
            history,
            preconditions.duringLongWork());
    quick.learnFrom(input.workload());
    Proposal proposal = input.plan();
    Optional<LbmException> hold = preconditions.holdAfterPlanning();
    PlanResult result =
        hold.isPresent()
            ? new PlanResult(List.of(), hold)
            : execute(
                preconditions,
                lock,
                meter.reviewLast(history, input, lock),
                executor -> executor.execute(proposal));
    return new RoundResult(
        proposal, result, tryToPublish(() -> survey.publish(input.after(result))));
  }

  /**
   * One round that takes the lock itself. If it is held back, it still publishes the profile where
   * it can.
   */
  public RoundResult run(Supplier<Demand> logs) throws IOException {
    // Standard input can be read only once.
    Supplier<Demand> demand = Suppliers.memoize(logs::get);
    MovePreconditions preconditions = preconditions(Trigger.RUN, true);
    try (Lease lock = preconditions.checkAndLock()) {
      return round(demand::get, recovery.settle(lock), preconditions, lock);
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
    nameservice.checkWritable();
    lock.checkHeld();
    List<RoundRecord> history = recovery.settle(lock);
    MovePreconditions preconditions = preconditions(Trigger.DAEMON, true);
    preconditions.checkWanted();
    return round(demand, history, preconditions, lock);
  }

  /**
   * A few moves under the daemon's lock, if the latest reads show a hot spot. Without moves, it
   * leaves no round.
   */
  public PlanResult runQuick(Demand latest, Lease lock) throws IOException {
    if (!quick.seesHotSpot(latest)) {
      return PlanResult.NONE;
    }
    MovePreconditions preconditions = preconditions(Trigger.DAEMON, true);
    preconditions.check();
    List<RoundRecord> history = recovery.settle(lock);
    preconditions.checkOpenMoves(history);
    survey.heed(history);
    Plan plan = quick.plan(latest, history, coolDown.groups());
    return plan.moves().isEmpty()
        ? PlanResult.NONE
        : finish(executor(preconditions, lock, history).executeQuick(plan), preconditions, lock);
  }

  /** Makes the moves of a saved plan that still hold. */
  public PlanResult apply(Plan plan, boolean whilePaused) throws IOException {
    MovePreconditions preconditions = preconditions(Trigger.APPLY, !whilePaused);
    try (Lease lock = preconditions.checkAndLock()) {
      List<RoundRecord> history = recovery.settle(lock);
      plan.checkIsFor(nameservice.uri(), nameservice.blockPool(), nameservice.nodes());
      return execute(preconditions, lock, history, executor -> executor.execute(plan, 0, Set.of()));
    }
  }

  /** Reverses that round, or else the last one that moved a block and was no undo. */
  public PlanResult undo(OptionalLong number) throws IOException {
    if (number.isPresent()) {
      // A wrong number fails now, not after a wait for the lock.
      journal.round(number.getAsLong());
    }
    MovePreconditions preconditions = preconditions(Trigger.UNDO, false);
    try (Lease lock = preconditions.checkAndLock()) {
      List<RoundRecord> history = recovery.settle(lock);
      Optional<RoundRecord> round =
          number.isPresent()
              ? Optional.of(journal.round(number.getAsLong()))
              : UndoPlan.lastToUndo(history);
      if (round.isEmpty()) {
        return PlanResult.NONE;
      }
      UndoPlan.announce(round.get(), context.progress());
      UndoPlan undo = UndoPlan.of(round.get(), history);
      return execute(
          preconditions,
          lock,
          history,
          executor -> executor.execute(undo.plan(), undo.round(), undo.exemptFromCoolDown()));
    }
  }

  /** Throws {@link LbmException} if {@code run} would be held back now. */
  public void checkMayRun() throws IOException {
    preconditions(Trigger.RUN, true).check();
  }

  public ClusterSurvey survey() {
    return survey;
  }

  public RoundMeter meter() {
    return meter;
  }

  public Journal journal() {
    return journal;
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

  private MovePreconditions preconditions(Trigger trigger, boolean heedsPause) {
    return new MovePreconditions(nameservice, state, trigger, heedsPause, context);
  }

  private interface Moves {
    PlanResult makeWith(PlanExecutor executor) throws IOException;
  }

  /**
   * The counters are sampled before and after, to measure the last round's gain now and this one's
   * later.
   */
  private PlanResult execute(
      MovePreconditions preconditions, Lease lock, List<RoundRecord> history, Moves moves)
      throws IOException {
    meter.recordLast(history, lock);
    counters.save();
    PlanResult result = moves.makeWith(executor(preconditions, lock, history));
    if (!result.done().isEmpty() && !context.stop().isRequested()) {
      counters.save();
    }
    return finish(result, preconditions, lock);
  }

  private PlanExecutor executor(
      MovePreconditions preconditions, Lease lock, List<RoundRecord> history) {
    return new PlanExecutor(nameservice, journal, coolDown, preconditions, lock, history, context);
  }

  private PlanResult finish(PlanResult result, MovePreconditions preconditions, Lease lock) {
    layouts.forget(result);
    if (result.halt().isEmpty() && !context.stop().isRequested()) {
      tryToRepair(preconditions, lock);
    }
    return result;
  }

  /** A repair does not wait for readers to come back. */
  private Demand demandOrRepair(DemandSource source, MovePreconditions preconditions, Lease lock)
      throws IOException {
    try {
      return source.get();
    } catch (LbmException unknown) {
      tryToRepair(preconditions, lock);
      throw unknown;
    }
  }

  private void tryToRepair(MovePreconditions preconditions, Lease lock) {
    try {
      executor(preconditions, lock, journal.all()).repair(nameservice.rivalLastSeen());
    } catch (IOException | LbmException e) {
      context
          .progress()
          .warn("the groups that moved were not checked for their spread over racks", e);
    }
  }
}
