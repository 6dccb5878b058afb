package io.hdfslbm.simulate;

import com.google.common.collect.Comparators;
import com.google.common.math.Quantiles;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.hdfslbm.AbortCheck;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.evidence.Relocation;
import io.hdfslbm.evidence.Sources;
import io.hdfslbm.load.HeatWatch;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.planner.Planner;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.rule.HistoryLimits;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** One strategy on one trace, with its nodes at one speed. */
final class Replay {
  /** A node whose queue never empties for this many slots is overloaded. */
  private static final int OVERLOAD_SLOTS = 10;

  /** A read from the page cache waits only for a network of 10 Gbit/s. */
  private static final double CACHED_BYTES_PER_MILLI = 1.25e6;

  private record Made(PlannedMove move, Instant time) {}

  private final Strategy strategy;
  private final Settings settings;
  private final RunContext context;
  private final Queues queues;
  private final Caches caches;
  private final SimulatedCounters counters;
  private final boolean isTimed;
  private final long seekBytes;
  private final DoubleStream.Builder latencies = DoubleStream.builder();
  private final MovesUnderWay copies;
  private final ReadSampler visits;
  private final Random random;
  private final long origin;
  private final HeatWatch watch = new HeatWatch();
  private final List<Relocation> relocations = new ArrayList<>();
  private final List<Made> made = new ArrayList<>();
  private final LongSummaryStatistics moved = new LongSummaryStatistics();
  private final DoubleSummaryStatistics objectives = new DoubleSummaryStatistics();

  /** By a node's id, when a quick round last took blocks off it. */
  private final Map<String, Instant> relieved = new HashMap<>();

  private long quickMoves;
  private Placement store;

  /**
   * Takes the speed of a node whose own is 1, in bytes for each millisecond.
   *
   * @param isTimed whether that speed is a real one, so that the planner may go by the times
   */
  Replay(
      Trace trace,
      Placement start,
      Strategy strategy,
      double speed,
      boolean isTimed,
      long seed,
      RunContext context) {
    this.isTimed = isTimed;
    this.strategy = strategy;
    this.context = context;
    settings = context.settings();
    store = start;
    origin = trace.millis(0);
    seekBytes = settings.get(Keys.SEEK_COST);
    double[] fixed = store.model().steadyLoads(store.nodes(), seekBytes);
    queues = new Queues(store.nodes(), fixed, speed);
    caches = new Caches(store.nodes(), seed);
    counters = new SimulatedCounters(store.nodes(), settings.get(Keys.SLOT), fixed);
    copies = new MovesUnderWay(store.nodes(), queues, settings);
    visits = new ReadSampler(ReadCost.from(settings), seed);
    random = new Random(new SplittableRandom(seed).nextLong());
  }

  /** A regular round, which plans from the window before. */
  void round(TraceWindow past, TraceWindow coming) {
    Instant now = coming.window().start();
    land(now.toEpochMilli());
    if (strategy.hasBudget()) {
      start(
          planner(strategy.knownOf(past).apply(store), limits(now, Duration.ZERO), true)
              .plan()
              .plan()
              .moves(),
          now);
      counters.forgetBefore(now.minus(Periods.USUAL.quickSpan()));
    } else {
      Placement next = strategy.place(store, past, coming, context, random);
      next.movedSince(store).forEach(moved);
      store = next;
    }
  }

  void replay(TraceWindow window) {
    Workload settled = window.demand().apply(store.after(copies.underWay()));
    objectives.accept(store.input(settled, HistoryLimits.NONE, settings).objective());
    Trace trace = window.trace();
    boolean watches = strategy == Strategy.AUTO && settings.get(Keys.QUICK_ROUNDS);
    long poll =
        Math.max(settings.get(Keys.POLL_INTERVAL).toMillis(), window.window().slot().toMillis());
    long start = window.window().start().toEpochMilli();
    long lastPoll = start;
    for (int read = window.first(); read < window.end(); read++) {
      long due = start + (trace.millis(read) - start) / poll * poll;
      if (watches && due > lastPoll) {
        lastPoll = due;
        quickRound(window, due);
      }
      land(trace.millis(read));
      latencies.add(read(trace, read));
    }
  }

  /** Fills the caches and the counters with a window that is only learnt from. */
  void warmUp(TraceWindow window) {
    if (isTimed || store.nodes().all().stream().anyMatch(node -> node.memory() > 0)) {
      IntStream.range(window.first(), window.end()).forEach(read -> read(window.trace(), read));
    }
  }

  /** What a regular round would plan from the window. */
  Proposal plan(TraceWindow window) {
    return planner(window.demand().apply(store), HistoryLimits.NONE, true).plan();
  }

