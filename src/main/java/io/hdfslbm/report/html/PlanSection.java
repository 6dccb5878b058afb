package io.hdfslbm.report.html;

import com.google.common.collect.Iterables;
import io.hdfslbm.Units;
import io.hdfslbm.load.FileTotal;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.SavedPlan;
import io.hdfslbm.report.MovesTable;
import io.hdfslbm.report.Table;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The part of a page that shows one plan. The notes say what became of each move. They are shown
 * only if every move has one.
 */
record PlanSection(Html html, SavedPlan plan, MovesTable.Names names, List<String> notes) {
  private static final int MOST_MOVES = 1000;

  void draw() {
    html.lead(plan.headline());
    drawFigures();
    if (!plan.nodes().isEmpty()) {
      html.add("<h2>Load on the DataNodes</h2>");
      new HeatMap("DataNode", plan.nodes(), plan.window()).drawOn(html);
      drawSpeeds("DataNode", plan.nodes());
    }
    if (!plan.disks().isEmpty()) {
      html.add("<h2>Load on the busiest disks</h2>");
      html.add(
          "<p class=\"note\">A target picks the disk itself, so a block that arrives counts with an equal share on each of its disks.</p>");
      new HeatMap("disk", plan.disks(), plan.window()).drawOn(html);
      drawSpeeds("disk", plan.disks());
    }
    if (!plan.moves().isEmpty()) {
      drawGain();
    }
    if (!plan.files().isEmpty()) {
      html.add("<h2>Hottest files</h2>");
      html.table(
          List.of(">reads", ">MiB/s", "file"),
          plan.files().stream()
              .map(
                  file ->
                      List.<Object>of(
                          FileTotal.inWords(file.reads(), file.blockReads()),
                          Table.figure(file.load()),
                          file.path()))
              .toList());
    }
    drawMoves();
  }

  private void drawSpeeds(String kind, List<SavedPlan.Node> queues) {
    List<List<Object>> rows =
        queues.stream()
            .filter(node -> node.speed() != 1)
            .sorted(Comparator.comparingDouble(SavedPlan.Node::speed))
            .map(node -> List.<Object>of(node.name(), Table.figure(node.speed())))
            .toList();
    if (!rows.isEmpty()) {
      html.add("<h2>The %ss whose speed is not 1</h2>", kind);
      html.table(List.of(kind, ">speed"), rows);
    }
  }

  private void drawFigures() {
    html.add("<div class=\"figures\">");
    html.figure(
        Units.format("%,d", plan.moves().size()),
        plan.moves().size() == 1 ? "move planned" : "moves planned");
    html.figure(Units.bytes(plan.moves().stream().mapToLong(PlannedMove::bytes).sum()), "to copy");
    if (plan.objective() > 0) {
      html.figure(
          Units.format(
              "%.0f%%",
              100 * plan.moves().stream().mapToDouble(PlannedMove::gain).sum() / plan.objective()),
          "off the objective");
    }
    if (!plan.nodes().isEmpty()) {
      html.figure(
          Table.figure(hottest(SavedPlan.Node::before))
              + " → "
              + Table.figure(hottest(SavedPlan.Node::after)),
          "MiB/s on the hottest of " + Units.count(plan.nodes().size(), "DataNode"));
    }
    html.add("</div>");
  }

  private double hottest(Function<SavedPlan.Node, List<Double>> loads) {
    return plan.nodes().stream()
        .mapToDouble(
            node -> loads.apply(node).stream().mapToDouble(load -> load).average().orElse(0))
        .max()
        .orElse(0);
  }

  private void drawGain() {
    List<Double> gains = new ArrayList<>(List.of(0.0));
    plan.moves()
        .forEach(
            move ->
                gains.add(
                    gains.get(gains.size() - 1)
                        + (plan.objective() > 0 ? 100 / plan.objective() : 1) * move.gain()));
    html.add("<h2>Gain against moves</h2>");
    html.add(
        "<p class=\"note\">The objective is half the sum of the squared loads of the DataNodes, and of their disks, which queueing delay follows. Where the curve flattens, more moves buy little.</p>");
    Chart.draw(
        html,
        Chart.Axis.around("moves", 0, plan.moves().size(), 1, ""),
        Chart.Axis.around(
            "Fall in the objective",
            Collections.min(gains),
            Collections.max(gains),
            1e-6,
            plan.objective() > 0 ? "%" : ""),
        List.of(
            new Chart.Line(
                "predicted",
                IntStream.range(0, gains.size()).mapToObj(i -> (double) i).toList(),
                gains)));
  }

  private void drawMoves() {
    html.add("<h2>Moves</h2>");
    boolean made = notes.size() == plan.moves().size();
    List<List<Object>> rows = new ArrayList<>();
    for (PlannedMove move : Iterables.limit(plan.moves(), MOST_MOVES)) {
      List<Object> row = new ArrayList<>(MovesTable.row(rows.size(), move, names));
      if (made) {
        row.add(notes.get(rows.size()));
      }
      rows.add(row);
    }
    if (!rows.isEmpty()) {
      html.table(
          Stream.concat(MovesTable.HEADINGS.stream(), Stream.of("note").filter(note -> made))
              .toList(),
          rows);
    }
    if (plan.moves().size() > MOST_MOVES) {
      html.add(
          "<p class=\"note\">These are the first %,d of %,d.</p>", MOST_MOVES, plan.moves().size());
    }
    if (!plan.reason().isEmpty()) {
      html.add("<p>%s: %s.</p>", rows.isEmpty() ? "No moves" : "No more", plan.reason());
    }
  }
}
