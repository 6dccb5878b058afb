package io.hdfslbm.round;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.demand.DemandBasis;
import io.hdfslbm.demand.EarlierEvidence;
import io.hdfslbm.demand.Evidence;
import io.hdfslbm.demand.FreshCounters;
import io.hdfslbm.demand.ReadCost;
import io.hdfslbm.demand.Workload;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.plan.HeatWatch;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Plans the daemon's quick rounds. The latest reads and what the last regular round knew raise a
 * suspicion, and fresh samples of the counters must bear it out.
 */
final class QuickPlanner {
  /** The moves of a quick round, and what they were planned from. */
  record QuickPlan(PlanningInput input, Plan plan) {
    Set<String> sources() {
      return plan.moves().stream().map(PlannedMove::from).collect(Collectors.toSet());
    }
  }

  private final ClusterSurvey survey;
  private final CounterWatch counters;
  private final RunContext context;
  private final ReadCost cost;
  private final HeatWatch watch = new HeatWatch();
  private EarlierEvidence earlier = EarlierEvidence.NONE;

  /** The suspects that the counters have cleared, which are not sampled again for a while. */
  private Set<String> cleared = Set.of();

  private Instant clearedUntil = Instant.MIN;

  QuickPlanner(ClusterSurvey survey, CounterWatch counters) {
    this.survey = survey;
    this.counters = counters;
    context = counters.context();
    cost = ReadCost.from(context.settings());
  }

  /** Takes a regular round's input, with its moves made. */
  void learnFrom(PlanningInput regular) {
    earlier = EarlierEvidence.of(regular.workload(), regular.cluster().nodes(), cost);
  }

  /**
   * Whether a plan could have moves. It needs neither the journal nor, for a few reads, the
   * NameNode.
   */
  boolean seesHotSpot(Demand latest) throws IOException {
    if (latest.reads() + latest.tracedReads() < HeatWatch.LEAST_READS) {
      watch.observe(new Workload(latest.window(), List.of()));
      return false;
    }
    PlanningInput input = survey.glanceAtLatest(latest, this::suspect);
    watch.observe(input.workload());
    return !planFrom(input).plan().moves().isEmpty();
  }

  /**
   * It takes as long as two samples. Where there are no counters, the log must do, as for any
   * round.
   */
  Optional<QuickPlan> plan(Demand latest, List<RoundRecord> history, AbortCheck abort)
      throws IOException {
    Set<String> suspects = planFrom(survey.lookUpLatest(latest, this::suspect, history)).sources();
    if (suspects.isEmpty()
        || (cleared.containsAll(suspects) && context.now().isBefore(clearedUntil))) {
      return Optional.empty();
    }
    Periods periods = context.periods();
    Evidence evidence =
        counters
            .await(
                context.now().minus(periods.quickSpan().dividedBy(2)),
                periods.sampleGap().dividedBy(2),
                abort)
            .<Evidence>map(fresh -> new FreshCounters(fresh, earlier.cautions(), cost))
            .orElse(earlier);
    QuickPlan checked = planFrom(survey.lookUpLatest(latest, evidence, history));
    if (checked.plan().moves().isEmpty()) {
      cleared = suspects;
      clearedUntil = context.now().plus(periods.quickSpan());
      return Optional.empty();
    }
    return Optional.of(checked);
  }

  /** The fit of an hour ago does not rule out a hot spot now. */
  private Workload suspect(Workload soFar, Nodes nodes) {
    return earlier.refine(soFar, nodes).on(DemandBasis.OPENS);
  }

  private QuickPlan planFrom(PlanningInput input) {
    return new QuickPlan(
        input,
        new Plan(
            input.cluster().blockPool(),
            input
                .planner()
                .quickMoves(input.cluster().nodes(), input.workload(), watch.heatLasts())));
  }
}
