package io.hdfslbm.planner;

import io.hdfslbm.Progress;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.BlockCounts;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.evidence.NodeSpeeds;
import io.hdfslbm.evidence.Sources;
import io.hdfslbm.evidence.TraceEvidence;
import io.hdfslbm.evidence.UnnamedLoad;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.Model;
import io.hdfslbm.load.FileTotal;
import io.hdfslbm.load.Misses;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.Goal;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.queue.QueueFit;
import io.hdfslbm.queue.QueueModel;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.queue.Waits;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.rule.HistoryLimits;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * All that a plan depends on, but the settings.
 *
 * @param cluster with each node and disk at its speed
 * @param found the nodes and disks that this window shows to be slow
 */
public record PlanningInput(
    Cluster cluster,
    Workload workload,
    ReadCost cost,
    HistoryLimits history,
    QueueModel queues,
    Goal goal,
    SpeedEstimate found) {

  /** Joins the reads to the layout, and refines that with the sources. */
  public static PlanningInput of(
      Cluster layout, Demand demand, Sources sources, HistoryLimits history, RunContext context) {
    Workload workload = sources.workloadOf(layout, demand, ReadCost.from(context.settings()));
    TraceEvidence.warnOfSilentNodes(workload, layout.nodes(), context.progress());
    return of(layout, workload, sources, history, context);
  }

  /** Fits the queues to the sources' times, and gives the nodes their speeds. */
  public static PlanningInput of(
      Cluster layout,
      Workload workload,
      Sources sources,
      HistoryLimits history,
      RunContext context) {
    ReadCost cost = ReadCost.from(context.settings());
    Nodes bare = layout.nodes().withMemory(sources.counters().memory());
    Optional<QueueFit> fit =
        QueueFit.of(
            NodeSpeeds.of(bare, SpeedEstimate.EQUAL, context.with(Progress.NONE)),
            workload,
            cost,
            sources.timings().apply(workload.window()),
            sources.lastMoves());
    SpeedEstimate found = fit.map(each -> each.slow(context.now())).orElse(SpeedEstimate.EQUAL);
    Nodes nodes =
        NodeSpeeds.of(bare, sources.counters().speeds().plus(found, context.now()), context);
    QueueModel queues =
        fit.map(each -> each.model(nodes, leastWait(context.settings())))
            .orElse(QueueModel.UNKNOWN);
    boolean byWaiting = queues.isKnown() && heedsWaiting(context.settings());
    return new PlanningInput(
        layout.on(nodes),
        workload,
        cost,
        history,
        queues,
        byWaiting ? Goal.WAITING : Goal.LOAD,
        found);
  }

  /** From the DataNodes alone, with no file. The counters must have at least one interval. */
  public static PlanningInput ofCounters(
      Counters counters, List<BlockCounts> blocks, Nodes nodes, RunContext context) {
    return of(
        Cluster.of(null, nodes, List.of()),
        UnnamedLoad.of(counters, blocks, nodes, ReadCost.from(context.settings())),
        Sources.ofWindow(counters, List.of(), context),
        HistoryLimits.NONE,
        context);
  }

  /** For nodes that have their speeds already, where no time is known. */
  public static PlanningInput ofLoad(
      Nodes nodes, Workload workload, HistoryLimits history, Settings settings) {
    return new PlanningInput(
        Cluster.of(null, nodes, List.of()),
        workload,
        ReadCost.from(settings),
        history,
        QueueModel.UNKNOWN,
        Goal.LOAD,
        SpeedEstimate.EQUAL);
  }

  /** Whether a plan goes by the times, if any are known. */
  public static boolean heedsWaiting(Settings settings) {
    return settings.get(Keys.ALGORITHM).equals("auto") && !settings.get(Keys.MIN_WAIT).isZero();
  }

  public Nodes nodes() {
    return cluster.nodes();
  }

  public PlanningInput with(Workload other) {
    return new PlanningInput(cluster, other, cost, history, queues, goal, found);
  }

  public PlanningInput with(QueueModel other) {
    return new PlanningInput(cluster, workload, cost, history, other, goal, found);
  }

  /** The same reads, with these moves made. */
  public PlanningInput after(List<PlannedMove> moves) {
    return with(new Plan(null, moves).appliedTo(workload, nodes()));
  }

  /** Of the placement as it is. */
  public double objective() {
    return model().objectiveAtFirst();
  }

  /** Of every file that was read, whether from the cache or not. */
  public List<FileTotal> fileTotals() {
    return new Blocks(nodes(), workload, cost, Misses.ALL)
        .fileLoads(workload.window().slots())
        .toList();
  }

  public Waiting waiting(Settings settings) {
    return Waiting.of(waits(), leastWait(settings));
  }

  /** Empty if no time is known. */
  public Optional<Waits> waits() {
    return queues.isKnown()
        ? Optional.of(new Waits(blocksByMisses(), workload.window(), queues))
        : Optional.empty();
  }

  /** Each is weighed by the reads that reach its disk. */
  public Blocks blocksByMisses() {
    return new Blocks(nodes(), workload, cost, queues.misses());
  }

  /**
   * The same, sparing the work that this input's model has done. No block of that may have moved.
   */
  Waiting waiting(Model model, Settings settings) {
    return goal == Goal.WAITING
        ? Waiting.of(new Waits(model.blocks(), workload.window(), queues), leastWait(settings))
        : waiting(settings);
  }

  public LoadProfile profile() {
    return LoadProfileBuilder.profile(
        new Blocks(nodes(), workload, cost, misses()), workload.window().slots());
  }

  Model model() {
    return Model.of(nodes(), workload, cost, misses());
  }

  private Misses misses() {
    return goal == Goal.WAITING ? queues.misses() : Misses.ALL;
  }

  /** A plan by load still says whether anyone waits. */
  public static Duration leastWait(Settings settings) {
    return (settings.get(Keys.MIN_WAIT).isZero() ? Settings.defaults() : settings)
        .get(Keys.MIN_WAIT);
  }

  /**
   * The waits of these reads on this layout, at disks that serve as they do in another input with
   * the same nodes.
   */
  public Waits waitsAsIn(PlanningInput other) {
    QueueModel model =
        new QueueModel(
            other.queues.misses(), queues.periods(), other.queues.disks(), other.queues.uses());
    return new Waits(new Blocks(nodes(), workload, cost, model.misses()), workload.window(), model);
  }
}
