package io.hdfslbm.plan;

import com.google.common.collect.Comparators;
import io.hdfslbm.AbortCheck;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Advice;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.demand.EndedHeat;
import io.hdfslbm.demand.FileDemand;
import io.hdfslbm.demand.ReadCost;
import io.hdfslbm.demand.StreamReads;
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
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Plans moves with Local Block Migration. The same input gives the same plan, unless the search
 * runs out of time.
 */
public final class Planner {

  private static final int HOTTEST_FILES = 15;

  /** A node with at most this share of the mean load has been drained. */
  private static final double DRAINED = 0.7;

  private final String algorithm;
  private final ReadCost cost;
  private final Limits limits;
  private final Duration timeout;
  private final boolean clientsRefresh;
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
    this.clientsRefresh = settings.get(Settings.CLIENTS_REFRESH).isPresent();
    this.clock = clock;
    this.progress = progress;
  }

  public Proposal plan(Cluster cluster, Demand demand) {
    return plan(cluster.blockPool(), cluster.nodes(), Workload.of(cluster, demand));
  }

  public Proposal plan(@Nullable String blockPool, Nodes nodes, Workload whole) {
    BooleanSupplier outOfTime = startTimer();
    Workload workload = whole.withOnly(file -> !hasEnded(file, whole));
    Optional<String> advice = adviceOn(whole);
    limits.nodes().check(nodes, progress);
    Model model = Model.of(nodes, workload, cost);
    Blocks blocks = model.blocks();
    Loads loads = model.loads();
    Bounds bounds = new Bounds(model);
    double before = model.objectiveAtFirst();
    Supplier<DiskLoads> disks = DiskLoads.around(model);
    List<NodeLoad.Level> levelsBefore =
        IntStream.range(0, nodes.all().size()).mapToObj(loads::level).toList();
    List<LeftAlone> leftAlone =
        StopReasons.leftAlone(blocks, rules(nodes, limits.withoutBudget(), workload));

    Rules rules = rules(nodes, limits, workload);
    Search search = new Search(model, rules, appraisal(model), outOfTime);
    double trust = trustIn(workload);
    Plan plan = new Plan(blockPool, descend(search, rules, trust));

    double after = plan.moves().isEmpty() ? before : model.prices().objective();
    if (after > before) {
      throw new IllegalStateException(
          "The plan would raise the objective from " + before + " to " + after);
    }
    String reason =
        outOfTime.getAsBoolean()
            ? Units.format(
                "the search ran out of time: %s is %s",
                Settings.PLAN_TIMEOUT, Units.duration(timeout))
            : StopReasons.nothingToMove(whole, workload, leftAlone)
                .orElseGet(
                    () ->
                        trust < 1 && search.bestAllowed().isPresent()
                            ? StopReasons.poorFit(workload.basis())
                            : StopReasons.noFurtherMove(search, rules, advice.isEmpty()));
    return new Proposal(
        plan,
        algorithm,
        whole.summary(whole.files().size() - workload.files().size()),
        bounds.around(before, after),
        hottestFirst(nodes, levelsBefore, loads),
        disks.get(),
        blocks
            .fileLoads(loads.slots())
            .collect(
                Comparators.greatest(HOTTEST_FILES, Comparator.comparingDouble(FileLoad::load))),
        reason,
        leftAlone,
        advice);
  }

  /** The few moves of a quick round, from the {@linkplain HeatWatch latest reads}. */
  public List<PlannedMove> quickMoves(Nodes nodes, Workload latest, Duration heatLasts) {
    Model model = Model.of(nodes, latest, cost);
    PaybackFilter payback = new PaybackFilter(model, latest, cost, heatLasts);
    if (!payback.isAnythingHot()) {
      return List.of();
    }
    Rules rules = rules(nodes, limits.withAtMost(Budget.quickMoves(nodes.liveCount())), latest);
    return descend(new Search(model, rules, payback, startTimer()), rules, trustIn(latest));
  }

  /**
   * The best allowed move again and again, even if it is a loss, and without a budget. Each is
   * worked out when it is asked for.
   */
  public Iterator<PlannedMove> leastBadMoves(Nodes nodes, Workload workload) {
    Search search =
        new Search(
            Model.of(nodes, workload, cost),
            rules(nodes, limits.withoutBudget(), workload),
            GainFilter.AT_FACE_VALUE,
            startTimer());
    return Stream.generate(() -> search.leastBad().map(search::take))
        .takeWhile(Optional::isPresent)
        .map(Optional::orElseThrow)
        .iterator();
  }

  /** Looks at one file's moves as the first step of a plan would. */
  public Explanation explain(Nodes nodes, Workload workload, HdfsFile file) {
    Predicate<FileDemand> isIt = each -> each.file().path().equals(file.path());
    boolean ended = workload.files().stream().anyMatch(isIt.and(each -> hasEnded(each, workload)));
    Model model =
        Model.of(
            nodes,
            workload.withOnly(isIt.or(each -> !hasEnded(each, workload))).including(file),
            cost);
    return new Explainer(
            model,
            rules(nodes, limits, workload),
            ended ? (block, target, gain) -> GainFilter.NOTHING : appraisal(model))
        .explain(file, workload, ended);
  }

  /** What makes the node busy, and what keeps that load there. */
  public NodeExplanation explain(Nodes nodes, Workload workload, NodeInfo node) {
    return new NodeExplainer(
            Model.of(nodes, workload, cost),
            rules(nodes, limits.withoutBudget(), workload),
            workload.files().stream()
                .filter(file -> hasEnded(file, workload))
                .map(file -> file.file().path())
                .collect(Collectors.toSet()))
        .explain(node, workload);
  }

  /** Of every file that was read. */
  public List<FileLoad> fileLoads(Nodes nodes, Workload workload) {
    return new Blocks(nodes, workload, cost).fileLoads(workload.window().slots()).toList();
  }

  private Rules rules(Nodes nodes, Limits within, Workload workload) {
    Cautions cautions = workload.cautions();
    return new Rules(nodes, within, clientsRefresh ? cautions.withoutStreamed() : cautions);
  }

  private Optional<String> adviceOn(Workload workload) {
    StreamReads streams = new StreamReads(workload);
    return streams.areUntraced() || (streams.areTraced() && !clientsRefresh)
        ? Optional.of(
            "Many reads follow no open in the audit log, so they are likely on streams that stay open, as HBase's do. "
                + Advice.forOpenStreams(!streams.areUntraced()))
        : Optional.empty();
  }

  /** Such a file's load is left out too, or other blocks would make way for it. */
  private boolean hasEnded(FileDemand file, Workload workload) {
    return !isPlainLbm() && EndedHeat.of(file, workload.window());
  }

  private double trustIn(Workload workload) {
    return isPlainLbm() ? 1 : workload.basis().trust();
  }

  private boolean isPlainLbm() {
    return algorithm.equals("lbm");
  }

  private GainFilter appraisal(Model model) {
    return isPlainLbm() ? GainFilter.AT_FACE_VALUE : new SignificanceFilter(model);
  }

  /** The objective of the placement as it is. */
  public double objective(Nodes nodes, Workload workload) {
    return Model.of(nodes, workload, cost).objectiveAtFirst();
  }

  /**
   * The ids of the nodes with a disk so hot that its queue would make the whole node look slow.
   * Those that have been drained are left out, since they would draw blocks again if taken for
   * quick.
   */
  public Set<String> nodesWithHotDisks(Nodes nodes, Workload workload) {
    Blocks blocks = new Blocks(nodes, workload, cost);
    Loads loads = new Loads(blocks, workload.window().slots());
    double mean = Arrays.stream(loads.total()).sum() / nodes.liveCount();
    return new MeanDisks(blocks, loads)
        .hottest()
        .map(blocks.sites()::node)
        .filter(node -> loads.sum(node) > DRAINED * mean)
        .mapToObj(node -> nodes.all().get(node).id())
        .collect(Collectors.toSet());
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
