package io.hdfslbm.demand;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Sets;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.metrics.CounterCheck;
import io.hdfslbm.metrics.Counters;
import io.hdfslbm.metrics.CountersCsv;
import io.hdfslbm.metrics.Interval;
import io.hdfslbm.metrics.Served;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Fits the estimate to the DataNodes' counters, wherever the load is not known exactly.
 *
 * @param moves those that may lie within the window
 */
public record CounterEvidence(Counters counters, List<Relocation> moves, RunContext context)
    implements Evidence {
  /**
   * Live counters that show less than this, in less than {@link #LONG_ENOUGH}, are too little to go
   * by.
   */
  private static final int LEAST_READS = 100;

  private static final Duration LONG_ENOUGH = Duration.ofMinutes(5);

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
              Span exact = soFar.exactOn(node);
              sinceLastMove(own, latestFirst.get(node), window).stream()
                  .filter(each -> !exact.has(window.slotAt(each.middle())))
                  .forEach(usable::add);
            });
    Served served = new Served(usable).without(Relocation.copiesOf(moves));
    if (counters.file().isEmpty() && !isEnough(served, window)) {
      return assumeOnUnseenNodes(soFar, nodes, new Served(List.of()));
    }
    Workload fitted =
        CounterFit.of(soFar, served, nodes, ReadCost.from(context.settings()), moves)
            .orElse(soFar)
            .with(Cautions.ofNodes(Maps.toMap(check.erratic(), node -> "fall again and again")));
    warn(check, fitted, nodes);
    return assumeOnUnseenNodes(fitted, nodes, served);
  }

  /**
   * Where neither the plugin nor counters show a node, it would look idle beside the others. It is
   * taken to have the load that no open shows on it later, or else on the mean node with the
   * plugin.
   */
  private Workload assumeOnUnseenNodes(Workload workload, Nodes nodes, Served served) {
    if (workload.basis().source() != DemandBasis.Source.PLUGIN) {
      return workload;
    }
    Window window = workload.window();
    Map<String, Span> exact = workload.exact();
    Set<String> seen =
        new HashSet<>(Sets.difference(workload.backgroundByNode().keySet(), exact.keySet()));
    seen.addAll(Maps.filterValues(exact, span -> span.has(0)).keySet());
    served
        .within(window.start(), window.end(), 0.25)
        .byNode()
        .forEach(each -> seen.add(each.node()));
    List<String> unseen =
        nodes.all().stream()
            .map(NodeInfo::id)
            .filter(id -> nodes.isAlive(id) && !seen.contains(id))
            .toList();
    if (unseen.isEmpty()) {
      return workload;
    }
    EarlierEvidence steady = EarlierEvidence.of(workload, nodes, ReadCost.from(context.settings()));
    Traffic usual = steady.meanOf(exact, window);
    Map<String, Traffic> assumed =
        Maps.toMap(
            unseen,
            node ->
                exact.containsKey(node)
                    ? steady.meanOf(Map.of(node, workload.exactOn(node)), window)
                    : usual);
    return workload.refined(
        workload.files(),
        Maps.filterValues(assumed, each -> each.reads().total() > 0),
        workload.basis());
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
        && (served.sum(Interval::reads) >= LEAST_READS
            || served.byNode().stream().anyMatch(node -> node.millis() >= LONG_ENOUGH.toMillis()));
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
              Settings.LOG_TIME_ZONE));
    }
  }
}
