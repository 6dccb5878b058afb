package io.hdfslbm.report.html;

import com.google.common.collect.Lists;
import io.hdfslbm.Units;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the heat maps share: a row for each name, and one scale of colours. */
final class HeatRows {
  static final int LABEL_WIDTH = 190;
  static final int TOP = 24;
  static final int ROW_HEIGHT = 16;

  /** In a large cluster so many nodes keep a row each, and the rest share a few. */
  private static final int NAMED = 24;

  private static final int BANDS = 8;
  private static final int LONGEST_NAME = 26;

  /** Light to dark, so that it also reads in grey and to the colour-blind. */
  private static final int[][] RAMP = {
    {247, 244, 236}, {253, 212, 138}, {245, 133, 63}, {200, 44, 52}, {92, 10, 56}
  };

  private HeatRows() {}

  static boolean needBands(int nodes) {
    return nodes > NAMED + BANDS;
  }

  /** Takes the nodes with the worst first, and gives those of each row. */
  static <T> List<List<T>> of(List<T> ranked) {
    if (!needBands(ranked.size())) {
      return Lists.partition(ranked, 1);
    }
    List<T> rest = ranked.subList(NAMED, ranked.size());
    return Stream.concat(
            Lists.partition(ranked.subList(0, NAMED), 1).stream(),
            Lists.partition(rest, (rest.size() - 1) / BANDS + 1).stream())
        .toList();
  }

  static <T> String nameOf(List<T> row, Function<T, String> name) {
    return row.size() == 1 ? name.apply(row.get(0)) : "next " + Units.count(row.size(), "node");
  }

  /** At each time, the highest figure of a row's nodes. */
  static <T> List<Double> highest(List<T> row, Function<T, List<Double>> figures) {
    int cells = row.stream().map(figures).mapToInt(List::size).min().orElse(0);
    return IntStream.range(0, cells)
        .mapToObj(
            cell -> row.stream().mapToDouble(node -> figures.apply(node).get(cell)).max().orElse(0))
        .toList();
  }

  static void drawNames(Html html, List<String> names) {
    for (int row = 0; row < names.size(); row++) {
      html.add(
          "<text x=\"%d\" y=\"%d\" text-anchor=\"end\"><title>%s</title>%s</text>",
          LABEL_WIDTH - 8, TOP + row * ROW_HEIGHT + 12, names.get(row), shortened(names.get(row)));
    }
  }

  static void drawCell(Html html, double left, double width, int row, String colour, String title) {
    html.add(
        "<rect x=\"%.1f\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\"><title>%s</title></rect>",
        left, TOP + row * ROW_HEIGHT, width, ROW_HEIGHT - 1, colour, title);
  }

  static void drawScale(Html html, int top, String least, String most) {
    for (int step = 0; step < 20; step++) {
      html.add(
          "<rect x=\"%d\" y=\"%d\" width=\"10\" height=\"10\" fill=\"%s\"/>",
          LABEL_WIDTH + 10 * step, top, colour(step / 19.0));
    }
    html.add(
        "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">%s</text>", LABEL_WIDTH - 8, top + 9, least);
    html.add("<text x=\"%d\" y=\"%d\">%s</text>", LABEL_WIDTH + 208, top + 9, most);
  }

  static String colour(double share) {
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

  /** Hosts differ at the start, and paths at the end. */
  private static String shortened(String name) {
    int half = LONGEST_NAME / 2;
    return name.length() <= LONGEST_NAME
        ? name
        : name.substring(0, half - 1) + "…" + name.substring(name.length() - half);
  }
}
