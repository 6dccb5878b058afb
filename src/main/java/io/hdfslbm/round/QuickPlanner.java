package io.hdfslbm.round;

import io.hdfslbm.Progress;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.demand.SteadyLoad;
import io.hdfslbm.demand.Workload;
import io.hdfslbm.journal.MoveHistory;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.metrics.CounterSource;
import io.hdfslbm.plan.HeatWatch;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Planner;
import io.hdfslbm.rule.HistoryLimits;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** Plans the daemon's quick rounds, from the latest reads and what the last regular round knew. */
final class QuickPlanner {
  private final LayoutSource layouts;
  private final CounterSource counters;
  private final RunContext context;
  private final HeatWatch watch = new HeatWatch();
  private List<SteadyLoad> steady = List.of();

  QuickPlanner(LayoutSource layouts, CounterSource counters, RunContext context) {
    this.layouts = layouts;
    this.counters = counters;
    this.context = context;
  }

  /** The latest opens do not show the load that belongs to no file. */
  void learnFrom(Workload regular) {
    steady = SteadyLoad.of(regular);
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
    Cluster cluster = layouts.latestLayoutOf(latest, Set.of());
    watch.observe(Workload.of(cluster, latest));
    return !movesFor(cluster, latest, HistoryLimits.NONE).isEmpty();
  }

  Plan plan(Demand latest, List<RoundRecord> history, Set<Long> cooling) throws IOException {
    Cluster cluster = layouts.latestLayoutOf(latest, cooling);
    return new Plan(
        cluster.blockPool(),
        movesFor(
            cluster, latest, MoveHistory.forPlanning(history, context.settings(), context.now())));
  }

  private List<PlannedMove> movesFor(Cluster cluster, Demand latest, HistoryLimits limits) {
    return new Planner(
            context.settings(),
            limits,
            context.clock(),
            Progress.NONE,
            context.stop()::throwIfRequested)
        .quickMoves(
            NodeSpeeds.of(cluster.nodes(), counters.speeds(), context.settings(), Progress.NONE),
            Workload.of(cluster, latest).plus(steady),
            watch.heatLasts());
  }
}
