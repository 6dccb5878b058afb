package io.hdfslbm.round;

import io.hdfslbm.config.RunContext;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.demand.EarlierEvidence;
import io.hdfslbm.demand.ReadCost;
import io.hdfslbm.demand.Workload;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.plan.HeatWatch;
import io.hdfslbm.plan.Plan;
import java.io.IOException;
import java.util.List;

/** Plans the daemon's quick rounds, from the latest reads and what the last regular round knew. */
final class QuickPlanner {
  private final ClusterSurvey survey;
  private final ReadCost cost;
  private final HeatWatch watch = new HeatWatch();
  private EarlierEvidence earlier = EarlierEvidence.NONE;

  QuickPlanner(ClusterSurvey survey, RunContext context) {
    this.survey = survey;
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
    if (latest.reads() < HeatWatch.LEAST_READS) {
      watch.observe(new Workload(latest.window(), List.of()));
      return false;
    }
    PlanningInput input = survey.glanceAtLatest(latest, earlier);
    watch.observe(input.workload());
    return !plan(input).moves().isEmpty();
  }

  PlanningInput lookUp(Demand latest, List<RoundRecord> history) throws IOException {
    return survey.lookUpLatest(latest, earlier, history);
  }

  Plan plan(PlanningInput input) {
    return new Plan(
        input.cluster().blockPool(),
        input.planner().quickMoves(input.cluster().nodes(), input.workload(), watch.heatLasts()));
  }
}
