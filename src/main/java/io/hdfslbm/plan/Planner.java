package io.hdfslbm.plan;

import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.demand.ReadCost;
import io.hdfslbm.demand.Workload;
import io.hdfslbm.plan.Proposal.LeftAlone;
import io.hdfslbm.rule.Limits;
import io.hdfslbm.rule.Move;
import io.hdfslbm.rule.Rules;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Plans moves with Local Block Migration. The same input gives the same plan. */
public final class Planner {
  private final String algorithm;
  private final ReadCost cost;
  private final Limits limits;
  private final Progress progress;

  public Planner(Settings settings, Progress progress) {
    this.algorithm = settings.get(Settings.ALGORITHM);
    this.cost = ReadCost.from(settings);
    this.limits = Limits.from(settings);
    this.progress = progress;
  }

  public Proposal plan(Cluster cluster, Demand demand) {
    Nodes nodes = cluster.nodes();
    limits.nodes().check(nodes, progress);
    Workload workload = Workload.of(cluster, demand);
    Blocks blocks = new Blocks(nodes, workload, cost);
    Loads loads = new Loads(blocks, workload.window().slots());
    Bounds bounds = new Bounds(blocks, loads);
    double before = loads.objective();
    List<NodeLoad.Level> levelsBefore =
        IntStream.range(0, nodes.all().size()).mapToObj(loads::level).toList();
    List<LeftAlone> leftAlone =
        Obstacles.leftAlone(blocks, new Rules(nodes, limits.withoutBudget()));

    Rules rules = new Rules(nodes, limits);
    Search search = new Search(blocks, loads, rules);
    Plan plan = new Plan(cluster.blockPool(), descend(search));

    double after = loads.objective();
    if (after > before) {
      throw new IllegalStateException(
          "The plan would raise the objective from " + before + " to " + after);
    }
    String reason =
        Obstacles.nothingToMove(workload, leftAlone)
            .orElseGet(() -> Obstacles.noFurtherMove(search, rules));
    return new Proposal(
        plan,
        algorithm,
        workload,
        bounds.around(before, after),
        hottestFirst(nodes, levelsBefore, loads),
        reason,
        leftAlone);
  }

  private List<PlannedMove> descend(Search search) {
    List<PlannedMove> moves = new ArrayList<>();
    while (moves.size() < limits.maxMoves()) {
      Optional<Search.Step> step = search.bestAllowed();
      if (step.isEmpty()) {
        break;
      }
      Move move = search.moveOf(step.get());
      HdfsFile file = move.departure().file();
      moves.add(
          new PlannedMove(
              file.path(),
              file.id(),
              move.group().id(),
              move.block().index(),
              move.source().id(),
              move.target().id(),
              move.bytes(),
              step.get().gain()));
      search.take(step.get());
      progress.tick(() -> "Planned " + Units.count(moves.size(), "move") + "...");
    }
    return moves;
  }

  private static List<NodeLoad> hottestFirst(
      Nodes nodes, List<NodeLoad.Level> before, Loads after) {
    return IntStream.range(0, before.size())
        .mapToObj(node -> new NodeLoad(nodes.all().get(node), before.get(node), after.level(node)))
        .sorted(Comparator.comparingDouble(load -> -load.before().mean()))
        .toList();
  }
}
