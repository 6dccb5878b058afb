package io.hdfslbm.round;

import io.hdfslbm.Progress;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.counters.Served;
import io.hdfslbm.evidence.EarlierEvidence;
import io.hdfslbm.evidence.Sources;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.load.HeatWatch;
import io.hdfslbm.load.LoadBasis;
import io.hdfslbm.load.Workload;
import io.hdfslbm.move.LockedRound;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.move.MovePreconditions;
import io.hdfslbm.move.PlanExecutor;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.planner.Planner;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.DemandSource;
import io.hdfslbm.sampling.CounterWatch;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.survey.ClusterSurvey;
import io.hdfslbm.survey.ProfilePublisher;
import io.hdfslbm.verdict.RoundMeter;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Moves between the daemon's regular rounds. The latest reads and what the last regular round knew
 * raise a suspicion, and fresh samples of the counters must bear it out.
 */
final class QuickRound {
  private record QuickPlan(PlanningInput input, List<PlannedMove> moves) {}

  private final ManagedCluster cluster;
  private final ClusterSurvey survey;
  private final RoundMeter meter;
  private final MoveStep mover;
  private final CounterWatch counters;
  private final RunContext context;

  private final HeatWatch watch = new HeatWatch();
  private EarlierEvidence earlier = EarlierEvidence.NONE;

  /** The suspects that the counters have cleared, which are not sampled again for a while. */
  private Set<String> cleared = Set.of();

  private Instant clearedUntil = Instant.MIN;

  QuickRound(ManagedCluster cluster, MoveStep mover, CounterWatch counters) {
    this.cluster = cluster;
    this.mover = mover;
    this.counters = counters;
    survey = mover.survey();
    meter = mover.meter();
    context = cluster.context();
  }

  /** Without moves, it leaves no round in the journal. */
  PlanResult run(Demand logged, DemandSource logs, StateStore.Lease lock) throws IOException {
    Demand latest = survey.completeLatest(logged);
    if (!seesHotSpot(latest)) {
      return PlanResult.NONE;
    }
    MovePreconditions preconditions = cluster.preconditions(Trigger.DAEMON, true);
    meter.noteRestarts();
    preconditions.check();
    LockedRound begun = LockedRound.begin(cluster, preconditions, lock);
    preconditions.checkOpenMoves(begun.history());
    QuickPlan planned = meter.isBehind(begun.history()) ? null : plan(latest, begun);
    if (planned == null) {
      return PlanResult.NONE;
    }
    LockedRound round = meter.recordBeforeMoves(begun.following(logs::renames), Optional.of(logs));
    preconditions.checkWanted();
    return mover.run(round, executor -> moveAndPublish(planned, executor));
  }

  private PlanResult moveAndPublish(QuickPlan planned, PlanExecutor executor) throws IOException {
    PlanResult result =
        executor.executeQuick(new Plan(null, planned.input().goal(), planned.moves()));
    if (!result.done().isEmpty()) {
      ProfilePublisher publisher = new ProfilePublisher(cluster.state(), context);
      publisher.attempt(() -> publisher.publishAsHot(planned.input(), result.done()));
    }
    return result;
  }

  /** Takes a regular round's input, with its moves made. */
  void learnFrom(PlanningInput regular) {
    earlier = EarlierEvidence.of(regular.workload(), regular.nodes(), regular.cost());
  }

  /**
   * Whether a plan could have moves. It needs neither the journal nor, for a few reads, the
   * NameNode.
   */
  private boolean seesHotSpot(Demand latest) throws IOException {
    if (latest.reads() + latest.tracedReads() < Yardsticks.SOME_READS) {
      watch.observe(Workload.ofOpens(latest.window(), List.of(), 0, 0));
      return false;
    }
    PlanningInput input = survey.glanceAtLatest(latest, this::suspect);
    watch.observe(input.workload());
    return !planFrom(input).moves().isEmpty();
  }

  /**
   * It takes as long as two samples. Where there are no counters, the log must do, as for any
   * round.
   */
  private @Nullable QuickPlan plan(Demand latest, LockedRound round) throws IOException {
    List<RoundRecord> history = round.history();
    QuickPlan suspected =
        planFrom(
            survey.lookUpLatest(
                latest, survey.sourcesFor(latest, this::suspect, history), history));
    Set<String> suspects =
        suspected.moves().stream().map(PlannedMove::from).collect(Collectors.toSet());
    if (suspects.isEmpty()
        || (cleared.containsAll(suspects) && context.now().isBefore(clearedUntil))) {
      return null;
    }
    Periods periods = context.periods();
    Optional<Served> fresh =
        counters.await(
            context.now().minus(periods.quickSpan().dividedBy(2)),
            periods.sampleGap().dividedBy(2),
            round.preconditions().duringLongWork());
    Sources known = survey.sourcesFor(latest, earlier, history);
    Sources sources =
        fresh
            .map(served -> known.withFresh(served, earlier.cautions(), suspected.input().cost()))
            .orElse(known);
    QuickPlan checked = planFrom(survey.lookUpLatest(latest, sources, history));
    if (checked.moves().isEmpty()) {
      cleared = suspects;
      clearedUntil = context.now().plus(periods.quickSpan());
      return null;
    }
    return checked;
  }

  /** The fit of an hour ago does not rule out a hot spot now. */
  private Workload suspect(Workload soFar, Nodes nodes) {
    return earlier.refine(soFar, nodes).on(LoadBasis.OPENS);
  }

  private QuickPlan planFrom(PlanningInput input) {
    Planner planner =
        new Planner(input, context.with(Progress.NONE), context.stop()::throwIfRequested);
    return new QuickPlan(input, planner.quickMoves(watch.heatLasts()));
  }
}
