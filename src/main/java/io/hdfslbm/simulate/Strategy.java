package io.hdfslbm.simulate;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.planner.Planner;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.rule.HistoryLimits;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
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

  /** In the place of a number of moves: as many as the waiting calls for. */
  static final int BY_NEED = -1;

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

  Settings in(Settings settings, int budget) {
    Settings chosen =
        settings
            .with(Keys.ALGORITHM, this == AUTO ? "auto" : "lbm")
            .with(
                Keys.MAX_MOVES,
                budget == BY_NEED
                    ? "auto"
                    : Integer.toString(hasBudget() ? budget : Integer.MAX_VALUE));
    return hasBudget() ? chosen : chosen.with(Keys.MAX_BYTES, "unlimited");
  }

  /** The reads as a strategy with a budget sees them. */
  Function<Placement, Workload> knownOf(TraceWindow last) {
    return (this == MEAN_GREEDY ? last.averaged() : last).demand();
  }

  private static List<PlannedMove> plan(PlanningInput input, RunContext context) {
    return new Planner(input, context, AbortCheck.NEVER).plan().plan().moves();
  }

  /**
   * The next placement of a strategy without one. It shows what would be possible if moves were
   * free and no stream stayed open.
   */
  Placement place(
      Placement store, TraceWindow past, TraceWindow coming, RunContext context, Random random) {
    Function<Placement, Workload> demand = (this == HINDSIGHT ? coming : past).demand();
    Function<Placement, PlanningInput> input =
        each -> each.input(demand.apply(each), HistoryLimits.NONE, context.settings());
    ToDoubleFunction<Placement> objective = each -> input.apply(each).objective();
    return switch (this) {
      case BEST_OF_1000 -> bestOfMany(store, random, objective);
      case BREAK_OUT ->
          untilStill(store, objective, now -> BreakOut.pass(input.apply(now), context));
      case HINDSIGHT -> untilStill(store, objective, now -> plan(input.apply(now), context));
      default -> store;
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

  /**
   * One plan may move a block only once, so it takes several to converge. With disks, it ends at
   * the first plan whose blocks land too badly for a gain.
   */
  private static Placement untilStill(
      Placement start,
      ToDoubleFunction<Placement> objective,
      Function<Placement, List<PlannedMove>> plan) {
    Placement store = start;
    Placement next = store.after(plan.apply(store));
    while (objective.applyAsDouble(next) < objective.applyAsDouble(store)) {
      store = next;
      next = store.after(plan.apply(store));
    }
    return store;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
