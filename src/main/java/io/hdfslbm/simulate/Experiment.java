package io.hdfslbm.simulate;

import com.google.common.math.Quantiles;
import io.hdfslbm.Progress;
import io.hdfslbm.cluster.PastMove;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.ReadCost;
import io.hdfslbm.demand.ReadHistory;
import io.hdfslbm.plan.Planner;
import io.hdfslbm.plan.Proposal;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Runs strategies against each other on one trace. */
public final class Experiment {
  /** The trace and the starting placement for one seed. */
  public record Setup(Trace trace, Placement store) {}

  private final Settings settings;
  private final List<Strategy> strategies;
  private final List<Integer> budgets;
  private final List<Double> utilisations;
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
      Clock clock,
      Progress progress) {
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
    int slots = ReadHistory.slotsInWindow(settings);
    List<SimulationResult> results = new ArrayList<>();
    for (long seed : seeds) {
      Setup setup = setups.apply(seed);
      List<TraceWindow> windows = TraceWindow.of(setup.trace, settings.get(Settings.SLOT), slots);
      List<Supplier<List<SimulationResult>>> runs = new ArrayList<>();
      for (Strategy strategy : strategies) {
        for (int budget : strategy.hasBudget() ? budgets : budgets.subList(0, 1)) {
          runs.add(() -> run(setup, windows, strategy, budget, seed));
        }
      }
      runs.parallelStream().map(Supplier::get).toList().forEach(results::addAll);
    }
    return results;
  }

  /** What the first round would plan, as an example to look at. */
  public Proposal firstRound(Setup setup) {
    TraceWindow first =
        TraceWindow.of(
                setup.trace, settings.get(Settings.SLOT), ReadHistory.slotsInWindow(settings))
            .get(0);
    Settings chosen =
        settings
            .with(Settings.ALGORITHM, strategies.contains(Strategy.AUTO) ? "auto" : "lbm")
            .with(Settings.MAX_MOVES, Collections.max(budgets).toString());
    return new Planner(chosen, clock, Progress.NONE)
        .plan(null, setup.store.nodes(), first.demand().apply(setup.store));
  }

  /** The first window is only learnt from. Moves take no time. */
  private List<SimulationResult> run(
      Setup setup, List<TraceWindow> windows, Strategy strategy, int budget, long seed) {
    Settings budgeted = settings.with(Settings.MAX_MOVES, Integer.toString(budget));
    Planner planner = new Planner(budgeted, clock, Progress.NONE);
    Placement store = setup.store;
    double[] fixed = store.model().fixedByNode(store.nodes(), settings.get(Settings.SEEK_COST));
    double peak =
        peakBytesPerMilliAndNode(setup, seed)
            + Arrays.stream(fixed).sum() / Math.max(1, store.nodes().liveCount());
    List<Queues> queues =
        utilisations.stream().map(utilisation -> new Queues(fixed, peak / utilisation)).toList();
    ReadSampler visits = new ReadSampler(ReadCost.from(settings), seed);
    Random random = new Random(new SplittableRandom(seed).nextLong());
    LongSummaryStatistics moved = new LongSummaryStatistics();
    List<PastMove> pastMoves = new ArrayList<>();
    double objective = 0;
    for (int round = 1; round < windows.size(); round++) {
      TraceWindow coming = windows.get(round);
      progress.tick(
          () -> "Seed " + seed + ", " + strategy + ": at " + coming.window().start() + "...");
      Placement next =
          strategy.next(store, pastMoves, windows.get(round - 1), coming, budgeted, clock, random);
      next.movedSince(store).forEach(moved);
      store = next;
      objective += planner.objective(store.nodes(), coming.demand().apply(store));
      replay(coming, store, visits, queues, setup.trace.millis(0));
    }
    double rounds = windows.size() - 1;
    List<SimulationResult> results = new ArrayList<>();
    for (int i = 0; i < queues.size(); i++) {
      double[] millis = queues.get(i).latencies();
      List<Double> percentiles = percentilesOf(millis);
      results.add(
          new SimulationResult(
              strategy,
              budget,
              utilisations.get(i),
              seed,
              Arrays.stream(millis).average().orElseThrow(),
              percentiles.get(SimulationResult.PERCENTILES.indexOf(50.0)),
              percentiles.get(SimulationResult.PERCENTILES.indexOf(99.0)),
              objective / rounds,
              moved.getCount() / rounds,
              moved.getSum() / rounds,
              percentiles));
    }
    return results;
  }

  private static List<Double> percentilesOf(double[] millis) {
    List<Integer> indexes =
        SimulationResult.PERCENTILES.stream()
            .map(percent -> (int) Math.round(10 * percent))
            .toList();
    return List.copyOf(
        new TreeMap<>(Quantiles.scale(1000).indexes(indexes).compute(millis)).values());
  }

  private static void replay(
      TraceWindow stretch, Placement store, ReadSampler visits, List<Queues> queues, long origin) {
    for (int read = stretch.first(); read < stretch.end(); read++) {
      long millis = stretch.trace().millis(read) - origin;
      queues.forEach(each -> each.startRead(millis));
      visits.of(
          store,
          stretch.trace().object(read),
          (node, bytes) -> queues.forEach(each -> each.visit(node, bytes)));
      queues.forEach(Queues::endRead);
    }
  }

  private double peakBytesPerMilliAndNode(Setup setup, long seed) {
    long slotMillis = settings.get(Settings.SLOT).toMillis();
    ReadSampler visits = new ReadSampler(ReadCost.from(settings), seed);
    Map<Long, Double> bytesBySlot = new HashMap<>();
    for (int read = 0; read < setup.trace.reads(); read++) {
      long slot = setup.trace.millis(read) / slotMillis;
      visits.of(
          setup.store,
          setup.trace.object(read),
          (node, bytes) -> bytesBySlot.merge(slot, bytes, Double::sum));
    }
    return bytesBySlot.values().stream().max(Double::compare).orElse(1.0)
        / slotMillis
        / Math.max(1, setup.store.nodes().liveCount());
  }
}
