package io.hdfslbm.report.html;

import io.hdfslbm.Units;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Lines over two axes. */
final class Chart {
  private static final int LEFT = 64;
  private static final int WIDTH = 690;
  private static final int TOP = 26;
  private static final int HEIGHT = 190;
  private static final int MOST_MARKS = 60;
  private static final List<String> COLOURS =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333");

  /** Its ends, and the labels along it by their places. */
  record Axis(String title, double from, double to, Map<Double, String> ticks) {
    /** With round ticks that take in both values. */
    static Axis around(String title, double low, double high, double leastStep, String unit) {
      double rough = Math.max(leastStep, (high - low) / 6);
      double power = Math.pow(10, Math.floor(Math.log10(rough)));
      double step =
          power
              * DoubleStream.of(1, 2, 5, 10)
                  .filter(factor -> factor * power >= rough)
                  .findFirst()
                  .orElse(10);
      double first = Math.floor(low / step);
      double last = Math.max(first + 1, Math.ceil(high / step));
      Map<Double, String> ticks = new TreeMap<>();
      IntStream.rangeClosed(0, (int) Math.min(20, last - first))
          .mapToDouble(i -> (first + i) * step)
          .forEach(tick -> ticks.put(tick, round(tick) + unit));
      return new Axis(title, first * step, last * step, ticks);
    }

    /** For times that are given in seconds since the epoch. */
    static Axis ofTimes(double first, double last) {
      long step =
          LongStream.of(10, 60, 300, 900, 3600, 3 * 3600, 6 * 3600, 86_400)
              .filter(each -> (each < 86_400 ? 6.0 : 8.0) * each >= last - first)
              .findFirst()
              .orElse(86_400 * (long) Math.ceil((last - first) / 6 / 86_400));
      DateTimeFormatter format =
          DateTimeFormatter.ofPattern(
                  step < 60 ? "HH:mm:ss" : step < 86_400 ? "d MMM HH:mm" : "d MMM", Locale.ENGLISH)
              .withZone(ZoneOffset.UTC);
      long from = (long) Math.floor(first / step) * step;
      long to = (long) Math.floor(last / step + 1) * step;
      Map<Double, String> ticks = new TreeMap<>();
      LongStream.iterate(from, time -> time <= to, time -> time + step)
          .forEach(time -> ticks.put((double) time, format.format(Instant.ofEpochSecond(time))));
      return new Axis("time in UTC", (double) from, (double) to, ticks);
    }

    /** For values that are given as their logarithms. */
    static Axis ofPowers(String title, double low, double high) {
      Map<Double, String> ticks = new TreeMap<>();
      int first = (int) Math.floor(low);
      int last = (int) Math.max(first + 1, Math.ceil(high));
      IntStream.rangeClosed(first, last)
          .forEach(
              power ->
                  ticks.put(
                      (double) power,
                      Math.abs(power) < 6 ? round(Math.pow(10, power)) : "1e" + power));
      return new Axis(title, first, last, ticks);
    }

    private static String round(double value) {
      return Double.isFinite(value)
          ? new BigDecimal(value, new MathContext(3)).stripTrailingZeros().toPlainString()
          : "";
    }

    private double share(double value) {
      return (value - from) / (to - from);
    }
  }

  /** Points, as lists of the same length. */
  record Line(String name, List<Double> xs, List<Double> ys) {}

  /** Upright marks of one kind. */
  record Marks(String name, String colour, List<Double> xs) {}

  private Chart() {}

  static void draw(Html html, Axis x, Axis y, List<Line> lines) {
    draw(html, x, y, lines, List.of());
  }

  static void draw(Html html, Axis x, Axis y, List<Line> lines, List<Marks> marks) {
    html.add(
        "<div class=\"wide\"><svg role=\"img\" aria-label=\"%s against %s\" viewBox=\"0 0 980 %d\">",
        y.title, x.title, Math.max(TOP + HEIGHT + 44, TOP + 18 * lines.size()));
    html.add("<text class=\"title\" x=\"%d\" y=\"14\">%s</text>", LEFT, y.title);
    y.ticks.forEach(
        (value, label) ->
            html.add(
                "<path class=\"grid\" d=\"M%d %.1fh%d\"/><text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">%s</text>",
                LEFT, down(y, value), WIDTH, LEFT - 8, down(y, value) + 4, label));
    x.ticks.forEach(
        (value, label) ->
            html.add(
                "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%s</text>",
                across(x, value), TOP + HEIGHT + 18, label));
    html.add(
        "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">%s</text>",
        LEFT + WIDTH / 2, TOP + HEIGHT + 38, x.title);
    for (int i = 0; i < marks.size(); i++) {
      Marks kind = marks.get(i);
      int row = TOP + 18 * (lines.size() + i);
      kind.xs.forEach(
          at ->
              html.add(
                  "<path class=\"mark\" stroke=\"%s\" d=\"M%.1f %dv%d\"/>",
                  kind.colour, across(x, at), TOP, HEIGHT));
      html.add(
          "<path class=\"mark\" stroke=\"%s\" d=\"M%d %dv12\"/><text x=\"%d\" y=\"%d\">%s</text>",
          kind.colour, LEFT + WIDTH + 35, row - 6, LEFT + WIDTH + 52, row + 4, kind.name);
    }
    for (int i = 0; i < lines.size(); i++) {
      Line line = lines.get(i);
      String colour = COLOURS.get(i % COLOURS.size());
      // Lines that coincide show through each other.
      String dashes = i < 2 ? "none" : 3 * i + " 4";
      String points =
          IntStream.range(0, line.xs.size())
              .mapToObj(
                  k ->
                      Units.format("%.1f,%.1f", across(x, line.xs.get(k)), down(y, line.ys.get(k))))
              .collect(Collectors.joining(" "));
      html.add(
          "<polyline class=\"line\" stroke=\"%s\" stroke-dasharray=\"%s\" points=\"%s\"/>",
          colour, dashes, points);
      for (int k = 0; k < line.xs.size() && line.xs.size() <= MOST_MARKS; k++) {
        html.add(
            "<circle r=\"2.5\" fill=\"%s\" cx=\"%.1f\" cy=\"%.1f\"/>",
            colour, across(x, line.xs.get(k)), down(y, line.ys.get(k)));
      }
      html.add(
          "<path class=\"line\" stroke=\"%s\" stroke-dasharray=\"%s\" d=\"M%d %dh22\"/><text x=\"%d\" y=\"%d\">%s</text>",
          colour,
          dashes,
          LEFT + WIDTH + 24,
          TOP + 18 * i,
          LEFT + WIDTH + 52,
          TOP + 18 * i + 4,
          line.name);
    }
    html.add("</svg></div>");
  }

  private static double across(Axis x, double value) {
    return LEFT + WIDTH * x.share(value);
  }

  private static double down(Axis y, double value) {
    return TOP + HEIGHT * (1 - y.share(value));
  }
}
