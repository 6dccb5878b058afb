package io.hdfslbm.round;

import com.google.common.base.Suppliers;
import io.hdfslbm.LbmException;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.journal.UndoPlan;
import io.hdfslbm.move.LockedRound;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.move.MovePreconditions;
import io.hdfslbm.move.Nameservice;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.DemandSource;
import io.hdfslbm.sampling.CounterWatch;
import io.hdfslbm.state.StateStore.Lease;
import io.hdfslbm.survey.ClusterSurvey;
import io.hdfslbm.survey.ProfilePublisher;
import io.hdfslbm.verdict.RoundMeter;
import java.io.IOException;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;

/** Takes the lock for a round of each kind, or checks it, and starts the round. Not thread-safe. */
public final class RoundRunner {
  private final ManagedCluster cluster;
  private final RoundMeter meter;
  private final MoveStep mover;
  private final QuickRound quick;
  private final ProfilePublisher publisher;
  private final RegularRound regular;
  private final RunContext context;

  RoundRunner(
      ManagedCluster cluster, ClusterSurvey survey, RoundMeter meter, CounterWatch counters) {
    this.cluster = cluster;
    this.meter = meter;
    context = cluster.context();
    mover = new MoveStep(survey, meter, counters.counters(), context);
    quick = new QuickRound(cluster, mover, counters);
    publisher = new ProfilePublisher(cluster.state(), context);
    regular = new RegularRound(survey, meter, mover, quick, publisher, context);
  }

  /** Publishes the load profile alone, which needs no lock, and returns its path. */
  public String publish(Demand demand) throws IOException {
    cluster.nameservice().checkWritable();
    return publisher.publish(mover.survey().lookUp(demand));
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
      return regular.run(round, demand::get);
    } catch (LbmException held) {
      if (held.reason().stopsOnlyMoves() && !context.stop().isRequested()) {
        publisher
            .attempt(() -> publish(demand.get()))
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
    return regular.run(round, demand);
  }

  /** A few moves under the daemon's lock, if the latest reads show a hot spot. */
  public PlanResult runQuick(Demand latest, DemandSource logs, Lease lock) throws IOException {
    return quick.run(latest, logs, lock);
  }

  /** Makes the moves of a saved plan that still hold. */
  public PlanResult apply(Plan plan, boolean whilePaused) throws IOException {
    MovePreconditions preconditions = cluster.preconditions(Trigger.APPLY, !whilePaused);
    try (Lease lock = preconditions.checkAndLock()) {
      LockedRound round = LockedRound.begin(cluster, preconditions, lock);
      Nameservice nameservice = cluster.nameservice();
      plan.checkIsFor(nameservice.uri(), nameservice.blockPool(), nameservice.nodes());
      LockedRound measured = meter.recordBeforeMoves(round, Optional.empty());
      return mover.run(measured, executor -> executor.apply(plan));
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
              : UndoPlan.lastToUndo(cluster.journal());
      if (undone.isEmpty()) {
        return PlanResult.NONE;
      }
      UndoPlan.announce(undone.get(), context.progress());
      UndoPlan undo = UndoPlan.of(undone.get(), round.history());
      LockedRound measured = meter.recordBeforeMoves(round, Optional.empty());
      return mover.run(measured, executor -> executor.undo(undo));
    }
  }

  /** Throws {@link LbmException} if such a round would be held back now. */
  public void checkMayRun(Trigger trigger) throws IOException {
    meter.noteRestarts();
    cluster.preconditions(trigger, true).check();
  }
}
