package io.hdfslbm.simulate;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.Progress;
import io.hdfslbm.cluster.PastMove;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.Workload;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Planner;
import io.hdfslbm.rule.HistoryLimits;
import java.time.Clock;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** Ways to place blocks for the coming window. */
public enum Strategy {
  /** The starting placement, never changed. */
  RANDOM,
  /** The best of 1,000 random placements on the last window, or no change if that is better. */
  BEST_OF_1000,
  /** The paper's search on each block's mean load, blind to when it is read. */
  MEAN_GREEDY,
  LBM,
  /** With the break-out of section III-E, and so without a budget. */
  BREAK_OUT,
  AUTO,
  /** LBM without a budget, on the window that is yet to come. No real planner can do this. */
  HINDSIGHT;

  private static final int TRIES = 1000;

  /** Those without a budget take hours on the layout of a real cluster. */
  public static List<Strategy> usualFor(int objects) {
    return Arrays.stream(values())
        .filter(strategy -> objects <= 2000 || strategy.hasBudget())
        .toList();
  }

  boolean hasBudget() {
    return this == MEAN_GREEDY || this == LBM || this == AUTO;
  }

  /**
   * The placement for the coming window.
   *
   * @param pastMoves kept up to date by the strategies with a budget. The others show what would be
   *     possible if no stream stayed open.
   */
  Placement next(
      Placement store,
      List<PastMove> pastMoves,
      TraceWindow past,
      TraceWindow coming,
      Settings settings,
      Clock clock,
      Random random) {
    Instant start = coming.window().start();
    pastMoves.removeIf(move -> !move.until().isAfter(start));

    Settings chosen = settings.with(Settings.ALGORITHM, this == AUTO ? "auto" : "lbm");
    if (!hasBudget()) {
      chosen =
          chosen
              .with(Settings.MAX_MOVES, Integer.toString(Integer.MAX_VALUE))
              .with(Settings.MAX_BYTES, "unlimited");
    }
    Planner planner =
        new Planner(
            chosen, HistoryLimits.of(Map.of(), pastMoves), clock, Progress.NONE, AbortCheck.NEVER);
    Function<Placement, Workload> demand =
        (this == HINDSIGHT ? coming : this == MEAN_GREEDY ? past.averaged() : past).demand();
    Function<Placement, List<PlannedMove>> plan =
        now -> planner.plan(null, now.nodes(), demand.apply(now)).plan().moves();
    return switch (this) {
      case RANDOM -> store;
      case BEST_OF_1000 ->
          bestOfMany(store, random, each -> planner.objective(each.nodes(), demand.apply(each)));
      case MEAN_GREEDY, LBM, AUTO -> {
        List<PlannedMove> moves = plan.apply(store);
        Instant until = start.plus(settings.get(Settings.MAX_STREAM_AGE));
        moves.forEach(move -> pastMoves.add(move.asPast(true, until)));
        yield store.after(moves);
      }
      case BREAK_OUT ->
          untilStill(store, now -> BreakOut.pass(planner, now.nodes(), demand.apply(now)));
      case HINDSIGHT -> untilStill(store, plan);
    };
  }

  private static Placement bestOfMany(
      Placement store, Random random, ToDoubleFunction<Placement> objective) {
    Placement best = store;
    double least = objective.applyAsDouble(store);
    for (int i = 0; i < TRIES; i++) {
      Placement other = store.placedAtRandom(random);
      double value = objective.applyAsDouble(other);
      if (value < least) {
        best = other;
        least = value;
      }
    }
    return best;
  }

  /** One plan may move a block only once, so it takes several to converge. */
  private static Placement untilStill(
      Placement start, Function<Placement, List<PlannedMove>> plan) {
    Placement store = start;
    for (List<PlannedMove> moves = plan.apply(store); !moves.isEmpty(); moves = plan.apply(store)) {
      store = store.after(moves);
    }
    return store;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
