package io.hdfslbm.simulate;

import com.google.common.collect.Iterables;
import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.rule.Budget;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Runs strategies against each other on one trace. */
public final class Experiment {
  /**
   * The trace and the starting placement for one seed.
   *
   * @param diskSpeed that of a usual disk in bytes for each millisecond, if the cluster is a real
   *     one
   */
  public record Setup(Trace trace, Placement store, OptionalDouble diskSpeed) {}

  /** The utilisation for disks whose speed is not known. */
  private static final double USUAL_UTILISATION = 0.7;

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
   * @param budgets empty for that of the settings
   * @param utilisations how busy the cluster as a whole would be without caches, in the trace's
   *     busiest slot. Empty for disks of their real speed.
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
        for (int budget :
            Iterables.limit(
                budgetsOf(strategy, setup), strategy.hasBudget() ? Integer.MAX_VALUE : 1)) {
          for (double utilisation : utilisationsOf(setup, peak)) {
            runs.add(
                () ->
                    run(
                            start(setup, strategy, budget, peak / utilisation, seed),
                            windows,
                            "Seed " + seed + ", " + strategy)
                        .result(budget, utilisation, seed));
          }
        }
      }
      results.addAll(runs.parallelStream().map(Supplier::get).toList());
    }
    return results;
  }

  /**
   * Whether the disks have their real speed, so that the milliseconds are those that readers would
   * see.
   */
  public boolean isTimed(Setup setup) {
    return utilisations.isEmpty() && setup.diskSpeed.isPresent();
  }

  /** What the first round would plan, as an example to look at. */
  public Proposal firstRound(Setup setup, long seed) {
    TraceWindow first = TraceWindow.of(setup.trace, settings).get(0);
    Strategy strategy = strategies.contains(Strategy.AUTO) ? Strategy.AUTO : Strategy.LBM;
    double peak = peakBytesPerMilliAndNode(setup, seed);
    Replay replay =
        start(
            setup,
            strategy,
            Collections.max(budgetsOf(strategy, setup)),
            peak / utilisationsOf(setup, peak).get(0),
            seed);
    replay.warmUp(first);
    return replay.plan(first);
  }

  private List<Integer> budgetsOf(Strategy strategy, Setup setup) {
    boolean byNeed =
        strategy == Strategy.AUTO && isTimed(setup) && !settings.get(Keys.MIN_WAIT).isZero();
    return !budgets.isEmpty()
        ? budgets
        : List.of(
            settings
                .get(Keys.MAX_MOVES)
                .orElse(
                    byNeed ? Strategy.BY_NEED : Budget.autoMoves(setup.store.nodes().liveCount())));
  }

  private List<Double> utilisationsOf(Setup setup, double peak) {
    return !utilisations.isEmpty()
        ? utilisations
        : List.of(
            isTimed(setup)
                ? peak / (setup.diskSpeed.orElseThrow() * setup.store.nodes().usualDisks())
                : USUAL_UTILISATION);
  }

  private Replay start(Setup setup, Strategy strategy, int budget, double speed, long seed) {
    return new Replay(
        setup.trace,
        setup.store.on(whatIf),
        strategy,
        speed,
        isTimed(setup),
        seed,
        RunContext.of(strategy.in(settings, budget), clock, Progress.NONE, new Stop()));
  }

  /** The first window is only learnt from. */
  private Replay run(Replay replay, List<TraceWindow> windows, String name) {
    replay.warmUp(windows.get(0));
    for (int round = 1; round < windows.size(); round++) {
      TraceWindow coming = windows.get(round);
      progress.tick(() -> name + ": at " + coming.window().start() + "...");
      replay.round(windows.get(round - 1), coming);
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
          (group, block, bytes) -> bytesBySlot.merge(slot, bytes, Double::sum));
    }
    Nodes nodes = setup.store.nodes();
    double fixed =
        Arrays.stream(setup.store.model().steadyLoads(nodes, settings.get(Keys.SEEK_COST))).sum();
    return (bytesBySlot.values().stream().max(Double::compare).orElse(1.0) / slotMillis + fixed)
        / (nodes.liveCount() == 0 ? 1 : Queues.totalSpeed(nodes));
  }
}
