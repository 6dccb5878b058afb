package io.hdfslbm.simulate;

import io.hdfslbm.Units;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A small SVG line chart for the docs. The y axis runs from 0 to 1.2, and x values are evenly
 * spaced.
 */
final class LineChart {
  private static final List<String> COLOURS = List.of("#888888", "#0072b2", "#d55e00", "#009e73");

  private LineChart() {}

  static void write(
      Path file, String title, String xLabel, List<String> xs, Map<String, double[]> lines)
      throws IOException {
    StringBuilder svg =
        new StringBuilder(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"440\" height=\"300\" font-family=\"sans-serif\" font-size=\"12\">\n<rect width=\"440\" height=\"300\" fill=\"white\"/>\n");
    svg.append(text(220, 18, "middle", "black", title))
        .append(text(220, 272, "middle", "black", xLabel));
    for (int tenths = 0; tenths <= 12; tenths += 2) {
      svg.append(Units.format("<path d=\"M45 %.0fH420\" stroke=\"#dddddd\"/>\n", y(tenths / 10.0)))
          .append(
              text(40, y(tenths / 10.0) + 4, "end", "black", Units.format("%.1f", tenths / 10.0)));
    }
    IntStream.range(0, xs.size())
        .forEach(i -> svg.append(text(x(i, xs.size()), 255, "middle", "black", xs.get(i))));
    int count = 0;
    for (Map.Entry<String, double[]> line : lines.entrySet()) {
      double[] ys = line.getValue();
      String points =
          IntStream.range(0, ys.length)
              .mapToObj(i -> Units.format("%.0f,%.1f", x(i, ys.length), y(ys[i])))
              .collect(Collectors.joining(" "));
      svg.append(
          Units.format(
              "<polyline points=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"2\"/>\n",
              points, COLOURS.get(count)));
      svg.append(text(45 + 100 * count, 292, "start", COLOURS.get(count), "— " + line.getKey()));
      count++;
    }
    Files.writeString(file, svg.append("</svg>\n"));
  }

  private static double x(int i, int count) {
    return 55 + 355.0 * i / (count - 1);
  }

  private static double y(double value) {
    return 240 - 175 * value;
  }

  private static String text(double x, double y, String anchor, String colour, String words) {
    return Units.format(
        "<text x=\"%.0f\" y=\"%.0f\" text-anchor=\"%s\" fill=\"%s\">%s</text>\n",
        x, y, anchor, colour, words);
  }
}
