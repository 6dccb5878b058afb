package io.hdfslbm.report.html;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import io.hdfslbm.Units;
import io.hdfslbm.history.QueueRecord;
import io.hdfslbm.history.WaitGrid;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.queue.Waiting;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** The part of a page that shows the history of the queues, with the rounds that moved blocks. */
record WaitsSection(Html html, WaitGrid grid, List<RoundSummary> rounds) {
  private static final int WIDTH = 750;
  private static final int PEAKS = 10;
  private static final String NOT_KNOWN = "#e3e7eb";

  /** The colours run from 1 ms to ten to this power. */
  private static final double DECADES = 3;

  void draw() {
    Map<String, List<Double>> waits = grid.rows();
    if (waits.isEmpty()) {
      return;
    }
    Map<String, Double> totals =
        ImmutableMap.copyOf(
            Maps.transformValues(
                waits,
                row -> row.stream().mapToDouble(wait -> Math.pow(Math.max(0, wait), 2)).sum()));
    List<List<String>> rows =
        HeatRows.of(
            totals.entrySet().stream()
                .sorted(
                    Map.Entry.<String, Double>comparingByValue()
                        .reversed()
                        .thenComparing(Map.Entry::getKey))
                .map(Map.Entry::getKey)
                .toList());
    int bottom = HeatRows.TOP + rows.size() * HeatRows.ROW_HEIGHT;
    html.add("<h2>Where readers waited</h2>");
    html.add(
        "<p class=\"note\">Each cell has the longest wait at a disk of its row. It is grey where no daemon ran, or there were too few reads to tell. Each triangle is a round with moves, in the colour of its verdict.</p>");
    html.add(
        "<div class=\"wide\"><svg class=\"heat\" role=\"img\" aria-label=\"The wait by DataNode and time\" viewBox=\"0 0 980 %d\">",
        bottom + 52);
    HeatRows.drawNames(html, rows.stream().map(row -> HeatRows.nameOf(row, name -> name)).toList());
    for (int row = 0; row < rows.size(); row++) {
      drawRow(row, HeatRows.highest(rows.get(row), name -> requireNonNull(waits.get(name))));
    }
    drawTimes(bottom);
    rounds.stream()
        .filter(round -> round.hasMoved() && round.start().isAfter(grid.start()))
        .forEach(round -> drawRound(round, bottom));
    HeatRows.drawScale(
        html, bottom + 34, "1 ms or less", "1,000 ms or more, on a logarithmic scale");
    html.add("</svg></div>");
    drawPeaks();
  }

  private void drawRow(int row, List<Double> cells) {
    double width = (double) WIDTH / cells.size();
    for (int first = 0, end = 1; first < cells.size(); end++) {
      double wait = cells.get(first);
      if (end == cells.size() || cells.get(end) != wait) {
        HeatRows.drawCell(
            html,
            HeatRows.LABEL_WIDTH + first * width,
            (end - first) * width,
            row,
            wait < 0 ? NOT_KNOWN : HeatRows.colour(Math.log10(Math.max(1, wait)) / DECADES),
            wait < 0 ? "not known" : Waiting.millis(wait));
        first = end;
      }
    }
  }

  private void drawTimes(int bottom) {
    Chart.Axis.ofTimes((double) grid.start().getEpochSecond(), (double) grid.end().getEpochSecond())
        .ticks()
        .forEach(
            (seconds, label) -> {
              Instant time = Instant.ofEpochSecond(seconds.longValue());
              if (time.isAfter(grid.start()) && time.isBefore(grid.end())) {
                html.add(
                    "<path stroke=\"#56606b\" d=\"M%.1f %dv4\"/><text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%s</text>",
                    across(time), bottom, across(time), bottom + 17, label);
              }
            });
    html.add(
        "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">time in UTC</text>",
        HeatRows.LABEL_WIDTH + WIDTH, bottom + 43);
  }

  private void drawRound(RoundSummary round, int bottom) {
    String colour = JournalSection.colourOf(round.verdict());
    html.add(
        "<path class=\"round\" fill=\"%s\" d=\"M%.1f %dl-5 -10h10z\"><title>Round %d, at %s: %s</title></path>",
        colour,
        across(round.start()),
        HeatRows.TOP - 1,
        round.number(),
        Units.time(round.start()),
        round.verdict());
    html.add(
        "<path stroke=\"%s\" opacity=\".45\" d=\"M%.1f %dV%d\"/>",
        colour, across(round.start()), HeatRows.TOP, bottom);
  }

  private void drawPeaks() {
    List<List<Object>> rows =
        grid.peaks().stream()
            .limit(PEAKS)
            .map(
                peak ->
                    List.<Object>of(
                        Units.time(peak.start()),
                        peak.queue().spot().name(),
                        Waiting.millis(peak.queue().spot().waitMillis()),
                        first(peak.queue().users()),
                        first(peak.queue().tables())))
            .toList();
    if (!rows.isEmpty()) {
      html.add("<h2>The longest waits</h2>");
      html.table(List.of("from", "queue", ">wait", "user", "table"), rows);
    }
  }

  private static String first(List<QueueRecord.Share> shares) {
    return shares.stream().findFirst().map(Object::toString).orElse("");
  }

  private double across(Instant time) {
    return HeatRows.LABEL_WIDTH + WIDTH * Math.min(1, grid.shareAt(time));
  }
}
