package io.hdfslbm.round;

import io.hdfslbm.Units;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.CounterFit;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.demand.ReadCost;
import io.hdfslbm.demand.TracedDemand;
import io.hdfslbm.demand.Window;
import io.hdfslbm.demand.Workload;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.metrics.CounterSource;
import io.hdfslbm.metrics.CountersCsv;
import io.hdfslbm.metrics.Interval;
import io.hdfslbm.metrics.JmxSampler;
import io.hdfslbm.metrics.Served;
import io.hdfslbm.plan.Plan;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Joins the reads to the layout, and fits them to the counters where that is the best evidence. */
public final class MeasuredDemand {
  /**
   * Live counters that show less than this, in less than {@link #LONG_ENOUGH}, are too little to go
   * by.
   */
  private static final int LEAST_READS = 100;

  private static final Duration LONG_ENOUGH = Duration.ofMinutes(5);

  private MeasuredDemand() {}

  /**
   * Throws {@link LbmException} if the admin gave a file of counters that does not go with the
   * rest.
   */
  public static Workload of(
      Cluster cluster,
      Demand demand,
      CounterSource counters,
      List<RoundRecord> history,
      RunContext context) {
    Workload guess = Workload.of(cluster, demand);
    // A client trace needs no fit, but the nodes' speeds come from these samples too.
    Served all = Served.of(counters.samples());
    if (!demand.traffic().isEmpty()) {
      new TracedDemand(cluster, demand).warnOfSilentNodes(context.progress());
      return guess;
    }
    counters.file().ifPresent(file -> checkFits(file, all, cluster.nodes(), demand.window()));
    Optional<AroundLastMoves> around = AroundLastMoves.of(history, all);
    if (around.isEmpty() || !isTooSoon(around.get(), demand.window())) {
      return fit(
          guess,
          around.map(AroundLastMoves::after).orElse(all),
          cluster.nodes(),
          counters,
          context);
    }
    // The earlier counters belong to the earlier layout. A block takes its fitted load with it.
    Plan moves = new Plan(null, around.get().round().effectiveMoves());
    Workload earlier = moves.reversed().appliedTo(guess, cluster.nodes());
    return moves.appliedTo(
        fit(earlier, around.get().before(), cluster.nodes(), counters, context), cluster.nodes());
  }

  /** Whether the counters from before the moves cover much more of the window than those since. */
  private static boolean isTooSoon(AroundLastMoves around, Window window) {
    return 2 * around.after().millisIn(window.start(), window.end())
        < around.before().millisIn(window.start(), window.end());
  }

  private static Workload fit(
      Workload guess, Served served, Nodes nodes, CounterSource counters, RunContext context) {
    return counters.file().isPresent() || isEnough(served, guess.window())
        ? CounterFit.of(guess, served, nodes, ReadCost.from(context.settings())).orElse(guess)
        : guess;
  }

  private static boolean isEnough(Served served, Window window) {
    return window.length().compareTo(JmxSampler.LEAST_GAP) >= 0
        && (served.sum(Interval::reads) >= LEAST_READS
            || served.byNode().stream().anyMatch(node -> node.millis() >= LONG_ENOUGH.toMillis()));
  }

  private static void checkFits(Path file, Served served, Nodes nodes, Window window) {
    List<Interval> ours =
        served.intervals().stream().filter(each -> nodes.find(each.node()).isPresent()).toList();
    if (ours.isEmpty()) {
      throw CountersCsv.KIND.unusable(
          file,
          "it has no rising totals for any of this cluster's DataNodes, which it must name by their UUIDs");
    }
    Instant first =
        Instant.ofEpochMilli(ours.stream().mapToLong(Interval::startMillis).min().orElseThrow());
    Instant last =
        Instant.ofEpochMilli(ours.stream().mapToLong(Interval::endMillis).max().orElseThrow());
    if (!first.isBefore(window.end()) || !last.isAfter(window.start())) {
      throw CountersCsv.KIND.unusable(
          file,
          Units.format(
              "it runs from %s to %s, but the log's window from %s to %s; check %s",
              Units.time(first),
              Units.time(last),
              Units.time(window.start()),
              Units.time(window.end()),
              Settings.LOG_TIME_ZONE));
    }
  }
}
