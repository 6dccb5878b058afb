package io.hdfslbm.simulate;

import com.google.common.collect.Comparators;
import com.google.common.math.Quantiles;
import io.hdfslbm.AbortCheck;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.load.HeatWatch;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.planner.Planner;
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

/** One strategy on one trace, with its nodes at one speed. */
final class Replay {
  /** A node whose queue never empties for this many slots is overloaded. */
  private static final int OVERLOAD_SLOTS = 10;

  private record Made(PlannedMove move, Instant time) {}

  private final Strategy strategy;
  private final Settings settings;
  private final RunContext context;
  private final Queues queues;
  private final MovesUnderWay copies;
  private final ReadSampler visits;
  private final Random random;
  private final long origin;
  private final HeatWatch watch = new HeatWatch();
  private final List<Made> made = new ArrayList<>();
  private final LongSummaryStatistics moved = new LongSummaryStatistics();
  private final DoubleSummaryStatistics objectives = new DoubleSummaryStatistics();
  private long quickMoves;
  private Placement store;

  /** The speed is that of a node whose own is 1, in bytes for each millisecond. */
  Replay(
      Trace trace,
      Placement start,
      Strategy strategy,
      double speed,
      long seed,
      RunContext context) {
    this.strategy = strategy;
    this.context = context;
    settings = context.settings();
    store = start;
    origin = trace.millis(0);
    queues =
        new Queues(
            store.nodes(),
            store.model().steadyLoads(store.nodes(), settings.get(Keys.SEEK_COST)),
            speed);
    copies = new MovesUnderWay(store.nodes(), queues, settings);
    visits = new ReadSampler(ReadCost.from(settings), seed);
    random = new Random(new SplittableRandom(seed).nextLong());
  }

  /** A regular round, which plans from the window before. */
  void round(TraceWindow past, TraceWindow coming) {
    Instant now = coming.window().start();
    land(now.toEpochMilli());
    if (strategy.hasBudget()) {
      start(strategy.plan(store, past, limits(now, Duration.ZERO), context), now);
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
      queues.startRead(trace.millis(read) - origin);
      visits.of(store, trace.object(read), queues::visit);
      queues.endRead();
    }
  }

  SimulationResult result(int budget, double utilisation, long seed) {
    double[] millis = queues.latencies();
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
    if (latest.reads() >= HeatWatch.LEAST_READS && copies.underWay().isEmpty()) {
      Instant now = Instant.ofEpochMilli(millis);
      HistoryLimits limits =
          limits(now, Comparators.max(HeatWatch.REST, settings.get(Keys.COOL_DOWN)));
      List<PlannedMove> moves =
          new Planner(store.input(latest, limits, settings), context, AbortCheck.NEVER)
              .quickMoves(watch.heatLasts());
      quickMoves += moves.size();
      start(moves, now);
    }
  }

  private void start(List<PlannedMove> moves, Instant now) {
    for (PlannedMove move : moves) {
      made.add(new Made(move, now));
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
