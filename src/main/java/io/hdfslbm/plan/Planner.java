package io.hdfslbm.plan;

import com.google.common.collect.Comparators;
import io.hdfslbm.AbortCheck;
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
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.rule.Budget;
import io.hdfslbm.rule.HistoryLimits;
import io.hdfslbm.rule.Limits;
import io.hdfslbm.rule.Rules;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Plans moves with Local Block Migration. The same input gives the same plan, unless the search
 * runs out of time.
 */
public final class Planner {

  private static final int HOTTEST_FILES = 15;

  private final String algorithm;
  private final ReadCost cost;
  private final Limits limits;
  private final Duration timeout;
  private final Clock clock;
  private final Progress progress;
  private final AbortCheck abort;

  public Planner(Settings settings, Clock clock, Progress progress) {
    this(settings, HistoryLimits.NONE, clock, progress, AbortCheck.NEVER);
  }

  public Planner(
      Settings settings, HistoryLimits history, Clock clock, Progress progress, AbortCheck abort) {
    this.abort = abort;
    this.algorithm = settings.get(Settings.ALGORITHM);
    this.cost = ReadCost.from(settings);
    this.limits = Limits.from(settings).with(history);
    this.timeout = settings.get(Settings.PLAN_TIMEOUT);
    this.clock = clock;
    this.progress = progress;
  }

  public Proposal plan(Cluster cluster, Demand demand) {
    return plan(cluster.blockPool(), cluster.nodes(), Workload.of(cluster, demand));
  }

  public Proposal plan(@Nullable String blockPool, Nodes nodes, Workload workload) {
    BooleanSupplier outOfTime = startTimer();
    limits.nodes().check(nodes, progress);
    Blocks blocks = new Blocks(nodes, workload, cost);
    Loads loads = new Loads(blocks, workload.window().slots());
    Bounds bounds = new Bounds(blocks, loads);
    double before = loads.objective();
    List<NodeLoad.Level> levelsBefore =
        IntStream.range(0, nodes.all().size()).mapToObj(loads::level).toList();
    List<LeftAlone> leftAlone =
        StopReasons.leftAlone(blocks, new Rules(nodes, limits.withoutBudget()));

    Rules rules = new Rules(nodes, limits);
    Search search = new Search(blocks, loads, rules, appraisal(blocks, loads), outOfTime);
    double trust = isPlainLbm() ? 1 : workload.basis().trust();
    Plan plan = new Plan(blockPool, descend(search, rules, trust));

    double after = loads.objective();
    if (after > before) {
      throw new IllegalStateException(
          "The plan would raise the objective from " + before + " to " + after);
    }
    String reason =
        outOfTime.getAsBoolean()
            ? Units.format(
                "the search ran out of time: %s is %s",
                Settings.PLAN_TIMEOUT, Units.duration(timeout))
            : StopReasons.nothingToMove(workload, leftAlone)
                .orElseGet(
                    () ->
                        trust < 1 && search.bestAllowed().isPresent()
                            ? StopReasons.poorFit(workload.basis())
                            : StopReasons.noFurtherMove(search, rules));
    return new Proposal(
        plan,
        algorithm,
        workload.summary(),
        bounds.around(before, after),
        hottestFirst(nodes, levelsBefore, loads),
        blocks
            .fileLoads(loads.slots())
            .collect(
                Comparators.greatest(HOTTEST_FILES, Comparator.comparingDouble(FileLoad::load))),
        reason,
        leftAlone);
  }

  /** The few moves of a quick round, from the {@linkplain HeatWatch latest reads}. */
  public List<PlannedMove> quickMoves(Nodes nodes, Workload latest, Duration heatLasts) {
    Blocks blocks = new Blocks(nodes, latest, cost);
    Loads loads = new Loads(blocks, latest.window().slots());
    PaybackFilter payback = new PaybackFilter(blocks, loads, latest, cost, heatLasts);
    if (!payback.isAnyNodeHot()) {
      return List.of();
    }
    Rules rules = new Rules(nodes, limits.withAtMost(Budget.quickMoves(nodes.liveCount())));
    return descend(new Search(blocks, loads, rules, payback, startTimer()), rules, 1);
  }

  /**
   * The best allowed move again and again, even if it is a loss, and without a budget. Each is
   * worked out when it is asked for.
   */
  public Iterator<PlannedMove> leastBadMoves(Nodes nodes, Workload workload) {
    Blocks blocks = new Blocks(nodes, workload, cost);
    Search search =
        new Search(
            blocks,
            new Loads(blocks, workload.window().slots()),
            new Rules(nodes, limits.withoutBudget()),
            GainFilter.AT_FACE_VALUE,
            startTimer());
    return Stream.generate(() -> search.leastBad().map(search::take))
        .takeWhile(Optional::isPresent)
        .map(Optional::orElseThrow)
        .iterator();
  }

  /** Looks at one file's moves as the first step of a plan would. */
  public Explanation explain(Nodes nodes, Workload workload, HdfsFile file) {
    Blocks blocks = new Blocks(nodes, workload.including(file), cost);
    Loads loads = new Loads(blocks, workload.window().slots());
    return new Explainer(blocks, loads, new Rules(nodes, limits), appraisal(blocks, loads))
        .explain(file, workload.window(), workload.basis());
  }

  private boolean isPlainLbm() {
    return algorithm.equals("lbm");
  }

  private GainFilter appraisal(Blocks blocks, Loads loads) {
    return isPlainLbm() ? GainFilter.AT_FACE_VALUE : new SignificanceFilter(blocks, loads);
  }

  /** The objective of the placement as it is. */
  public double objective(Nodes nodes, Workload workload) {
    return new Loads(new Blocks(nodes, workload, cost), workload.window().slots()).objective();
  }

  public LoadProfile profile(Nodes nodes, Workload workload) {
    return LoadProfileBuilder.profile(nodes, workload, cost);
  }

  private BooleanSupplier startTimer() {
    long deadline = clock.millis() + timeout.toMillis();
    return () -> clock.millis() >= deadline;
  }

  /** With less than full trust, it ends at the first move that gains too little beside the best. */
  private List<PlannedMove> descend(Search search, Rules rules, double trust) {
    List<PlannedMove> moves = new ArrayList<>();
    while (!rules.budgetIsSpent()) {
      Optional<Search.Step> step = search.bestAllowed();
      if (step.isEmpty()
          || step.get().gain()
              <= (1 - trust) * (moves.isEmpty() ? step.get().gain() : moves.get(0).gain())) {
        break;
      }
      moves.add(search.take(isPlainLbm() ? step.get() : search.hotterSourceFirst(step.get())));
      progress.tick(() -> "Planned " + Units.count(moves.size(), "move") + "...");
      abort.check();
    }
    return moves;
  }

  private static List<NodeLoad> hottestFirst(
      Nodes nodes, List<NodeLoad.Level> before, Loads after) {
    return IntStream.range(0, before.size())
        .mapToObj(node -> new NodeLoad(nodes.all().get(node), before.get(node), after.level(node)))
        .sorted(Comparator.comparingDouble(load -> -load.before().mean() / load.node().speed()))
        .toList();
  }
}
