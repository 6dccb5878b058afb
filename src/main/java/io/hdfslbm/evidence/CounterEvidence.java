package io.hdfslbm.evidence;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.CounterCheck;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.CountersCsv;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.SlotRange;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * Fits the estimate to the DataNodes' counters, wherever the load is not known exactly.
 *
 * @param moves those that may lie within the window
 */
public record CounterEvidence(Counters counters, List<Relocation> moves, RunContext context)
    implements Evidence {

  /** Throws {@link LbmException} if the admin gave a file that does not go with the rest. */
  @Override
  public Workload refine(Workload soFar, Nodes nodes) {
    CounterCheck check = counters.check();
    Served all = check.served();
    Window window = soFar.window();
    if (soFar.exact().keySet().stream().allMatch(node -> nodes.find(node).isEmpty())) {
      counters.file().ifPresent(file -> checkFits(file, all, nodes, window));
    }
    ListMultimap<String, Relocation> latestFirst = ArrayListMultimap.create();
    for (Relocation move :
        moves.stream().sorted(Comparator.comparingLong(Relocation::millis).reversed()).toList()) {
      latestFirst.put(move.from(), move);
      latestFirst.put(move.to(), move);
    }
    List<Interval> usable = new ArrayList<>();
    Multimaps.asMap(Multimaps.index(all.intervals(), Interval::node))
        .forEach(
            (node, own) -> {
              SlotRange exact = soFar.exactOn(node);
              sinceLastMove(own, latestFirst.get(node), window).stream()
                  .filter(each -> !exact.has(window.slotAt(each.middle())))
                  .forEach(usable::add);
            });
    ReadCost cost = ReadCost.from(context.settings());
    Served served = new Served(usable).without(Relocation.copiesOf(moves));
    if (counters.file().isEmpty() && !isEnough(served, window)) {
      return UnseenNodes.assumeLoad(soFar, nodes, new Served(List.of()), cost);
    }
    Workload fitted =
        CounterFit.of(soFar, served, nodes, cost, moves)
            .orElse(soFar)
            .with(Cautions.ofNodes(Maps.toMap(check.erratic(), node -> "fall again and again")));
    warn(check, fitted, nodes);
    return UnseenNodes.assumeLoad(fitted, nodes, served, cost);
  }

  private void warn(CounterCheck check, Workload fitted, Nodes nodes) {
    check.warnOfDoubts(fitted.window().start(), nodes::nameOf, context.progress());
    Map<String, String> doubtful = fitted.cautions().doubtfulNodes();
    doubtful.entrySet().stream()
        .findFirst()
        .ifPresent(
            first ->
                context
                    .progress()
                    .warn(
                        Units.format(
                            "the counters of %s %s, so no block moves to or from it%s.",
                            nodes.nameOf(first.getKey()),
                            first.getValue(),
                            doubtful.size() == 1
                                ? ""
                                : ", nor to or from "
                                    + Units.count(
                                        doubtful.size() - 1, "other doubtful DataNode"))));
  }

  /**
   * A block may take load with it that its opens do not show. So a node's counters from before a
   * move are dropped, once those since cover half as much of the window.
   */
  private static List<Interval> sinceLastMove(
      List<Interval> own, List<Relocation> latestFirst, Window window) {
    double all = new Served(own).millisIn(window.start(), window.end());
    for (Relocation move : latestFirst) {
      List<Interval> since = own.stream().filter(each -> each.middle() >= move.millis()).toList();
      if (3 * new Served(since).millisIn(window.start(), window.end()) >= all) {
        return since;
      }
    }
    return own;
  }

  private boolean isEnough(Served served, Window window) {
    return window.length().compareTo(context.periods().sampleGap()) >= 0
        && served.canStandFor(window.length());
  }

  private static void checkFits(Path file, Served served, Nodes nodes, Window window) {
    List<Interval> ours =
        served.intervals().stream().filter(each -> nodes.find(each.node()).isPresent()).toList();
    if (ours.isEmpty()) {
      throw CountersCsv.KIND.unusable(
          file,
          "it has no rising totals for any of this cluster's DataNodes, which it must name by their hosts or their UUIDs");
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
              Keys.LOG_TIME_ZONE));
    }
  }
}
