package io.hdfslbm.round;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.HottestFiles;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.demand.CounterEvidence;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.demand.ReadCost;
import io.hdfslbm.demand.ReadCounts;
import io.hdfslbm.demand.TraceEvidence;
import io.hdfslbm.demand.Workload;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.metrics.SpeedEstimate;
import io.hdfslbm.plan.Explanation;
import io.hdfslbm.plan.GainReview;
import io.hdfslbm.plan.NodeExplanation;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Planner;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.rule.HistoryLimits;
import io.hdfslbm.sampling.CounterSource;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The reads, joined to the layout, and a planner that respects the earlier rounds. */
public record PlanningInput(Cluster cluster, Workload workload, Planner planner) {
  /** Takes the files in {@code more} from the snapshot in any case, and the most read that fit. */
  public static PlanningInput ofSnapshot(
      Path file, Demand logs, CounterSource counters, List<String> more, RunContext context) {
    Demand demand = new PluginDemand(counters, context).inWindow(logs);
    Cluster snapshot =
        SnapshotFile.read(
            file,
            HottestFiles.mostBlocksInThisHeap(),
            new ReadCounts(demand.ofEveryone(), more)::of);
    return of(
        snapshot,
        demand,
        new CounterEvidence(
            CounterSource.named(counters.read(), snapshot.nodes(), context.progress()),
            List.of(),
            context),
        new Planner(
            context.settings(),
            HistoryLimits.of(Map.of(), snapshot.pastMoves()),
            context.clock(),
            context.progress(),
            AbortCheck.NEVER),
        excused -> {});
  }

  /** Tells of the nodes that seemed slow, but only have a hot disk. */
  static PlanningInput of(
      Cluster cluster,
      Demand demand,
      CounterEvidence counted,
      Planner planner,
      Consumer<Set<String>> excuse) {
    RunContext context = counted.context();
    Workload workload =
        Workload.of(cluster, demand, ReadCost.from(context.settings()), counted.moves(), counted);
    TraceEvidence.warnOfSilentNodes(workload, cluster.nodes(), context.progress());
    SpeedEstimate speeds = counted.counters().speeds();
    Set<String> excused = Set.of();
    if (cluster.nodes().all().stream()
        .anyMatch(node -> node.hasSeveralDisks() && speeds.speedOf(node.id()) < 1)) {
      Nodes rated = NodeSpeeds.of(cluster.nodes(), speeds, context.settings(), Progress.NONE);
      excused = planner.nodesWithHotDisks(rated.with(node -> node.with(node.state(), 1)), workload);
      excuse.accept(excused);
    }
    return new PlanningInput(
        cluster.on(
            NodeSpeeds.of(
                cluster.nodes(),
                speeds.excusing(excused, context.now()),
                context.settings(),
                context.progress())),
        workload,
        planner);
  }

  public Proposal plan() {
    return planner.plan(cluster.blockPool(), cluster.nodes(), workload);
  }

  /** The same reads, with the moves that were done. */
  PlanningInput after(PlanResult result) {
    return new PlanningInput(
        cluster, new Plan(null, result.done()).appliedTo(workload, cluster.nodes()), planner);
  }

  /** How the Balancer will know the groups that these moves changed. */
  int[] keysAfter(PlanResult result) {
    Set<Long> moved = result.done().stream().map(PlannedMove::group).collect(Collectors.toSet());
    return after(result).workload.files().stream()
        .flatMap(file -> file.file().groups().stream())
        .filter(group -> moved.contains(group.id()))
        .mapToInt(group -> LoadProfile.keyOfGroup(group.blocks().stream().map(InternalBlock::node)))
        .toArray();
  }

  LoadProfile profile() {
    return planner.profile(cluster.nodes(), workload);
  }

  /** Throws {@link LbmException} if the cluster has no such file. */
  public Explanation explain(String path) {
    HdfsFile file =
        cluster
            .file(path)
            .orElseThrow(
                () ->
                    LbmException.badInput(
                        path + " is not a file in this cluster or snapshot.",
                        "Give a file, not a folder. A snapshot has only those that were read, which \"top\" lists."));
    return planner.explain(cluster.nodes(), workload, file);
  }

  /** Throws {@link LbmException} unless the name stands for exactly one DataNode. */
  public NodeExplanation explainNode(String name) {
    Nodes nodes = cluster.nodes();
    String id = nodes.idsOf(Set.of(name)).get(name);
    if (id == null) {
      throw LbmException.badInput(
          "\"" + name + "\" names no DataNode of this cluster or snapshot, or more than one.",
          "Give its host, its host and port, or its UUID"
              + nodes.all().stream()
                  .findFirst()
                  .map(first -> ", such as " + first.name())
                  .orElse("")
              + ".");
    }
    return planner.explain(nodes, workload, nodes.get(id));
  }

  /**
   * The round with its review, if this is the first chance to hold it against the reads that
   * followed it.
   */
  Optional<RoundRecord> review(RoundRecord round, RunContext context) {
    if (round.effectiveMoves().isEmpty()
        || round.review() != null
        || round.end() == null
        || round.intent().trigger() == Trigger.UNDO) {
      return Optional.empty();
    }
    Optional<GainReview> review =
        GainReview.of(
            round.effectiveMoves(), round.end().time(), cluster.nodes(), workload, planner);
    review.ifPresent(
        found ->
            context
                .progress()
                .say(
                    Units.format(
                        "Round %d was to gain %.3g, and gained %.3g (%.1f%% of the objective) on the %s that followed.",
                        round.number(),
                        RoundSummary.of(round).predictedGain(),
                        found.gain(),
                        100 * found.share(),
                        Units.count(found.reads(), "read"))));
    return review.map(round::with);
  }
}
