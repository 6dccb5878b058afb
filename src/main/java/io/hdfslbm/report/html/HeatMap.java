package io.hdfslbm.report.html;

import io.hdfslbm.Units;
import io.hdfslbm.load.Window;
import io.hdfslbm.plan.SavedPlan.Node;
import io.hdfslbm.report.Table;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Load by DataNode or disk and time, before and after, on one scale. */
final class HeatMap {
  private static final int PANEL_WIDTH = 384;
  private static final int GAP = 22;

  private final String kind;
  private final List<List<Node>> rows;
  private final Optional<Window> window;
  private final double most;
  private final boolean banded;

  HeatMap(String kind, List<Node> nodes, Optional<Window> window) {
    this.kind = kind;
    this.window = window;
    banded = HeatRows.needBands(nodes.size());
    // The nodes that are hottest afterwards are named too, so that a shifted hot spot shows.
    rows =
        HeatRows.of(
            nodes.stream()
                .sorted(
                    Comparator.comparingDouble(
                        node -> -Math.max(sum(node.before()), banded ? sum(node.after()) : 0)))
                .toList());
    most =
        nodes.stream()
            .flatMap(row -> Stream.concat(row.before().stream(), row.after().stream()))
            .mapToDouble(load -> load)
            .max()
            .orElse(0);
  }

  void drawOn(Html html) {
    html.add(
        "<p class=\"note\">Modelled read load, with seeks counted as bytes. After is the same reads with every planned move made.%s</p>",
        banded ? " A row of several nodes shows the busiest of them at each time." : "");
    int bottom = HeatRows.TOP + rows.size() * HeatRows.ROW_HEIGHT;
    html.add(
        "<div class=\"wide\"><svg class=\"heat\" role=\"img\" aria-label=\"Load by %s and time, before and after\" viewBox=\"0 0 %d %d\">",
        kind, HeatRows.LABEL_WIDTH + 2 * PANEL_WIDTH + GAP, bottom + 52);
    HeatRows.drawNames(html, rows.stream().map(row -> HeatRows.nameOf(row, Node::name)).toList());
    drawPanel(html, "Before", HeatRows.LABEL_WIDTH, Node::before, bottom);
    drawPanel(html, "After", HeatRows.LABEL_WIDTH + PANEL_WIDTH + GAP, Node::after, bottom);
    HeatRows.drawScale(html, bottom + 34, "0", Table.figure(most) + " MiB/s");
    html.add("</svg></div>");
  }

  private void drawPanel(
      Html html, String title, int left, Function<Node, List<Double>> loads, int bottom) {
    html.add("<text class=\"title\" x=\"%d\" y=\"14\">%s</text>", left, title);
    for (int row = 0; row < rows.size(); row++) {
      List<Double> cells = HeatRows.highest(rows.get(row), loads);
      double width = (double) PANEL_WIDTH / cells.size();
      for (int cell = 0; cell < cells.size(); cell++) {
        HeatRows.drawCell(
            html,
            left + cell * width,
            width,
            row,
            HeatRows.colour(most > 0 ? cells.get(cell) / most : 0),
            Table.figure(cells.get(cell)) + " MiB/s");
      }
    }
    window.ifPresent(
        span -> {
          html.add(
              "<text x=\"%d\" y=\"%d\">%s</text>", left, bottom + 14, Units.time(span.start()));
          html.add(
              "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">+ %s</text>",
              left + PANEL_WIDTH, bottom + 14, Units.duration(span.length()));
        });
  }

  private static double sum(List<Double> loads) {
    return loads.stream().mapToDouble(load -> load).sum();
  }
}
