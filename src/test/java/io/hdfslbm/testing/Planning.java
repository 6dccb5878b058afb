package io.hdfslbm.testing;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.evidence.Evidence;
import io.hdfslbm.evidence.Sources;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.planner.Planner;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.rule.HistoryLimits;
import java.time.Clock;
import java.util.List;

/** Plans from the opens alone, or from a ready workload. */
public record Planning(RunContext context, HistoryLimits history) {
  public static Planning with(Settings settings, Clock clock) {
    return with(settings, HistoryLimits.NONE, clock);
  }

  public static Planning with(Settings settings, HistoryLimits history, Clock clock) {
    return new Planning(RunContext.of(settings, clock, Progress.NONE, new Stop()), history);
  }

  public static Workload workloadOf(Cluster cluster, Demand demand) {
    return workloadOf(cluster, demand, Sources.NONE.evidence());
  }

  public static Workload workloadOf(Cluster cluster, Demand demand, Evidence evidence) {
    return Sources.ofEarlier(evidence, Counters.NONE, List.of())
        .workloadOf(cluster, demand, ReadCost.from(Settings.defaults()));
  }

  public static Proposal planOf(PlanningInput input, Settings settings) {
    return new Planner(input, Clusters.context(settings), AbortCheck.NEVER).plan();
  }

  public PlanningInput input(Nodes nodes, Workload workload) {
    return PlanningInput.ofLoad(nodes, workload, history, context.settings());
  }

  public Planner planner(Nodes nodes, Workload workload) {
    return new Planner(input(nodes, workload), context, AbortCheck.NEVER);
  }

  public Proposal plan(Nodes nodes, Workload workload) {
    return planner(nodes, workload).plan();
  }

  public Proposal plan(Cluster cluster, Demand demand) {
    return plan(cluster.nodes(), workloadOf(cluster, demand));
  }

  /** From the counters alone, as {@code measure} has them. */
  public static PlanningInput measured(List<Sample> samples, Nodes nodes) {
    return PlanningInput.ofCounters(
        Counters.of(samples, SpeedEstimate.EQUAL),
        List.of(),
        nodes,
        Clusters.context(Settings.defaults()));
  }
}
