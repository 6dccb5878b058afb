package io.hdfslbm.planner;

import com.google.common.collect.Comparators;
import io.hdfslbm.AbortCheck;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Advice;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.Bounds;
import io.hdfslbm.lbm.GainFilter;
import io.hdfslbm.lbm.Loads;
import io.hdfslbm.lbm.LocalBlockMigration;
import io.hdfslbm.lbm.Model;
import io.hdfslbm.load.FileTotal;
import io.hdfslbm.load.LoadLevel;
import io.hdfslbm.load.StreamReads;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.DiskLoads;
import io.hdfslbm.plan.Explainer;
import io.hdfslbm.plan.Explanation;
import io.hdfslbm.plan.Goal;
import io.hdfslbm.plan.NodeExplainer;
import io.hdfslbm.plan.NodeExplanation;
import io.hdfslbm.plan.NodeLoad;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.plan.Proposal.LeftAlone;
import io.hdfslbm.plan.StopReasons;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.queue.Waits;
import io.hdfslbm.rule.Budget;
import io.hdfslbm.rule.Limits;
import io.hdfslbm.rule.Rules;
import java.time.Duration;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Plans moves with Local Block Migration. The same input gives the same plan, unless the search
 * runs out of time.
 */
public final class Planner {

  private static final int HOTTEST_FILES = 15;

  /** The moves of a search, and why it has no more. */
  private record Outcome(List<PlannedMove> moves, String reason) {}

  private final PlanningInput input;
  private final Nodes nodes;
  private final Workload whole;
  private final Limits limits;
  private final boolean isPlainLbm;
  private final RunContext context;
  private final AbortCheck abort;

  public Planner(PlanningInput input, RunContext context, AbortCheck abort) {
    this.input = input;
    nodes = input.nodes();
    whole = input.workload();
    Limits given = Limits.from(context.settings()).with(input.history());
    // The need sets the budget where it is known.
    limits = input.goal() == Goal.WAITING ? given.withAtMost(Integer.MAX_VALUE) : given;
    isPlainLbm = context.get(Keys.ALGORITHM).equals("lbm");
    this.context = context;
    this.abort = abort;
  }

  public Proposal plan() {
    BooleanSupplier outOfTime = startTimer();
    Workload workload = current();
    Optional<String> advice = advice();
    limits.nodes().check(nodes, context.progress());
    PlanningInput current = input.with(workload);
    Model model = current.model();
    Waiting waiting = current.waiting(model, context.settings());
    Blocks blocks = model.blocks();
    Loads loads = model.loads();
    Bounds bounds = new Bounds(model);
    double before = model.objectiveAtFirst();
    Supplier<DiskLoads> disks = DiskLoads.around(model);
    List<LoadLevel> levelsBefore =
        IntStream.range(0, nodes.all().size()).mapToObj(loads::level).toList();
    List<LeftAlone> leftAlone = StopReasons.leftAlone(blocks, rules(limits.withoutBudget()));

    Outcome outcome =
        StopReasons.noNeed(waiting)
            .filter(reason -> input.goal() == Goal.WAITING)
            .map(reason -> new Outcome(List.of(), reason))
            .orElseGet(() -> search(model, outOfTime, advice.isEmpty()));
    Plan plan = new Plan(input.cluster().blockPool(), input.goal(), outcome.moves);
    double after = plan.moves().isEmpty() ? before : model.prices().objective();
    if (after > before) {
      throw new IllegalStateException(
          "The plan would raise the objective from " + before + " to " + after);
    }
    String reason = StopReasons.nothingToMove(whole, workload, leftAlone).orElse(outcome.reason);
    return new Proposal(
        plan,
        context.get(Keys.ALGORITHM),
        whole.summary(whole.filesThatEndedIn(workload).size()),
        bounds.around(before, after),
        waiting,
        plan.moves().isEmpty() ? waiting : current.after(plan.moves()).waiting(context.settings()),
        hottestFirst(levelsBefore, loads),
        disks.get(),
        blocks
            .fileLoads(loads.slots())
            .collect(
                Comparators.greatest(HOTTEST_FILES, Comparator.comparingDouble(FileTotal::load))),
        reason,
        leftAlone,
        advice);
  }

  /** The moves of a quick round, from the {@linkplain HeatWatch latest reads}. */
  public List<PlannedMove> quickMoves(Duration heatLasts) {
    Model model = input.model();
    SteadyHeatFilter heat = new SteadyHeatFilter(model, whole);
    if (!heat.isAnythingHot()) {
      return List.of();
    }
    Rules rules =
        rules(
            input.goal() == Goal.WAITING
                ? limits
                : limits.withAtMost(Budget.quickMoves(nodes.liveCount())));
    return run(
        new LocalBlockMigration(
            model, rules, heat.and(need(model)).and(payback(model, heatLasts)), startTimer()));
  }

  /**
   * The best allowed move again and again, even if it is a loss, and without a budget. Each is
   * worked out when it is asked for.
   */
  public Iterator<PlannedMove> leastBadMoves() {
    LocalBlockMigration search =
        new LocalBlockMigration(
            input.model(), rules(limits.withoutBudget()), GainFilter.AT_FACE_VALUE, startTimer());
    return Stream.generate(search::takeLeastBad)
        .takeWhile(Optional::isPresent)
        .map(step -> PlannedMove.of(step.orElseThrow().move(), step.orElseThrow().gain()))
        .iterator();
  }

