package io.hdfslbm.report;

import com.google.common.collect.Streams;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.load.LoadBasis;
import io.hdfslbm.plan.DiskLoads;
import io.hdfslbm.plan.NodeLoad;
import io.hdfslbm.plan.Proposal;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The sentences that open a plan: whether readers wait, whether any DataNode or disk is hot, what
 * the moves should do, and what that rests on.
 */
record PlanHeadline(Proposal proposal) {
  /** Empty if nothing was read. */
  List<String> sentences() {
    List<NodeLoad> live = proposal.nodes().stream().filter(load -> !load.node().isDead()).toList();
    double mean =
        live.stream().mapToDouble(load -> load.before().mean()).sum()
            / live.stream().mapToDouble(load -> load.node().speed()).sum();
    if (!(mean > 0)) {
      return List.of();
    }
    List<NodeInfo> nodes = live.stream().map(NodeLoad::node).toList();
    return Streams.concat(
            Stream.of(proposal.headline()),
            disks(proposal.disks()).stream(),
            Stream.of(
                heat(live, mean) + " " + prospect(live, mean), basis(proposal.workload().basis())),
            proposal.goal().noteOnLoads(proposal.waiting()).stream(),
            speeds(nodes).stream(),
            slowDisks(nodes).stream())
        .toList();
  }

  private Optional<String> disks(DiskLoads disks) {
    return disks.listed().stream()
        .findFirst()
        .filter(busiest -> busiest.overMean() > 0)
        .map(
            busiest ->
                heat("disk", disks.hot(), disks.count(), busiest.name(), busiest.overMean())
                    + (proposal.plan().moves().isEmpty()
                        ? ""
                        : Units.format(
                            " After the moves, the busiest should have about %.1f times the mean.",
                            disks.busiestAfter())));
  }

  /** A sentence on the disks that are slower than the others of their node, if there are any. */
  static Optional<String> slowDisks(List<NodeInfo> nodes) {
    List<Map.Entry<String, Double>> slow =
        nodes.stream()
            .flatMap(
                node ->
                    node.volumes().stream()
                        .map(volume -> Map.entry(node.nameWith(volume.id()), volume.speed())))
            .filter(disk -> disk.getValue() < 1)
            .toList();
    return slow.stream()
        .min(Map.Entry.comparingByValue())
        .map(
            slowest ->
                Units.format(
                    "%s %s slow. The slowest, %s, has the speed %.2f.",
                    Units.count(slow.size(), "disk"),
                    slow.size() == 1 ? "is" : "are",
                    slowest.getKey(),
                    slowest.getValue()));
  }

  private static Optional<String> speeds(List<NodeInfo> nodes) {
    long unequal = nodes.stream().filter(node -> node.speed() != 1).count();
    return nodes.stream()
        .min(Comparator.comparingDouble(NodeInfo::speed))
        .filter(slowest -> unequal > 0)
        .map(
            slowest ->
                Units.format(
                    "The speed of %s is not 1, so each load is set against its node's speed. The slowest, %s, has %.2f.",
                    Units.count(unequal, "DataNode"), slowest, slowest.speed()));
  }

  private static String heat(List<NodeLoad> nodes, double mean) {
    long hot =
        nodes.stream()
            .filter(load -> load.before().mean() / load.node().speed() >= Yardsticks.HOT * mean)
            .count();
    return heat(
        "DataNode",
        hot,
        nodes.size(),
        nodes.get(0).node().name(),
        nodes.get(0).before().mean() / nodes.get(0).node().speed() / mean);
  }

  /** The kind is DataNode or disk. */
  static String heat(String kind, long hot, int all, String busiest, double overMean) {
    String how =
        hot == 0
            ? "No " + kind + " is hot"
            : Units.format(
                "%,d of %s %s hot", hot, Units.count(all, kind), hot == 1 ? "is" : "are");
    // Rounding must not carry it to the figure from which one is hot.
    String figure =
        overMean < Yardsticks.HOT && overMean >= Yardsticks.HOT - 0.05
            ? Units.format("%.2f", Math.floor(100 * overMean) / 100)
            : Units.format("%.1f", overMean);
    return Units.format("%s. The busiest, %s, has %s times the mean load.", how, busiest, figure);
  }

  private String prospect(List<NodeLoad> nodes, double mean) {
    int moves = proposal.plan().moves().size();
    return moves == 0
        ? "This plan moves nothing."
        : Units.format(
            "After %s, the busiest should have %.1f times the mean.",
            Units.count(moves, "move"),
            nodes.stream()
                    .mapToDouble(load -> load.after().mean() / load.node().speed())
                    .max()
                    .orElse(0)
                / mean);
  }

  static String basis(LoadBasis basis) {
    LoadBasis.Fit fit = basis.fit();
    String exact =
        switch (basis.source()) {
          case TRACE -> "The load comes from the DataNodes' client trace";
          case PLUGIN -> "The load comes from the counts of the DataNodes' plugin";
          case OPENS, COUNTERS -> "";
        };
    if (fit == null) {
      return exact.isEmpty()
          ? "The load is an estimate from the opens in the audit log, with no DataNode counters to check it against."
          : exact + ".";
    }
    String silent =
        fit.silentNodes() == 0
            ? ""
            : Units.format(
                " %,d of %s %s no counters that could be used, so the load there is an estimate.",
                fit.silentNodes(),
                Units.count(fit.nodes() + fit.silentNodes(), "DataNode"),
                fit.silentNodes() == 1 ? "has" : "have");
    String counted = Units.count(fit.nodes(), "DataNode");
    if (!exact.isEmpty()) {
      return exact + ", and where that is missing, from the counters of " + counted + "." + silent;
    }
    // A few nodes can be fitted whatever the log says.
    return "The load is fitted to the counters of "
        + counted
        + "."
        + (fit.silentNodes() > fit.nodes()
            ? ""
            : Units.format(
                " The opens in the log explain %.0f%% of them, and %.0f%% of the load belongs to no known file.",
                100 * fit.explained(), 100 * fit.fixedShare()))
        + silent;
  }
}
