package io.hdfslbm.simulate;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.planner.Planner;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.rule.HistoryLimits;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Runs strategies against each other on one trace. */
public final class Experiment {
  /** The trace and the starting placement for one seed. */
  public record Setup(Trace trace, Placement store) {}

  private final Settings settings;
  private final List<Strategy> strategies;
  private final List<Integer> budgets;
  private final List<Double> utilisations;
  private final UnaryOperator<Nodes> whatIf;
  private final Clock clock;
  private final Progress progress;

  /**
   * {@link Strategy#RANDOM} always runs, as the baseline.
   *
   * @param utilisations how busy the cluster as a whole is in the trace's busiest slot
   */
  public Experiment(
      Settings settings,
      Collection<Strategy> strategies,
      List<Integer> budgets,
      List<Double> utilisations,
      UnaryOperator<Nodes> whatIf,
      Clock clock,
      Progress progress) {
    this.whatIf = whatIf;
    this.settings = settings;
    this.strategies =
        Stream.concat(Stream.of(Strategy.RANDOM), strategies.stream()).distinct().sorted().toList();
    this.budgets = budgets.stream().distinct().toList();
    this.utilisations = utilisations.stream().distinct().toList();
    this.clock = clock;
    this.progress = progress;
  }

  /** The same seeds give the same results, though strategies run in parallel. */
  public List<SimulationResult> run(List<Long> seeds, LongFunction<Setup> setups) {

    List<SimulationResult> results = new ArrayList<>();
    for (long seed : seeds) {
      Setup setup = setups.apply(seed);
      List<TraceWindow> windows = TraceWindow.of(setup.trace, settings);
      double peak = peakBytesPerMilliAndNode(setup, seed);
      List<Supplier<SimulationResult>> runs = new ArrayList<>();
      for (Strategy strategy : strategies) {
        for (int budget : strategy.hasBudget() ? budgets : budgets.subList(0, 1)) {
          for (double utilisation : utilisations) {
            runs.add(
                () ->
                    run(setup, windows, strategy, budget, peak / utilisation, seed)
                        .result(budget, utilisation, seed));
          }
        }
      }
      results.addAll(runs.parallelStream().map(Supplier::get).toList());
    }
    return results;
  }

  /** What the first round would plan, as an example to look at. */
  public Proposal firstRound(Setup setup) {
    TraceWindow first = TraceWindow.of(setup.trace, settings).get(0);
    Placement store = setup.store.on(whatIf);
    Settings chosen =
        settings
            .with(Keys.ALGORITHM, strategies.contains(Strategy.AUTO) ? "auto" : "lbm")
            .with(Keys.MAX_MOVES, Collections.max(budgets).toString());
    PlanningInput input = store.input(first.demand().apply(store), HistoryLimits.NONE, chosen);
    return new Planner(input, quietWith(chosen), AbortCheck.NEVER).plan();
  }

  private RunContext quietWith(Settings chosen) {
    return RunContext.of(chosen, clock, Progress.NONE, new Stop());
  }

  /** The first window is only learnt from, unless it is the only one. */
  private Replay run(
      Setup setup,
      List<TraceWindow> windows,
      Strategy strategy,
      int budget,
      double speed,
      long seed) {
    Replay replay =
        new Replay(
            setup.trace,
            setup.store.on(whatIf),
            strategy,
            speed,
            seed,
            quietWith(strategy.in(settings, budget)));
    for (int round = Math.min(1, windows.size() - 1); round < windows.size(); round++) {
      TraceWindow coming = windows.get(round);
      progress.tick(
          () -> "Seed " + seed + ", " + strategy + ": at " + coming.window().start() + "...");
      if (round > 0) {
        replay.round(windows.get(round - 1), coming);
      }
      replay.replay(coming);
    }
    return replay;
  }

  /** On the cluster as it is, so that a what-if's delays can be compared with those without it. */
  private double peakBytesPerMilliAndNode(Setup setup, long seed) {
    long slotMillis = settings.get(Keys.SLOT).toMillis();
    ReadSampler visits = new ReadSampler(ReadCost.from(settings), seed);
    Map<Long, Double> bytesBySlot = new HashMap<>();
    for (int read = 0; read < setup.trace.reads(); read++) {
      long slot = setup.trace.millis(read) / slotMillis;
      visits.of(
          setup.store,
          setup.trace.object(read),
          (block, bytes) -> bytesBySlot.merge(slot, bytes, Double::sum));
    }
    Nodes nodes = setup.store.nodes();
    double fixed =
        Arrays.stream(setup.store.model().steadyLoads(nodes, settings.get(Keys.SEEK_COST))).sum();
    return (bytesBySlot.values().stream().max(Double::compare).orElse(1.0) / slotMillis + fixed)
        / (nodes.liveCount() == 0 ? 1 : Queues.totalSpeed(nodes));
  }
}
