package io.hdfslbm.report.html;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Range;
import io.hdfslbm.Units;
import io.hdfslbm.journal.Busiest;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.journal.Verdict;
import java.time.Instant;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The part of a page that shows what was measured over all rounds. Takes them oldest first. */
record JournalSection(Html html, List<RoundRecord> rounds) {
  private static final ImmutableMap<Verdict, String> COLOURS =
      ImmutableMap.of(
          Verdict.HELPED,
          "#009e73",
          Verdict.NO_CHANGE,
          "#56b4e9",
          Verdict.HURT,
          "#d0021b",
          Verdict.UNKNOWN,
          "#8a939c");

  void draw() {
    List<RoundSummary> moved =
        rounds.stream().map(RoundSummary::of).filter(RoundSummary::hasMoved).toList();
    html.add("<p class=\"lead\">%s</p>", sentence(moved));
    if (!moved.isEmpty()) {
      html.add("<div class=\"figures\">");
      COLOURS
          .keySet()
          .forEach(
              verdict ->
                  html.figure(Units.format("%,d", with(verdict, moved).size()), nameOf(verdict)));
      html.figure(
          Units.format(
              "%,d", moved.stream().mapToLong(round -> round.count(MoveResult.Status.DONE)).sum()),
          "blocks moved");
      html.figure(Units.bytes(moved.stream().mapToLong(RoundSummary::bytesMoved).sum()), "copied");
      html.add("</div>");
    }
    drawLoads(moved);
  }

  private String sentence(List<RoundSummary> moved) {
    if (moved.isEmpty()) {
      return "No block has been moved"
          + (rounds.isEmpty() ? " yet." : " in " + Units.count(rounds.size(), "round") + ".");
    }
    long undoing = moved.stream().filter(round -> round.trigger() == Trigger.UNDO).count();
    String start =
        Units.format(
            "Since %s, %s moved blocks%s",
            Units.time(rounds.get(0).start()),
            Units.count(moved.size(), "round"),
            undoing == 0 ? "" : Units.format(" (%,d of them to undo earlier moves)", undoing));
    List<MeasuredGain> measured =
        moved.stream()
            .filter(round -> round.verdict() != Verdict.UNKNOWN)
            .flatMap(round -> Stream.ofNullable(round.measured()))
            .distinct()
            .toList();
    if (measured.isEmpty()) {
      return start + ", but the DataNodes' counters were not enough for any verdict.";
    }
    return Units.format(
        "%s: %,d helped and %,d hurt, and across a measured round the busiest DataNode went from %.2f to %.2f times the mean load on average.",
        start,
        with(Verdict.HELPED, moved).size(),
        with(Verdict.HURT, moved).size(),
        measured.stream()
            .mapToDouble(each -> each.before().hottestOverMean())
            .average()
            .orElseThrow(),
        measured.stream()
            .mapToDouble(each -> each.after().hottestOverMean())
            .average()
            .orElseThrow());
  }

  private void drawLoads(List<RoundSummary> moved) {
    SortedMap<Double, Double> counted = new TreeMap<>();
    SortedMap<Double, Double> node = new TreeMap<>();
    SortedMap<Double, Double> disk = new TreeMap<>();
    // Rounds that follow each other closely share one measurement.
    Map<MeasuredGain, Range<Instant>> spans = new HashMap<>();
    for (RoundRecord round : rounds) {
      double start = secondsOf(round.start());
      MeasuredGain measured = round.measured();
      if (measured != null && round.end() != null) {
        spans.merge(
            measured, Range.encloseAll(List.of(round.start(), round.end().time())), Range::span);
      }
      Busiest busiest = round.intent().busiest();
      if (busiest != null) {
        node.put(start, busiest.node());
        disk.put(start, busiest.disk());
      }
    }
    spans.forEach(
        (measured, span) -> {
          counted.put(
              secondsOf(span.lowerEndpoint()) - (double) measured.before().seconds() / 2,
              measured.before().hottestOverMean());
          counted.put(
              secondsOf(span.upperEndpoint()) + (double) measured.after().seconds() / 2,
              measured.after().hottestOverMean());
        });
    disk.values().removeIf(load -> load == 0);
    List<Chart.Line> lines =
        Stream.of(
                lineOf("DataNode, measured", counted),
                lineOf("DataNode, as plans saw it", node),
                lineOf("disk, as plans saw it", disk))
            .filter(line -> !line.xs().isEmpty())
            .toList();
    if (lines.isEmpty()) {
      return;
    }
    DoubleSummaryStatistics times =
        Stream.concat(
                lines.stream().flatMap(line -> line.xs().stream()),
                rounds.stream().map(round -> secondsOf(round.start())))
            .mapToDouble(time -> time)
            .summaryStatistics();
    html.add("<h2>The busiest DataNode and disk</h2>");
    html.add(
        "<p class=\"note\">The measured line is from the DataNodes' own counters, just before and after each round with moves. A plan sees the whole window before it, with the blocks where they are then. Each upright line is a round with moves.</p>");
    Chart.draw(
        html,
        Chart.Axis.ofTimes(times.getMin(), times.getMax()),
        Chart.Axis.around(
            "Load over the mean",
            1,
            lines.stream()
                .flatMap(line -> line.ys().stream())
                .mapToDouble(load -> load)
                .max()
                .orElseThrow(),
            0.1,
            ""),
        lines,
        COLOURS.entrySet().stream()
            .map(
                verdict ->
                    new Chart.Marks(
                        nameOf(verdict.getKey()),
                        verdict.getValue(),
                        with(verdict.getKey(), moved).stream()
                            .map(round -> secondsOf(round.start()))
                            .toList()))
            .filter(marks -> !marks.xs().isEmpty())
            .toList());
  }

  private static Chart.Line lineOf(String name, SortedMap<Double, Double> points) {
    return new Chart.Line(name, List.copyOf(points.keySet()), List.copyOf(points.values()));
  }

  private static List<RoundSummary> with(Verdict verdict, List<RoundSummary> rounds) {
    return rounds.stream().filter(round -> round.verdict() == verdict).toList();
  }

  private static String nameOf(Verdict verdict) {
    return switch (verdict) {
      case HELPED -> "helped";
      case NO_CHANGE -> "made no change";
      case HURT -> "hurt";
      case UNKNOWN -> "without a verdict";
    };
  }

  private static double secondsOf(Instant time) {
    return (double) time.toEpochMilli() / 1000;
  }
}
