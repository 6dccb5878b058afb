package io.hdfslbm.planner;

import io.hdfslbm.Progress;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.evidence.NodeSpeeds;
import io.hdfslbm.evidence.Sources;
import io.hdfslbm.evidence.TraceEvidence;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.Model;
import io.hdfslbm.load.FileTotal;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.MeanDisks;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.rule.HistoryLimits;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * All that a plan depends on, but the settings.
 *
 * @param cluster with each node and disk at its speed
 * @param excused the ids of the nodes that seemed slow, but only have a hot disk
 */
public record PlanningInput(
    Cluster cluster, Workload workload, ReadCost cost, HistoryLimits history, Set<String> excused) {
  /** A node with at most this share of the mean load has been drained. */
  private static final double DRAINED = 0.7;

  /**
   * Joins the reads to the layout, refines that with the sources, and gives the nodes their speeds.
   */
  public static PlanningInput of(
      Cluster layout, Demand demand, Sources sources, HistoryLimits history, RunContext context) {
    ReadCost cost = ReadCost.from(context.settings());
    Workload workload = sources.workloadOf(layout, demand, cost);
    TraceEvidence.warnOfSilentNodes(workload, layout.nodes(), context.progress());
    SpeedEstimate speeds = sources.speeds();
    Set<String> excused = Set.of();
    if (layout.nodes().all().stream()
        .anyMatch(node -> node.hasSeveralDisks() && speeds.speedOf(node.id()) < 1)) {
      Nodes rated = NodeSpeeds.of(layout.nodes(), speeds, context.settings(), Progress.NONE);
      excused =
          withHotDisks(Model.of(rated.with(node -> node.with(node.state(), 1)), workload, cost));
    }
    Nodes nodes =
        NodeSpeeds.of(
            layout.nodes(),
            speeds.excusing(excused, context.now()),
            context.settings(),
            context.progress());
    return new PlanningInput(layout.on(nodes), workload, cost, history, excused);
  }

  /**
   * A hot disk's queue makes its whole node look slow. A node that has been drained stays slow, or
   * it would draw blocks again.
   */
  private static Set<String> withHotDisks(Model model) {
    Nodes nodes = model.blocks().nodes();
    double mean = Arrays.stream(model.loads().total()).sum() / nodes.liveCount();
    return new MeanDisks(model.blocks(), model.loads())
        .hottest()
        .map(model.blocks().sites()::node)
        .filter(node -> model.loads().sum(node) > DRAINED * mean)
        .mapToObj(node -> nodes.all().get(node).id())
        .collect(Collectors.toUnmodifiableSet());
  }

  public Nodes nodes() {
    return cluster.nodes();
  }

  public PlanningInput with(Workload other) {
    return new PlanningInput(cluster, other, cost, history, excused);
  }

  /** The same reads, with these moves made. */
  public PlanningInput after(List<PlannedMove> moves) {
    return with(new Plan(null, moves).appliedTo(workload, nodes()));
  }

  /** Of the placement as it is. */
  public double objective() {
    return model().objectiveAtFirst();
  }

  /** Of every file that was read. */
  public List<FileTotal> fileTotals() {
    return new Blocks(nodes(), workload, cost).fileLoads(workload.window().slots()).toList();
  }

  public LoadProfile profile() {
    return LoadProfileBuilder.profile(nodes(), workload, cost);
  }

  Model model() {
    return Model.of(nodes(), workload, cost);
  }
}
