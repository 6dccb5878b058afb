package io.hdfslbm.report.html;

import com.google.common.collect.Lists;
import io.hdfslbm.Units;
import io.hdfslbm.load.Window;
import io.hdfslbm.plan.SavedPlan.Node;
import io.hdfslbm.report.Table;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Load by DataNode or disk and time, before and after, on one scale. In a large cluster the hottest
 * nodes keep a row each, and the rest share a few.
 */
final class HeatMap {
  private static final int NAMED_ROWS = 24;
  private static final int BANDS = 8;
  private static final int LONGEST_NAME = 26;

  private static final int LABEL_WIDTH = 190;
  private static final int PANEL_WIDTH = 384;
  private static final int GAP = 22;
  private static final int TOP = 24;
  private static final int ROW_HEIGHT = 16;

  /** Light to dark, so that it also reads in grey and to the colour-blind. */
  private static final int[][] RAMP = {
    {247, 244, 236}, {253, 212, 138}, {245, 133, 63}, {200, 44, 52}, {92, 10, 56}
  };

  private final String kind;
  private final List<Node> rows;
  private final Optional<Window> window;
  private final double most;
  private final boolean banded;

  HeatMap(String kind, List<Node> nodes, Optional<Window> window) {
    this.kind = kind;
    this.window = window;
    banded = nodes.size() > NAMED_ROWS + BANDS;
    rows = banded ? withBands(nodes) : hottestFirst(nodes);
    most =
        rows.stream()
            .flatMap(row -> Stream.concat(row.before().stream(), row.after().stream()))
            .mapToDouble(load -> load)
            .max()
            .orElse(0);
  }

  void drawOn(Html html) {
    html.add(
        "<p class=\"note\">Modelled read load, with seeks counted as bytes. After is the same reads with every planned move made.%s</p>",
        banded ? " A row of several nodes shows the busiest of them at each time." : "");
    int bottom = TOP + rows.size() * ROW_HEIGHT;
    html.add(
        "<div class=\"wide\"><svg class=\"heat\" role=\"img\" aria-label=\"Load by %s and time, before and after\" viewBox=\"0 0 %d %d\">",
        kind, LABEL_WIDTH + 2 * PANEL_WIDTH + GAP, bottom + 52);
    for (int row = 0; row < rows.size(); row++) {
      String name = rows.get(row).name();
      html.add(
          "<text x=\"%d\" y=\"%d\" text-anchor=\"end\"><title>%s</title>%s</text>",
          LABEL_WIDTH - 8, TOP + row * ROW_HEIGHT + 12, name, shortened(name));
    }
    drawPanel(html, "Before", LABEL_WIDTH, Node::before, bottom);
    drawPanel(html, "After", LABEL_WIDTH + PANEL_WIDTH + GAP, Node::after, bottom);
    for (int step = 0; step < 20; step++) {
      html.add(
          "<rect x=\"%d\" y=\"%d\" width=\"10\" height=\"10\" fill=\"%s\"/>",
          LABEL_WIDTH + 10 * step, bottom + 34, colour(step / 19.0));
    }
    html.add("<text x=\"%d\" y=\"%d\" text-anchor=\"end\">0</text>", LABEL_WIDTH - 8, bottom + 43);
    html.add(
        "<text x=\"%d\" y=\"%d\">%s MiB/s</text></svg></div>",
        LABEL_WIDTH + 208, bottom + 43, Table.figure(most));
  }

  /** Hosts differ at the start, and paths at the end. */
  private static String shortened(String name) {
    int half = LONGEST_NAME / 2;
    return name.length() <= LONGEST_NAME
        ? name
        : name.substring(0, half - 1) + "…" + name.substring(name.length() - half);
  }

  private void drawPanel(
      Html html, String title, int left, Function<Node, List<Double>> loads, int bottom) {
    html.add("<text class=\"title\" x=\"%d\" y=\"14\">%s</text>", left, title);
    for (int row = 0; row < rows.size(); row++) {
      List<Double> cells = loads.apply(rows.get(row));
      double width = (double) PANEL_WIDTH / cells.size();
      for (int cell = 0; cell < cells.size(); cell++) {
        html.add(
            "<rect x=\"%.1f\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\"><title>%s</title></rect>",
            left + cell * width,
            TOP + row * ROW_HEIGHT,
            width,
            ROW_HEIGHT - 1,
            colour(most > 0 ? cells.get(cell) / most : 0),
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

  private static List<Node> hottestFirst(Collection<Node> nodes) {
    return nodes.stream().sorted(Comparator.comparingDouble(node -> -sum(node.before()))).toList();
  }

  /** The nodes that are hottest afterwards are named too, so that a shifted hot spot shows. */
  private static List<Node> withBands(List<Node> nodes) {
    List<Node> ranked =
        nodes.stream()
            .sorted(
                Comparator.comparingDouble(
                    node -> -Math.max(sum(node.before()), sum(node.after()))))
            .toList();
    List<Node> rows = new ArrayList<>(hottestFirst(ranked.subList(0, NAMED_ROWS)));
    List<Node> rest = ranked.subList(NAMED_ROWS, ranked.size());
    for (List<Node> band : Lists.partition(rest, (rest.size() - 1) / BANDS + 1)) {
      rows.add(
          band.size() == 1
              ? band.get(0)
              : new Node(
                  "",
                  "next " + Units.count(band.size(), "node"),
                  1,
                  highest(band, Node::before),
                  highest(band, Node::after)));
    }
    return rows;
  }

  private static List<Double> highest(List<Node> band, Function<Node, List<Double>> loads) {
    int cells = band.stream().map(loads).mapToInt(List::size).min().orElse(0);
    return IntStream.range(0, cells)
        .mapToObj(
            cell -> band.stream().mapToDouble(node -> loads.apply(node).get(cell)).max().orElse(0))
        .toList();
  }

  private static double sum(List<Double> loads) {
    return loads.stream().mapToDouble(load -> load).sum();
  }

  private static String colour(double share) {
    double place = Math.max(0, Math.min(1, share)) * (RAMP.length - 1);
    int low = Math.min(RAMP.length - 2, (int) place);
    return IntStream.range(0, 3)
        .mapToObj(
            part ->
                Units.format(
                    "%02x",
                    Math.round(
                        RAMP[low][part] + (place - low) * (RAMP[low + 1][part] - RAMP[low][part]))))
        .collect(Collectors.joining("", "#", ""));
  }
}
