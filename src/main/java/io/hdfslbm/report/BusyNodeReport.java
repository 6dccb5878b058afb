package io.hdfslbm.report;

import io.hdfslbm.Units;
import io.hdfslbm.cluster.Tables;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.plan.Explanation;
import io.hdfslbm.plan.NodeExplanation;
import io.hdfslbm.queue.Spot;
import io.hdfslbm.reads.UserShares;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/** One DataNode's load by disk, table, user and file, and how much of it may move. */
public final class BusyNodeReport implements Report {
  private static final int TEXT_ROWS = 10;
  private static final int JSON_ROWS = 1000;

  private final NodeExplanation node;
  private final Map<String, Double> tables = new HashMap<>();
  private final Map<String, Double> users = new HashMap<>();

  /** A file's load is shared among its users as its opens are, unless open streams cause it. */
  public BusyNodeReport(
      NodeExplanation node, Tables layouts, Function<String, Map<String, Long>> usersOf) {
    this.node = node;
    node.files()
        .forEach(
            (path, load) -> {
              tables.merge(layouts.of(path), load, Double::sum);
              UserShares.share(
                  load,
                  node.streamedFiles().contains(path) ? Map.of() : usersOf.apply(path),
                  users);
            });
  }

  @Override
  public void printText(PrintWriter out) {
    node.waiting().summaryOf(node.node()).ifPresent(out::println);
    out.println(node.waiting().summary());
    out.println();
    new RemedyList(node.remedies()).print(out);
    out.println(
        Units.format(
            "%s has %s MiB/s in the %s from %s, which is %.2f times the mean%s.",
            node.node(),
            Table.figure(node.load()),
            Units.duration(node.workload().window().length()),
            Units.time(node.workload().window().start()),
            node.overMean(),
            node.node().speed() == 1
                ? ""
                : Units.format(" at its speed of %.2f", node.node().speed())));
    out.println(PlanHeadline.basis(node.workload().basis()));
    node.goal().noteOnLoads(node.waiting()).ifPresent(out::println);
    long leftOut = node.workload().readsLeftOut();
    PlanReport.leftOut(leftOut, node.workload().reads() + leftOut).ifPresent(out::println);
    if (node.load() <= 0) {
      return;
    }
    out.println(
        Units.format(
            "%s of its load is on erasure-coded blocks, and the rules let %s move.",
            percent(node.erasureCoded()), percent(node.movable())));
    node.fixed().stream()
        .filter(fixed -> fixed.load() >= node.load() / 200)
        .forEach(
            fixed ->
                out.println(
                    Units.format(
                        "  %s may not (%s): %s.",
                        percent(fixed.load()), fixed.cause(), fixed.reason())));
    if (node.movable() > 0 && node.workload().basis().trust() < 1) {
      out.println(
          "The log explains the counters poorly, so --algorithm auto will move little or nothing.");
    }
    if (!node.disks().isEmpty()) {
      Table table = new Table(">MiB/s", ">share", ">over mean", "disk");
      node.disks()
          .forEach(
              disk ->
                  table.add(
                      Table.figure(disk.load()),
                      percent(disk.load()),
                      Units.format("%.2f", disk.overMean()),
                      nameOf(disk)));
      out.println();
      table.print(out);
    }
    print(out, "table", tables);
    print(out, "user", users);
    print(out, "file", node.files());
  }

  @Override
  public JsonFields toJson() {
    return JsonFields.of("node", node.node().id())
        .put("name", node.node().name())
        .put("speed", node.node().speed())
        .putAll(Spot.figuresToJson(node.waiting().on(node.node().id())))
        .put("waiting", node.waiting().toJson())
        .putAll(new RemedyList(node.remedies()).toJson())
        .put("load", node.load())
        .put("meanNodeLoad", node.meanNodeLoad())
        .put("overMean", node.overMean())
        .putAll(node.workload().basis())
        .put("readsLeftOut", node.workload().readsLeftOut())
        .put("erasureCodedLoad", node.erasureCoded())
        .put("movableLoad", node.movable())
        .put("fixed", node.fixed())
        .putEach(
            "disks",
            node.disks(),
            disk ->
                JsonFields.of("id", disk.volume().id())
                    .put("name", nameOf(disk))
                    .put("load", disk.load())
                    .put("overMean", disk.overMean()))
        .put("tables", toJson("path", tables))
        .put("users", toJson("user", users))
        .put("files", toJson("path", node.files()));
  }

  private void print(PrintWriter out, String noun, Map<String, Double> loads) {
    if (loads.isEmpty()) {
      return;
    }
    Table table = new Table(">MiB/s", ">share", noun);
    largest(loads, TEXT_ROWS)
        .forEach(
            each ->
                table.add(Table.figure(each.getValue()), percent(each.getValue()), each.getKey()));
    out.println();
    table.print(out);
    if (loads.size() > TEXT_ROWS) {
      out.println(
          Units.format(
              "  These are the first %d of %s.", TEXT_ROWS, Units.count(loads.size(), noun)));
    }
  }

  private static List<JsonFields> toJson(String key, Map<String, Double> loads) {
    return largest(loads, JSON_ROWS)
        .map(each -> JsonFields.of(key, each.getKey()).put("load", each.getValue()))
        .toList();
  }

  private static Stream<Map.Entry<String, Double>> largest(Map<String, Double> loads, int most) {
    return loads.entrySet().stream()
        .sorted(
            Map.Entry.<String, Double>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry::getKey))
        .limit(most);
  }

  private static String nameOf(Explanation.Disk disk) {
    return Objects.requireNonNullElse(disk.volume().path(), disk.volume().id());
  }

  private String percent(double load) {
    return Units.format("%.0f%%", 100 * load / node.load());
  }
}