  /** Returns its milliseconds. It ends with its slowest block. */
  @CanIgnoreReturnValue
  private double read(Trace trace, int read) {
    double arrival = (double) (trace.millis(read) - origin);
    DoubleSummaryStatistics times = new DoubleSummaryStatistics();
    visits.of(
        store,
        trace.object(read),
        (group, block, cost) -> {
          double bytes = Math.max(0, cost - (double) seekBytes);
          double missed = caches.missedShare(group, block, bytes);
          double millis =
              missed > 0
                  ? queues.serve(block.node(), block.volume(), arrival, cost - (1 - missed) * bytes)
                      - arrival
                  : bytes / CACHED_BYTES_PER_MILLI;
          if (isTimed && strategy == Strategy.AUTO) {
            counters.add(block.node(), trace.millis(read), bytes, millis);
          }
          times.accept(millis);
        });
    return Math.max(0, times.getMax());
  }

  private Planner planner(Workload workload, HistoryLimits limits, boolean withTimes) {
    PlanningInput input =
        withTimes && isTimed && strategy == Strategy.AUTO
            ? PlanningInput.of(
                Cluster.of(null, store.nodes(), List.of()),
                workload,
                new Sources(
                    store.model(),
                    relocations,
                    Counters.NONE,
                    window -> counters.in(window, seekBytes)),
                limits,
                context)
            : store.input(workload, limits, settings);
    return new Planner(input, context, AbortCheck.NEVER);
  }

  SimulationResult result(int budget, double utilisation, long seed) {
    double[] millis = latencies.build().toArray();
    List<Integer> indexes =
        SimulationResult.PERCENTILES.stream()
            .map(percent -> (int) Math.round(10 * percent))
            .toList();
    List<Double> percentiles =
        List.copyOf(new TreeMap<>(Quantiles.scale(1000).indexes(indexes).compute(millis)).values());
    double rounds = (double) objectives.getCount();
    return new SimulationResult(
        strategy,
        budget,
        utilisation,
        seed,
        Arrays.stream(millis).average().orElseThrow(),
        percentiles.get(SimulationResult.PERCENTILES.indexOf(50.0)),
        percentiles.get(SimulationResult.PERCENTILES.indexOf(99.0)),
        objectives.getAverage(),
        (double) moved.getCount() / rounds,
        (double) moved.getSum() / rounds,
        (double) quickMoves / rounds,
        (double) queues.busyFor(settings.get(Keys.SLOT).multipliedBy(OVERLOAD_SLOTS)),
        percentiles);
  }

  /** As in the daemon, no round starts while another has moves under way. */
  private void quickRound(TraceWindow window, long millis) {
    land(millis);
    Workload latest =
        window
            .latestBefore(millis)
            .demand(HeatWatch.MOST_FILES)
            .apply(store.after(copies.underWay()));
    watch.observe(latest);
    if (latest.reads() >= Yardsticks.SOME_READS && copies.underWay().isEmpty()) {
      Instant now = Instant.ofEpochMilli(millis);
      relieved.values().removeIf(time -> !time.plus(settings.get(Keys.INTERVAL)).isAfter(now));
      HistoryLimits limits =
          limits(now, Comparators.max(Window.DAY, settings.get(Keys.COOL_DOWN)))
              .withRelieved(relieved.keySet());
      List<PlannedMove> suspected = planner(latest, limits, false).quickMoves(watch.heatLasts());
      List<PlannedMove> moves =
          isTimed && !suspected.isEmpty()
              ? planner(latest, limits, true).quickMoves(watch.heatLasts())
              : suspected;
      quickMoves += moves.size();
      moves.forEach(move -> relieved.put(move.from(), now));
      start(moves, now);
    }
  }

  private void start(List<PlannedMove> moves, Instant now) {
    for (PlannedMove move : moves) {
      made.add(new Made(move, now));
      relocations.add(
          new Relocation(
              move.group(),
              move.index(),
              move.from(),
              move.to(),
              move.bytes(),
              now.toEpochMilli()));
      moved.accept(move.bytes());
    }
    copies.start(moves, (double) (now.toEpochMilli() - origin));
  }

  private void land(long millis) {
    store = store.after(copies.landedBy((double) (millis - origin)));
  }

  private HistoryLimits limits(Instant now, Duration coolDown) {
    Duration streamAge = settings.get(Keys.MAX_STREAM_AGE);
    Map<Long, String> resting = new HashMap<>();
    copies.underWay().forEach(move -> resting.put(move.group(), "it is moving"));
    made.stream()
        .filter(each -> each.time.plus(coolDown).isAfter(now))
        .forEach(each -> resting.put(each.move.group(), "it is cooling down"));
    return HistoryLimits.of(
        resting,
        made.stream()
            .map(each -> each.move.asPast(true, each.time.plus(streamAge)))
            .filter(move -> move.until().isAfter(now))
            .toList());
  }
}