  /**
   * Looks at one file's moves as the first step of a plan would. Throws {@link LbmException} if
   * there is no such file.
   */
  public Explanation explain(String path) {
    HdfsFile file =
        input
            .cluster()
            .file(path)
            .orElseThrow(
                () ->
                    LbmException.badInput(
                        path + " is not a file in this cluster or snapshot.",
                        "Give a file, not a folder. A snapshot has only those that were read, which \"top\" lists."));
    Workload current = current();
    boolean ended = whole.filesThatEndedIn(current).contains(file.path());
    Model model = input.with((ended ? whole : current).including(file)).model();
    return new Explainer(
            model,
            rules(limits),
            ended ? (block, target, gain) -> GainFilter.NOTHING : filter(model, need(model)))
        .explain(file, whole, ended, input.goal(), input.waiting(context.settings()));
  }

  /**
   * What makes a node busy, and what keeps that load there. Throws {@link LbmException} unless the
   * name stands for exactly one.
   */
  public NodeExplanation explainNode(String name) {
    NodeInfo node = nodes.named(name);
    Set<String> ended = whole.filesThatEndedIn(current());
    return new NodeExplainer(input.model(), rules(limits.withoutBudget()), ended)
        .explain(
            node, whole, input.goal(), input.waits(), PlanningInput.leastWait(context.settings()));
  }

  private Outcome search(Model model, BooleanSupplier outOfTime, boolean suggestsLbm) {
    GainFilter need = need(model);
    LocalBlockMigration search =
        new LocalBlockMigration(model, rules(limits), filter(model, need), outOfTime);
    List<PlannedMove> moves = run(search);
    if (outOfTime.getAsBoolean()) {
      return new Outcome(
          moves,
          Units.format(
              "the search ran out of time: %s is %s",
              Keys.PLAN_TIMEOUT, Units.duration(context.get(Keys.PLAN_TIMEOUT))));
    }
    if (trust() < 1 && search.couldGoOn()) {
      return new Outcome(moves, StopReasons.poorFit(whole.basis()));
    }
    return new Outcome(
        moves,
        need instanceof WaitFilter waits
            ? waits.reasonToStop().orElseGet(() -> StopReasons.stillWaiting(search))
            : StopReasons.noFurtherMove(search, suggestsLbm));
  }

  /** With less than full trust, it ends at the first move that gains too little beside the best. */
  private List<PlannedMove> run(LocalBlockMigration search) {
    IntConsumer onMove =
        moves -> {
          context.progress().tick(() -> "Planned " + Units.count(moves, "move") + "...");
          abort.check();
        };
    return search.run(1 - trust(), !isPlainLbm, onMove).stream()
        .map(step -> PlannedMove.of(step.move(), step.gain()))
        .toList();
  }

  private Rules rules(Limits within) {
    return new Rules(
        nodes, within, clientsRefresh() ? whole.cautions().withoutStreamed() : whole.cautions());
  }

  private Optional<String> advice() {
    StreamReads streams = new StreamReads(whole);
    return streams.areUntraced() || (streams.areTraced() && !clientsRefresh())
        ? Optional.of(
            "Many reads follow no open in the audit log, so they are likely on streams that stay open, as HBase's do. "
                + Advice.forOpenStreams(!streams.areUntraced()))
        : Optional.empty();
  }

  /** The load of heat that has ended is left out too, or other blocks would make way for it. */
  private Workload current() {
    return isPlainLbm ? whole : whole.withoutEndedHeat();
  }

  private double trust() {
    return isPlainLbm ? 1 : whole.basis().trust();
  }

  /** Says which disks blocks are to leave. */
  private GainFilter need(Model model) {
    return input.goal() == Goal.WAITING
        ? new WaitFilter(
            model, new Waits(model.blocks(), whole.window(), input.queues()), context.settings())
        : new LoadFilter(model);
  }

  private GainFilter filter(Model model, GainFilter need) {
    if (isPlainLbm) {
      return GainFilter.AT_FACE_VALUE;
    }
    return input.goal() == Goal.WAITING
        ? need.and(payback(model, Window.DAY))
            .and(new SignificanceFilter(model, whole.window().spansADay()))
        : need.and(new SignificanceFilter(model, false));
  }

  private GainFilter payback(Model model, Duration heatLasts) {
    return new PaybackFilter(model, whole.window(), input.cost(), heatLasts);
  }

  private boolean clientsRefresh() {
    return context.get(Keys.CLIENTS_REFRESH).isPresent();
  }

  private BooleanSupplier startTimer() {
    long deadline = context.clock().millis() + context.get(Keys.PLAN_TIMEOUT).toMillis();
    return () -> context.clock().millis() >= deadline;
  }

  private List<NodeLoad> hottestFirst(List<LoadLevel> before, Loads after) {
    return IntStream.range(0, before.size())
        .mapToObj(node -> new NodeLoad(nodes.all().get(node), before.get(node), after.level(node)))
        .sorted(Comparator.comparingDouble(load -> -load.before().mean() / load.node().speed()))
        .toList();
  }
}
